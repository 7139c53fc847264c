//! `menu`, which lets the buttons choose an item.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use anyhow::Result;

use super::ask::ask;
use super::items;
use crate::cli::{arguments, input, output};
use crate::content::text;
use crate::dialog::MenuDialog;
use crate::error;
use crate::runtime::Context;

/// Let the buttons choose an item, and print it
#[derive(clap::Args)]
#[command(
    after_help = "Up, down and the digits move, select or right chooses, and left exits 4. Under --sim, the
arrow keys, Enter and Escape are the buttons.

Examples:
  lcdctl menu --title Radio Jazz News Rock
  lcdctl menu --separator / --default Light/Off Light/On Light/Off Quit
  ls /usr | lcdctl menu --index --timeout 30s"
)]
pub struct Menu {
    /// The items; without any, the lines of standard input
    #[arg(value_name = "ITEM", value_parser = arguments::bytes())]
    text: Vec<OsString>,
    /// Keep this in the top row, if the display has more than one
    #[arg(long, value_name = "TEXT", value_parser = arguments::text())]
    title: Option<String>,
    /// Print the item's number, from 1, instead
    #[arg(long)]
    index: bool,
    /// Start on this item, or with --index on this number
    #[arg(long, value_name = "ITEM", value_parser = arguments::bytes())]
    default: Option<OsString>,
    /// Go round at the ends
    #[arg(long)]
    cycle: bool,
    /// Take the items for paths with this between their parts, and show them as submenus
    #[arg(long, value_name = "TEXT", value_parser = arguments::bytes())]
    separator: Option<OsString>,
    /// Exit 4 when there has been no press for this long
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    timeout: Option<Duration>,
}

impl Menu {
    pub fn run(self, context: Context) -> Result<()> {
        let separator = self.separator.as_deref().map(OsStrExt::as_bytes);
        if separator.is_some_and(<[u8]>::is_empty) {
            return Err(error::usage("the separator is empty", "give one such as `--separator /`"));
        }
        let items = if self.text.is_empty() {
            items::of_lines(input::read_all(usize::MAX)?)?
        } else {
            items::of_arguments(self.text)
        };
        if items.is_empty() {
            let cure = "give them as arguments, or a line each on standard input";
            return Err(error::usage("the menu has no items", cure));
        }
        let answer = |item: &items::MenuItem| {
            if self.index { item.number.to_string().into_bytes() } else { item.bytes.clone() }
        };
        let first =
            self.default.and_then(|wanted| items.iter().position(|item| answer(item) == wanted.as_bytes()));
        let mut dialog = MenuDialog::new(items.iter().map(|item| item.bytes.as_slice()), separator, first);
        dialog.title = self.title.as_deref().map(text::one_line);
        dialog.cycles = self.cycle;
        ask(&mut dialog, self.timeout, context)?;
        output::write([answer(&items[dialog.chosen]), b"\n".to_vec()].concat())
    }
}
