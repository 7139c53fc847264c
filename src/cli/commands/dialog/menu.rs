//! `menu`, which lets the buttons choose an item.

use std::ffi::OsString;
use std::time::Duration;

use anyhow::Result;

use super::items::{self, Item};
use super::open::{Dialog, Progress, ask};
use crate::buttons::Button;
use crate::charset::Speller;
use crate::cli::{Context, arguments, input, output};
use crate::hd44780::Geometry;
use crate::screen::LINE_LIMIT;
use crate::screen::dialog::{DialogRows, MenuList};
use crate::screen::scroll::Scroller;
use crate::{error, text};

/// Let the buttons choose an item, and print it
#[derive(clap::Args)]
#[command(
    after_help = "Up and down move, select or right chooses, and left exits 4. Under --sim, the arrow keys,
Enter and Escape are the buttons.

Examples:
  lcdctl menu --title Radio Jazz News Rock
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
    /// Exit 4 when there has been no press for this long
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    timeout: Option<Duration>,
}

impl Menu {
    /// Shows the menu, and prints the choice.
    pub fn run(self, context: Context) -> Result<()> {
        let items = if self.text.is_empty() {
            items::of_lines(input::read_all(usize::MAX)?)
        } else {
            items::of_arguments(self.text)
        };
        if items.is_empty() {
            let cure = "give them as arguments, or a line each on standard input";
            return Err(error::usage("the menu has no items", cure));
        }
        let title = self.title.as_deref().map(text::one_line);
        let mut dialog = MenuDialog { list: MenuList::new(items.len()), items, title };
        ask(&mut dialog, self.timeout, context)?;
        let Item { number, bytes } = dialog.items.swap_remove(dialog.list.chosen);
        let answer = if self.index { number.to_string().into_bytes() } else { bytes };
        output::write([&answer[..], b"\n"].concat())
    }
}

struct MenuDialog {
    items: Vec<Item>,
    title: Option<String>,
    list: MenuList,
}

impl Dialog for MenuDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        let title = self.title.as_ref().map(|title| speller.text(title, LINE_LIMIT));
        self.list.draw(glass, title, scroller, |index| speller.text(&self.items[index].label(), LINE_LIMIT))
    }

    fn press(&mut self, button: Button) -> Progress {
        match button {
            Button::Up => self.list.move_by(-1),
            Button::Down => self.list.move_by(1),
            Button::Select | Button::Right => return Progress::Accepted,
            Button::Left => return Progress::Declined,
        }
        Progress::Open
    }
}
