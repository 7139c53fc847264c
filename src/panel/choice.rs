//! The way from a press to an item: the menu, and then the item's question.

use anyhow::Result;

use crate::config::{Config, LABEL_SEPARATOR, PanelItem};
use crate::dialog::{ConfirmDialog, Dialog, MenuDialog, OpenDialog, Progress};
use crate::runtime::{Context, Next};

/// A menu or a question that is open. It has its own copy of the items, so that what runs is what the person saw,
/// whatever a reload has changed since.
pub struct PanelDialog {
    pub open: OpenDialog,
    stage: PanelStage,
}

enum PanelStage {
    Menu(MenuDialog, Vec<PanelItem>),
    Question(ConfirmDialog, PanelItem),
}

/// How far a choice has got.
pub enum ChoiceState {
    /// It waits for a press, and wants its next step then or at this time.
    Open(Next),
    /// This item was chosen, and its question, if it has one, was answered with Yes.
    Made(PanelItem),
    /// It was left, the answer was No, or the time is up.
    GivenUp,
}

impl PanelStage {
    fn question(item: &PanelItem) -> Option<Self> {
        Some(Self::Question(ConfirmDialog::new(item.question.as_deref()?), item.clone()))
    }

    fn dialog(&mut self) -> &mut dyn Dialog {
        match self {
            Self::Menu(menu, _) => menu,
            Self::Question(question, _) => question,
        }
    }
}

impl PanelDialog {
    /// The menu, if any item has a label.
    pub fn menu(config: &Config) -> Option<Self> {
        let items = &config.panel.menu;
        if items.is_empty() {
            return None;
        }
        let labels = items.iter().map(|item| item.name.as_bytes());
        let menu = MenuDialog::new(labels, Some(LABEL_SEPARATOR.as_bytes()), None);
        Some(Self::at(PanelStage::Menu(menu, items.clone()), config))
    }

    /// The question of `item`, if it has one.
    pub fn question(item: &PanelItem, config: &Config) -> Option<Self> {
        PanelStage::question(item).map(|stage| Self::at(stage, config))
    }

    fn at(stage: PanelStage, config: &Config) -> Self {
        Self { open: OpenDialog::new(Some(config.panel.timeout), config), stage }
    }

    /// Takes the presses that have come, and shows what follows from them.
    pub fn step(&mut self, context: &mut Context) -> Result<ChoiceState> {
        let next = self.open.step(self.stage.dialog(), context)?;
        if self.open.progress() != Progress::Accepted {
            return Ok(if next == Next::Done { ChoiceState::GivenUp } else { ChoiceState::Open(next) });
        }
        let item = match &self.stage {
            PanelStage::Menu(menu, items) => &items[menu.chosen],
            PanelStage::Question(_, item) => return Ok(ChoiceState::Made(item.clone())),
        };
        let Some(question) = PanelStage::question(item) else { return Ok(ChoiceState::Made(item.clone())) };
        self.stage = question;
        self.open.reopen();
        self.step(context)
    }
}
