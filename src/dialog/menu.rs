//! A menu, from which an item is chosen.

use std::collections::HashMap;

use super::layout::{DialogRows, MenuList};
use super::machine::{Dialog, DialogPress, Progress};
use super::tree::{MenuTree, RowTarget};
use crate::content::charset::Speller;
use crate::content::screen::LINE_LIMIT;
use crate::content::screen::scroll::Scroller;
use crate::content::text;
use crate::content::text::decode::decode_argument;
use crate::hd44780::Geometry;
use crate::key::Button;

/// Bytes of an item that are worth showing.
const MOST_LABEL_BYTES: usize = 16 * 1024;

/// One of the tree's menus, and the position in it.
struct OpenMenu {
    index: usize,
    list: MenuList,
}

impl OpenMenu {
    fn new(tree: &MenuTree, index: usize, row: usize) -> Self {
        Self { index, list: MenuList::new(tree.menus[index].len(), row) }
    }
}

/// A menu and its submenus, with the position in them.
pub struct MenuDialog {
    tree: MenuTree,
    current: OpenMenu,
    /// The menus that led to the current one, from the top.
    above: Vec<OpenMenu>,
    pub title: Option<String>,
    /// The pointer wraps round at the ends.
    pub cycles: bool,
    /// The index of the item that was chosen, once one has been.
    pub chosen: usize,
    /// What stands at the right of the item with each index.
    pub states: HashMap<usize, String>,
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
        Self { tree, current, above, title: None, cycles: false, chosen: 0, states: HashMap::new() }
    }

    /// The indices of the items in the menu or submenu that is open.
    pub fn current_items(&self) -> impl Iterator<Item = usize> {
        self.tree.menus[self.current.index].iter().filter_map(|row| match row.target {
            RowTarget::MenuItem(index) => Some(index),
            RowTarget::Submenu(_) => None,
        })
    }
}

impl Dialog for MenuDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        let title = self.title.as_ref().map(|title| speller.text(title, LINE_LIMIT));
        let rows = &self.tree.menus[self.current.index];
        self.current.list.draw(glass, title, scroller, |index| {
            let (mark, state) = match rows[index].target {
                RowTarget::Submenu(_) => (" >", ""),
                RowTarget::MenuItem(item) => ("", self.states.get(&item).map_or("", String::as_str)),
            };
            [&(label(&rows[index].name) + mark), state].map(|text| speller.text(text, LINE_LIMIT))
        })
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        let wraps = press.wraps || self.cycles && !press.is_repeat;
        match press.button {
            Button::Up => self.current.list.move_by(-1, wraps),
            Button::Down => self.current.list.move_by(1, wraps),
            Button::Select | Button::Right => {
                match self.tree.menus[self.current.index][self.current.list.highlighted].target {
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

    fn type_character(&mut self, character: char) -> Progress {
        let number = character.to_digit(10).unwrap_or(0) as usize;
        if (1..=self.tree.menus[self.current.index].len()).contains(&number) {
            self.current.list.highlighted = number - 1;
        }
        Progress::Open
    }
}

/// An item, or a part of its path, as one clean line.
fn label(bytes: &[u8]) -> String {
    text::one_line(&decode_argument(&bytes[..bytes.len().min(MOST_LABEL_BYTES)]))
}
