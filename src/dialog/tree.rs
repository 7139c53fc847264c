//! A menu's items as submenus.

use std::collections::HashMap;

/// Where a row of a menu leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowTarget {
    /// To the item with this index.
    MenuItem(usize),
    /// To the submenu with this index.
    Submenu(usize),
}

pub struct MenuRow {
    pub name: Vec<u8>,
    pub target: RowTarget,
}

/// The menus that some items make. The first is the top one, and none is empty.
pub struct MenuTree {
    pub menus: Vec<Vec<MenuRow>>,
}

impl MenuTree {
    /// Sorts `items` into submenus by their paths. Without a `separator` there is only the top menu.
    pub fn new<'a>(items: impl Iterator<Item = &'a [u8]>, separator: Option<&[u8]>) -> Self {
        let mut menus = vec![Vec::new()];
        let mut submenus = HashMap::new();
        for (index, item) in items.enumerate() {
            let mut path = separator.map(|separator| parts(item, separator)).unwrap_or_default();
            let own_name = path.pop().unwrap_or(item);
            let mut menu = 0;
            for name in path {
                menu = *submenus.entry((menu, name)).or_insert_with(|| {
                    let submenu = menus.len();
                    menus[menu].push(MenuRow { name: name.to_vec(), target: RowTarget::Submenu(submenu) });
                    menus.push(Vec::new());
                    submenu
                });
            }
            menus[menu].push(MenuRow { name: own_name.to_vec(), target: RowTarget::MenuItem(index) });
        }
        Self { menus }
    }

    /// The way from the top to the item with this index, as the index of each menu and of its row.
    pub fn way_to(&self, item: usize) -> Vec<(usize, usize)> {
        let mut way = Vec::new();
        let mut wanted = RowTarget::MenuItem(item);
        // A submenu comes after the menu that leads to it, so one pass backwards finds them all.
        for (menu, rows) in self.menus.iter().enumerate().rev() {
            if let Some(row) = rows.iter().position(|row| row.target == wanted) {
                way.push((menu, row));
                wanted = RowTarget::Submenu(menu);
            }
        }
        way.reverse();
        way
    }
}

/// The parts of `path` that are not blank.
fn parts<'a>(mut path: &'a [u8], separator: &[u8]) -> Vec<&'a [u8]> {
    let mut parts = Vec::new();
    while let Some(end) = path.windows(separator.len()).position(|window| window == separator) {
        parts.push(&path[..end]);
        path = &path[end + separator.len()..];
    }
    parts.push(path);
    parts.retain(|part| !part.trim_ascii().is_empty());
    parts
}
