//! The panel's task in the event loop.
//!
//! Every panel that listens gets each press. So only the one that has the lease acts on it, whatever state the display is in.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use anyhow::Result;

use super::actions::Actions;
use super::choice::{ChoiceState, PanelDialog};
use super::leases;
use super::notice::Notice;
use crate::config::{Config, ConfigPart, PanelItem, check_safe_for_root};
use crate::error;
use crate::ipc::{Interest, Lease};
use crate::key::KeyEvent;
use crate::runtime::{Context, Next, OverlayOwner, Presses, Task, TaskProfile};

/// The running panel.
pub struct PanelTask {
    config: Config,
    /// The lease that shows that this is the display's only panel.
    lease: Option<Lease>,
    /// Another process has that lease, so this one ends.
    is_second: bool,
    /// The presses that have come since the last step.
    presses: Vec<KeyEvent>,
    /// The menu or the question that is open.
    choice: Option<PanelDialog>,
    actions: Actions,
    notice: Option<Notice>,
}

impl PanelTask {
    /// The parts of the configuration that it uses.
    pub const PARTS: &[ConfigPart] = &[ConfigPart::Panel, ConfigPart::Keys];

    pub fn new(config: Config) -> Self {
        let (presses, actions) = Default::default();
        Self { config, lease: None, is_second: false, presses, choice: None, actions, notice: None }
    }

    /// The result of a panel that has ended.
    pub fn verdict(&self) -> Result<()> {
        if self.is_second {
            let cure = "stop that one first; for the service, run `sudo systemctl stop lcdctl-panel`";
            return Err(error::usage("another `lcdctl panel` is running on this display", cure));
        }
        Ok(())
    }

    /// Takes the lease if this process lacks it. Returns whether it now has it.
    fn hold_lease(&mut self, context: &Context) -> Result<bool> {
        self.lease.take_if(|lease| !lease.exists());
        if self.lease.is_none() {
            self.lease = leases::become_the_panel(&context.display)?;
            self.is_second = self.lease.is_none();
        }
        Ok(self.lease.is_some())
    }

    /// Acts on the presses that have come, and moves the menu or the question on. Returns when that next wants a step.
    fn step_presses(&mut self, context: &mut Context) -> Result<Next> {
        let mut presses = std::mem::take(&mut self.presses).into_iter();
        while self.choice.is_none() {
            let Some(press) = presses.next() else { return Ok(Next::Idle) };
            self.choice = self.take_press(&press);
        }
        // The other presses were made before the dialog showed, and are dropped. But if it cannot show, the keys' actions run.
        self.step_choice(context).inspect_err(|_| presses.for_each(|press| _ = self.take_press(&press)))
    }

    /// Queues the action of the key that was pressed, or else returns the dialog that the key opens.
    fn take_press(&mut self, press: &KeyEvent) -> Option<PanelDialog> {
        let Some(item) = self.config.panel.item_on(&press.key) else {
            // A reload may have taken the key's item away since the press.
            return if press.key == self.config.panel.menu_key {
                PanelDialog::menu(&self.config)
            } else {
                None
            };
        };
        let question = PanelDialog::question(item, &self.config);
        if question.is_none() {
            self.accept(item.clone(), press.instant());
        }
        question
    }

    /// Queues the action of an item that has been chosen, and confirmed if it has a question.
    fn accept(&mut self, item: PanelItem, pressed_at: Instant) {
        self.actions.choose(item, pressed_at);
        // An earlier failure must not look like this action's.
        if let Some(notice) = self.notice.take_if(|notice| notice.has_shown_a_failure()) {
            notice.owner.abandon();
        }
    }

    /// Moves the open menu or question on. Returns when it next wants a step.
    fn step_choice(&mut self, context: &mut Context) -> Result<Next> {
        let Some(mut choice) = self.choice.take() else { return Ok(Next::Idle) };
        let state = choice.step(context);
        if let Ok(ChoiceState::Open(next)) = state {
            self.choice = Some(choice);
            return Ok(next);
        }
        // A failing display closes it too, since nobody can be sure what is on the glass.
        let pressed_at = choice.open.last_press();
        choice.open.overlay.owner.abandon();
        if let ChoiceState::Made(item) = state? {
            self.accept(item, pressed_at);
        }
        Ok(Next::Idle)
    }

    /// Moves the actions on, and makes a notice of what they have to say.
    fn step_actions(&mut self, context: &Context) {
        for news in self.actions.advance(&context.display, Instant::now()) {
            match &mut self.notice {
                Some(notice) => notice.replace(news),
                None => self.notice = Some(Notice::new(news)),
            }
        }
    }

    /// Shows the notice or ends it, and updates the display in any case. Returns when the next step is due.
    fn step_notice(&mut self, context: &mut Context) -> Result<Next> {
        if let Some(notice) = self.notice.take_if(|notice| notice.has_ended()) {
            notice.owner.abandon();
        }
        // The panel's own dialog has just updated the display, and the notice waits until that dialog closes.
        if self.choice.is_some() {
            return Ok(Next::Idle);
        }
        let mut has_dialog = false;
        context.edit(|screen| has_dialog = screen.layers.has_dialog())?;
        match &mut self.notice {
            // The notice waits for a dialog's end, or its time would pass unseen.
            Some(notice) if !has_dialog => notice.show(context),
            _ => Ok(Next::Idle),
        }
    }
}

impl Task for PanelTask {
    fn profile(&self) -> TaskProfile {
        let presses = Presses::Listening(Interest::Named(self.config.panel.keys().into()));
        TaskProfile { is_service: true, presses, ..TaskProfile::default() }
    }

    fn press(&mut self, event: KeyEvent, _: Instant) {
        if event.is_press() {
            self.presses.push(event);
        }
    }

    fn polled_files(&self) -> Vec<BorrowedFd<'_>> {
        let presses = self.choice.as_ref().and_then(|choice| choice.open.overlay.pipe());
        self.actions.files().chain(presses).collect()
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        let has_lease = self.hold_lease(context);
        if !matches!(has_lease, Ok(true)) {
            self.presses.clear();
            self.choice = None;
            self.actions.drop_waiting();
            self.step_actions(context);
            return has_lease.map(|_| Next::Done);
        }
        let choice = self.step_presses(context);
        // This comes before any failure is returned, since a button's action needs no display.
        self.step_actions(context);
        let choice = choice?;
        let notice = self.step_notice(context)?;
        Ok(Next::earliest([choice.time(), notice.time(), self.actions.next_drop()]))
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        check_safe_for_root(context.config_file.as_deref())?;
        let mut former = context.duplicate();
        self.config = context.reload(Self::PARTS, |config| Ok(config.clone()))?;
        if !former.display.is_the_same_as(&context.display) {
            let _ = self.finish(&mut former);
        }
        Ok(())
    }

    /// Takes the panel's dialog and notice off the glass. The actions that are running go on.
    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let dialog = self.choice.take().map(|choice| choice.open.overlay.owner);
        let notice = self.notice.take().map(|notice| notice.owner);
        dialog.into_iter().chain(notice).for_each(OverlayOwner::abandon);
        if self.lease.take().is_some() { context.edit(|_| {}) } else { Ok(()) }
    }
}
