//! `menu`, which lets the buttons choose an item.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::time::Duration;

use anyhow::Result;

use super::ask::ask;
use crate::cli::{arguments, input, output};
use crate::content::text::{self, decode::Encoding};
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
    pub fn run(self, context: &mut Context) -> Result<()> {
        let separator = self.separator.as_deref().map(OsStrExt::as_bytes);
        if separator.is_some_and(<[u8]>::is_empty) {
            return Err(error::usage("the separator is empty", "give one such as `--separator /`"));
        }
        let items = if self.text.is_empty() {
            items_of_lines(input::read_all(context, usize::MAX)?)?
        } else {
            items_of_arguments(self.text)
        };
        if items.is_empty() {
            let cure = "give them as arguments, or a line each on standard input";
            return Err(error::usage("the menu has no items", cure));
        }
        let answer = |item: &MenuItem| {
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

/// One item, with the bytes that are printed if it is chosen.
struct MenuItem {
    /// Its position among the arguments or the lines, from 1.
    number: usize,
    bytes: Vec<u8>,
}

fn items_of_arguments(arguments: Vec<OsString>) -> Vec<MenuItem> {
    (1..).zip(arguments).map(|(number, argument)| MenuItem { number, bytes: argument.into_vec() }).collect()
}

/// An item for each line that is not blank, without its ending. Only UTF-16 and UTF-32 are changed, into
/// UTF-8.
fn items_of_lines(input: Vec<u8>) -> Result<Vec<MenuItem>> {
    let encoding = Encoding::of(&input);
    let ends_in_nul = input.ends_with(&[0]);
    let input = if encoding == Encoding::UTF_8 { input } else { encoding.decode(&input).into_bytes() };
    // Letters with a NUL after each also read as UTF-16, but as one line with no mark and no ending.
    let is_marked_or_has_lines =
        input.starts_with("\u{feff}".as_bytes()) || input.iter().any(|byte| b"\n\r".contains(byte));
    if input.contains(&0) || ends_in_nul && !is_marked_or_has_lines {
        let cure =
            r"give an item on each line, as with `tr '\0' '\n'`, or pass them as arguments with `xargs -0`";
        return Err(error::usage("the items have NUL bytes between them", cure));
    }
    let input = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&input);
    let ending = if input.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines =
        (1..).zip(input.split(|&byte| byte == ending)).filter(|(_, line)| !line.trim_ascii().is_empty());
    Ok(lines
        .map(|(number, line)| MenuItem { number, bytes: line.strip_suffix(b"\r").unwrap_or(line).to_vec() })
        .collect())
}
