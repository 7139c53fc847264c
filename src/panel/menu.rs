//! The panel's menu: its items with their states, and what it does differently if it stays open.

use super::choice::Choice;
use super::notice::Notice;
use crate::config::{LABEL_SEPARATOR, PanelConfig, PanelItem};
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::dialog::{Dialog, DialogPress, DialogRows, MenuDialog, Progress};
use crate::hd44780::Geometry;
use crate::key::Button;

/// The items, and the position among them.
pub struct PanelMenu {
    dialog: MenuDialog,
    items: Vec<PanelItem>,
    /// It stays open after a choice.
    pub stays: bool,
    /// Another dialog lies over it.
    is_covered: bool,
}

impl PanelMenu {
    /// The menu, if any item has a label.
    pub fn new(config: &PanelConfig) -> Option<Self> {
        if config.menu.is_empty() {
            return None;
        }
        let labels = config.menu.iter().map(|item| item.name.as_bytes());
        let dialog = MenuDialog::new(labels, Some(LABEL_SEPARATOR.as_bytes()), None);
        Some(Self { dialog, items: config.menu.clone(), stays: config.stays, is_covered: false })
    }

    /// Whether it shows a notice in its place. Under another dialog, the notice's time would pass unseen.
    pub fn shows_notices(&self) -> bool {
        self.stays && !self.is_covered
    }

    pub fn last_chosen(&self) -> &PanelItem {
        &self.items[self.dialog.chosen]
    }

    /// The items of the menu or submenu that is open.
    pub fn current_items(&self) -> impl Iterator<Item = &PanelItem> {
        self.dialog.current_items().map(|index| &self.items[index])
    }

    /// Sets what stands at the right of each label.
    pub fn set_states<'a>(&mut self, state_of: impl Fn(&PanelItem) -> Option<&'a str>) {
        let with_state = |index: usize| Some((index, state_of(&self.items[index])?.to_owned()));
        self.dialog.states = self.dialog.current_items().filter_map(with_state).collect();
    }
}

/// The menu as a dialog, for one step. A cover would lie beneath a menu that stays, so that shows the notice itself.
pub struct MenuWithNotice<'a> {
    pub menu: &'a mut PanelMenu,
    pub notice: &'a mut Option<Notice>,
    /// Where the choices go that need no question.
    pub chosen: &'a mut Vec<Choice>,
}

impl MenuWithNotice<'_> {
    /// Ends a notice that shows in the menu's place. Returns whether there was one.
    fn dismiss_notice(&mut self) -> bool {
        let shown = self.notice.take_if(|notice| self.menu.stays && notice.has_started());
        shown.map(|notice| notice.owner.abandon()).is_some()
    }
}

impl Dialog for MenuWithNotice<'_> {
    fn note_cover(&mut self, is_covered: bool) {
        self.menu.is_covered = is_covered;
    }

    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        match self.notice {
            Some(notice) if self.menu.shows_notices() => {
                DialogRows { rows: notice.draw(glass, speller), scrolls: false }
            }
            _ => self.menu.dialog.draw(glass, speller, scroller),
        }
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        let moves = matches!(press.button, Button::Up | Button::Down);
        if moves && self.menu.stays && self.notice.as_ref().is_some_and(Notice::is_a_fresh_failure) {
            return Progress::Open;
        }
        // A press on a notice may move the pointer, but chooses nothing, since the person cannot see the items.
        if self.dismiss_notice() && !moves {
            return Progress::Open;
        }
        let progress = self.menu.dialog.press(press);
        if progress != Progress::Accepted || self.menu.last_chosen().question.is_some() {
            return progress;
        }
        self.chosen.push(Choice { item: self.menu.last_chosen().clone(), pressed_at: press.at });
        if self.menu.stays { Progress::Open } else { Progress::Accepted }
    }

    fn type_character(&mut self, character: char) -> Progress {
        self.dismiss_notice();
        self.menu.dialog.type_character(character)
    }
}
