//! The panel's task in the event loop.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use anyhow::Result;

use super::actions::Actions;
use super::choice::{ChoiceState, PanelDialog};
use super::leases;
use super::notice::Notice;
use crate::config::{Config, PanelItem, check_safe_for_root};
use crate::ipc::{Interest, Lease};
use crate::key::KeyEvent;
use crate::runtime::{Context, Next, OverlayOwner, Presses, Task, TaskProfile};

/// The running panel.
pub struct PanelTask {
    config: Config,
    /// The lease that shows that this is the display's only panel.
    lease: Option<Lease>,
    /// The menu or the question that is open.
    choice: Option<PanelDialog>,
    actions: Actions,
    notice: Option<Notice>,
}

impl PanelTask {
    pub fn new(config: Config) -> Self {
        Self { config, lease: None, choice: None, actions: Actions::default(), notice: None }
    }

    /// Queues the action of an item that has been chosen, and confirmed if it has a question.
    fn accept(&mut self, item: PanelItem, now: Instant) {
        self.actions.choose(item, now);
        // An earlier failure must not look like this action's.
        if let Some(notice) = self.notice.take_if(|notice| notice.has_shown_a_failure()) {
            notice.owner.abandon();
        }
    }

    /// Moves the open menu or question on. Returns when it next wants a step.
    fn step_choice(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let Some(mut choice) = self.choice.take() else { return Ok(Next::Idle) };
        let state = choice.step(context);
        if let Ok(ChoiceState::Open(next)) = state {
            self.choice = Some(choice);
            return Ok(next);
        }
        // A failing display closes it too, since nobody can be sure what is on the glass.
        choice.open.overlay.owner.abandon();
        if let ChoiceState::Made(item) = state? {
            self.accept(item, now);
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

    fn press(&mut self, event: KeyEvent, now: Instant) {
        // A press that comes here while the panel's dialog is open was made before that dialog showed.
        if !event.is_press() || self.choice.is_some() {
            return;
        }
        match self.config.panel.item_on(&event.key).cloned() {
            Some(item) => match PanelDialog::question(&item, &self.config) {
                Some(question) => self.choice = Some(question),
                None => self.accept(item, now),
            },
            None => self.choice = PanelDialog::menu(&self.config),
        }
    }

    fn polled_files(&self) -> Vec<BorrowedFd<'_>> {
        let presses = self.choice.as_ref().and_then(|choice| choice.open.overlay.pipe());
        self.actions.files().chain(presses).collect()
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let choice = self.step_choice(context, now);
        // This comes before any failure is returned, since a button's action needs no display.
        self.step_actions(context);
        let choice = choice?;
        if !self.lease.as_ref().is_some_and(Lease::exists) {
            self.lease = Some(leases::become_the_panel(&context.display)?);
        }
        let notice = self.step_notice(context)?;
        Ok(Next::earliest([choice.time(), notice.time(), self.actions.next_drop()]))
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        check_safe_for_root(context.config_file.as_deref())?;
        let mut former = context.duplicate();
        self.config = context.reload(|config| Ok(config.clone()))?;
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
        self.lease = None;
        context.edit(|_| {})
    }
}
