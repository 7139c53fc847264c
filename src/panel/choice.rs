//! The way from a press to an item: the menu, and then the item's question.

use std::time::Instant;

use anyhow::Result;

use super::menu::{MenuWithNotice, PanelMenu};
use super::notice::Notice;
use crate::config::{Config, PanelItem};
use crate::dialog::{ConfirmDialog, OpenDialog, Progress};
use crate::runtime::{Context, Next};

/// An item that was chosen, and whose question, if it has one, was answered with Yes.
pub struct Choice {
    pub item: PanelItem,
    pub pressed_at: Instant,
}

/// A menu or a question that is open. It has its own copy of the items, so that what runs is what the person saw,
/// whatever a reload has changed since.
pub struct PanelDialog {
    pub open: OpenDialog,
    /// The menu, unless a key has led straight to the question.
    pub menu: Option<PanelMenu>,
    /// The question, which shows in the menu's place.
    question: Option<(ConfirmDialog, PanelItem)>,
}

impl PanelDialog {
    /// The menu, if any item has a label.
    pub fn menu(config: &Config) -> Option<Self> {
        let menu = PanelMenu::new(&config.panel)?;
        Some(Self {
            open: OpenDialog::new(Some(config.panel.timeout), config),
            menu: Some(menu),
            question: None,
        })
    }

    /// The question of `item`, if it has one.
    pub fn question(item: &PanelItem, config: &Config) -> Option<Self> {
        let question = Some(question_of(item)?);
        Some(Self { open: OpenDialog::new(Some(config.panel.timeout), config), menu: None, question })
    }

    /// Whether this is a menu that stays open after a choice.
    pub fn stays(&self) -> bool {
        self.menu.as_ref().is_some_and(|menu| menu.stays)
    }

    /// Whether a notice would be in sight now.
    pub fn shows_notices(&self) -> bool {
        self.question.is_none() && self.menu.as_ref().is_some_and(PanelMenu::shows_notices)
    }

    /// Takes the presses that have come, adds what they have chosen to `chosen`, and shows what follows. A menu that
    /// stays shows the `notice` too. `Done` means that the dialog is to close.
    pub fn step(
        &mut self,
        context: &mut Context,
        notice: &mut Option<Notice>,
        chosen: &mut Vec<Choice>,
    ) -> Result<Next> {
        self.open.stays = self.stays() && self.question.is_none();
        if let Some((question, item)) = &mut self.question {
            let next = self.open.step(question, context)?;
            if self.open.progress() == Progress::Accepted {
                chosen.push(Choice { item: item.clone(), pressed_at: self.open.last_press() });
            }
            if self.open.progress() == Progress::Open || !self.stays() {
                return Ok(next);
            }
            self.question = None;
        } else if let Some(menu) = &mut self.menu {
            let next = self.open.step(&mut MenuWithNotice { menu, notice, chosen }, context)?;
            if self.open.progress() == Progress::Accepted {
                self.question = question_of(menu.last_chosen());
            }
            if self.question.is_none() {
                return Ok(next);
            }
        }
        self.open.reopen();
        self.step(context, notice, chosen)
    }
}

fn question_of(item: &PanelItem) -> Option<(ConfirmDialog, PanelItem)> {
    Some((ConfirmDialog::new(item.question.as_deref()?), item.clone()))
}
