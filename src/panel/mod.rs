//! `panel`, which runs the configuration's commands from a menu or at a press.
//!
//! A press starts a [`Choice`], which may ask. The item that comes of it goes to [`Actions`], and what that has to
//! say goes to a [`Notice`].

pub mod action_helper;
mod actions;
mod choice;
mod leases;
mod notice;

use std::os::fd::BorrowedFd;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use self::actions::Actions;
use self::choice::{Choice, ChoiceState};
use self::notice::Notice;
use crate::cli::Options;
use crate::config::{Config, PanelItem, check_only_root_can_change, usual_file};
use crate::error;
use crate::ipc::{Interest, Lease};
use crate::key::KeyEvent;
use crate::runtime::{Context, Loop, Next, OverlayOwner, Presses, Task, TaskProfile};

/// Run commands from a menu, or at a press
#[derive(clap::Args)]
#[command(
    after_help = "The items are the configuration's [[panel.item]] tables, which SIGHUP reloads. It runs until it is
stopped; lcdctl-panel.service runs it for you. The commands are real under --sim too.

Examples:
  lcdctl panel
  lcdctl panel --check"
)]
pub struct Panel {
    /// Only check that a running panel would take the configuration at a reload
    #[arg(long)]
    check: bool,
}

impl Panel {
    pub fn run(self, options: &Options) -> Result<()> {
        // The file is chosen once, so that the check, each reload and each action all have the same.
        let file = options.config.clone().or_else(usual_file).map(std::path::absolute).transpose()?;
        check_file(file.as_deref())?;
        let context = Context::load(&Options { config: file, ..options.clone() })?;
        if self.check {
            return context.check_wiring().map(drop);
        }
        let config = context.display.config.clone();
        if !config.panel.has_items() {
            let cure = "add a [[panel.item]]; `lcdctl config example --panel` prints two";
            return Err(error::usage(format!("{} has no items for the panel", config.file), cure));
        }
        for warning in &config.warnings {
            tracing::warn!("{warning}");
        }
        let task = PanelTask { config, lease: None, choice: None, actions: Actions::default(), notice: None };
        Loop::new()?.run(task, context).map(drop)
    }
}

/// Fails if this process is root's, and another user could change the commands in `file`.
fn check_file(file: Option<&Path>) -> Result<()> {
    match file {
        Some(file) if rustix::process::geteuid().is_root() => check_only_root_can_change(file),
        _ => Ok(()),
    }
}

/// Lets go of an overlay, which the next update then removes. Unlike removing it here, that cannot fail.
fn abandon(mut owner: OverlayOwner) {
    owner.dismiss_helper();
}

struct PanelTask {
    config: Config,
    /// It shows that this is the display's only panel.
    lease: Option<Lease>,
    /// The menu or the question that is open.
    choice: Option<Choice>,
    actions: Actions,
    notice: Option<Notice>,
}

impl PanelTask {
    /// Takes an item that has been chosen, and has had its Yes if it needs one.
    fn accept(&mut self, item: PanelItem, now: Instant) {
        self.actions.choose(item, now);
        // An earlier failure must not look like this action's.
        if let Some(notice) = self.notice.take_if(|notice| notice.has_shown_a_failure()) {
            abandon(notice.owner);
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
        abandon(choice.open.owner);
        if let ChoiceState::Made(item) = state? {
            self.accept(item, now);
        }
        Ok(Next::Idle)
    }

    /// Moves the actions on, and makes a notice of what they have to say.
    fn step_actions(&mut self, context: &Context) {
        for news in self.actions.follow(&context.display, Instant::now()) {
            match &mut self.notice {
                Some(notice) => notice.replace(news),
                None => self.notice = Some(Notice::new(news)),
            }
        }
    }

    /// Shows the notice or ends it, and sees to it that the display is updated. Returns when it next wants a step.
    fn step_notice(&mut self, context: &mut Context) -> Result<Next> {
        if let Some(notice) = self.notice.take_if(|notice| notice.has_ended()) {
            abandon(notice.owner);
        }
        // An open choice has just updated the display, and is a dialog.
        if self.choice.is_some() {
            return Ok(Next::Idle);
        }
        let mut has_dialog = false;
        context.edit(|screen| has_dialog = screen.overlays.top_dialog().is_some())?;
        match &mut self.notice {
            // It waits for a dialog's end, or its time would pass unseen.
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
        // While a choice is open, a press comes here only if it was made before that was on the glass.
        if !event.is_press() || self.choice.is_some() {
            return;
        }
        match self.config.panel.item_on(&event.key).cloned() {
            Some(item) => match Choice::question(&item, &self.config) {
                Some(question) => self.choice = Some(question),
                None => self.accept(item, now),
            },
            None => self.choice = Choice::menu(&self.config),
        }
    }

    fn watched(&self) -> Vec<BorrowedFd<'_>> {
        let presses = self.choice.as_ref().and_then(|choice| choice.open.watched());
        self.actions.files().chain(presses).collect()
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let choice = self.step_choice(context, now);
        // This comes before any failure is returned, since a button's action needs no display.
        self.step_actions(context);
        let choice = choice?;
        if !self.lease.as_ref().is_some_and(Lease::exists) {
            self.lease = Some(context.display.become_the_panel()?);
        }
        let notice = self.step_notice(context)?;
        Ok(Next::earliest([choice.time(), notice.time(), self.actions.next_drop()]))
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        check_file(context.options.config.as_deref())?;
        let mut former = Context::of(self.config.clone(), &context.options);
        self.config = context.reload(|config| Ok(config.clone()))?;
        if !former.display.is_the_same_as(&context.display) {
            let _ = self.finish(&mut former);
        }
        Ok(())
    }

    /// Takes all of the panel's off the glass. The actions that are running go on.
    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let dialog = self.choice.take().map(|choice| choice.open.owner);
        dialog.into_iter().chain(self.notice.take().map(|notice| notice.owner)).for_each(abandon);
        self.lease = None;
        context.edit(|_| {})
    }
}
