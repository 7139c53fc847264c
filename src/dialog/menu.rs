//! `menu`, which lets the buttons choose an item.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use anyhow::Result;

use super::items;
use super::layout::{DialogRows, MenuList};
use super::open::{Dialog, DialogPress, Progress, ask};
use super::tree::{MenuTree, RowTarget};
use crate::cli::{arguments, input, output};
use crate::content::charset::Speller;
use crate::content::screen::LINE_LIMIT;
use crate::content::screen::scroll::Scroller;
use crate::content::text;
use crate::error;
use crate::hd44780::Geometry;
use crate::key::Button;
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

/// One of the tree's menus, and the place in it.
struct OpenMenu {
    index: usize,
    list: MenuList,
}

impl OpenMenu {
    fn new(tree: &MenuTree, index: usize, row: usize) -> Self {
        Self { index, list: MenuList::new(tree.menus[index].len(), row) }
    }
}

/// A menu and its submenus, with the place in them.
pub struct MenuDialog {
    tree: MenuTree,
    current: OpenMenu,
    /// The menus that led to the current one, from the top.
    above: Vec<OpenMenu>,
    title: Option<String>,
    cycles: bool,
    /// The index of the item that was chosen, once one has been.
    pub chosen: usize,
}

impl MenuDialog {
    /// A menu with no title, which starts on the item with the index `first`. There must be at least one item.
    pub fn new<'a>(
        items: impl Iterator<Item = &'a [u8]>,
        separator: Option<&[u8]>,
        first: Option<usize>,
    ) -> Self {
        let tree = MenuTree::new(items, separator);
        let way = first.map(|item| tree.way_to(item)).unwrap_or_default();
        let mut above: Vec<OpenMenu> =
            way.into_iter().map(|(menu, row)| OpenMenu::new(&tree, menu, row)).collect();
        let current = above.pop().unwrap_or_else(|| OpenMenu::new(&tree, 0, 0));
        Self { tree, current, above, title: None, cycles: false, chosen: 0 }
    }
}

impl Dialog for MenuDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        let title = self.title.as_ref().map(|title| speller.text(title, LINE_LIMIT));
        let rows = &self.tree.menus[self.current.index];
        self.current.list.draw(glass, title, scroller, |index| {
            let mark = if matches!(rows[index].target, RowTarget::Submenu(_)) { " >" } else { "" };
            speller.text(&(items::label(&rows[index].name) + mark), LINE_LIMIT)
        })
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        let goes_round = press.goes_round || self.cycles && !press.is_repeat;
        match press.button {
            Button::Up => self.current.list.move_by(-1, goes_round),
            Button::Down => self.current.list.move_by(1, goes_round),
            Button::Select | Button::Right => {
                match self.tree.menus[self.current.index][self.current.list.chosen].target {
                    RowTarget::MenuItem(index) => {
                        self.chosen = index;
                        return Progress::Accepted;
                    }
                    RowTarget::Submenu(index) => {
                        self.above
                            .push(std::mem::replace(&mut self.current, OpenMenu::new(&self.tree, index, 0)));
                    }
                }
            }
            Button::Left => match self.above.pop() {
                Some(menu) => self.current = menu,
                None => return Progress::Declined,
            },
        }
        Progress::Open
    }

    fn type_character(&mut self, character: char) {
        let number = character.to_digit(10).unwrap_or(0) as usize;
        if (1..=self.tree.menus[self.current.index].len()).contains(&number) {
            self.current.list.chosen = number - 1;
        }
    }
}
