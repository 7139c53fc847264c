//! The panel's task in the event loop.
//!
//! Every panel that listens gets each press. So only the one that has the lease acts on it, whatever state the display is in.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::actions::Actions;
use super::choice::{Choice, PanelDialog};
use super::keys::{PanelKeys, PanelPress};
use super::leases;
use super::menu::PanelMenu;
use super::notice::{News, Notice};
use super::states::States;
use crate::config::{Config, ConfigPart, check_safe_for_root};
use crate::display::Display;
use crate::error;
use crate::ipc::{Interest, Lease};
use crate::key::KeyEvent;
use crate::runtime::{Context, Next, OverlayOwner, Presses, Task, TaskProfile};

/// What a menu that stays open shows beside an item that is running.
const BUSY: &str = "busy";
/// How often an open menu looks whether its running items have ended.
const BUSY_POLL: Duration = Duration::from_millis(500);

/// The running panel.
pub struct PanelTask {
    config: Config,
    /// The lease that shows that this is the display's only panel.
    lease: Option<Lease>,
    /// Another process has that lease, so this one ends.
    is_second: bool,
    keys: PanelKeys,
    /// The presses that have come since the last step.
    presses: Vec<PanelPress>,
    /// The menu or the question that is open.
    choice: Option<PanelDialog>,
    actions: Actions,
    states: States,
    /// How many of the open menu's items were running at its last step.
    busy_in_menu: usize,
    notice: Option<Notice>,
}

impl PanelTask {
    /// The parts of the configuration that it uses.
    pub const PARTS: &[ConfigPart] = &[ConfigPart::Panel, ConfigPart::Keys];

    pub fn new(config: Config) -> Self {
        let (keys, presses, actions, states) = Default::default();
        Self {
            config,
            lease: None,
            is_second: false,
            keys,
            presses,
            choice: None,
            actions,
            states,
            busy_in_menu: 0,
            notice: None,
        }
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
            self.choice = self.take_press(press, &context.display);
        }
        // The other presses were made before the dialog showed, and are dropped. But if it cannot show, the keys' actions run.
        self.step_choice(context)
            .inspect_err(|_| presses.for_each(|press| _ = self.take_press(press, &context.display)))
    }

    /// Queues the action of the key that was pressed, or else returns the dialog that the key opens.
    fn take_press(&mut self, press: PanelPress, display: &Display) -> Option<PanelDialog> {
        let Some(item) = self.config.panel.item_on(&press.gesture).cloned() else {
            // A reload may have taken the key's item away since the press.
            if press.gesture != self.config.panel.menu_key || press.is_repeat {
                return None;
            }
            // A menu that stays would show the rest of that notice in its place.
            if self.config.panel.stays {
                self.end_notice_if(Notice::has_started);
            }
            return PanelDialog::menu(&self.config);
        };
        if press.is_repeat && (!item.repeats || self.actions.is_busy(&item, display)) {
            return None;
        }
        let question = PanelDialog::question(&item, &self.config);
        if question.is_none() {
            self.end_notice_if(|notice| !press.is_repeat && notice.has_shown_a_failure());
            self.actions.choose(item, press.at);
        }
        question
    }

    /// Moves the open menu or question on, and queues what is chosen there. Returns when it next wants a step.
    fn step_choice(&mut self, context: &mut Context) -> Result<Next> {
        let Some(mut dialog) = self.choice.take() else { return Ok(Next::Idle) };
        if let Some(menu) = &mut dialog.menu {
            self.update_states(menu, &context.display);
        }
        let mut chosen = Vec::new();
        let stepped = dialog.step(context, &mut self.notice, &mut chosen);
        // A menu that stays must be drawn again, to show that the item is running.
        let next = match stepped {
            Ok(Next::At(_) | Next::Idle) if !chosen.is_empty() => Ok(Next::At(Instant::now())),
            next => next,
        };
        if next.is_ok() {
            for choice in chosen {
                self.accept(choice, &dialog, &context.display);
            }
        }
        // A failing display closes it too, since nobody can be sure what is on the glass.
        if matches!(next, Ok(Next::Done) | Err(_)) {
            dialog.open.overlay.owner.abandon();
        } else {
            self.choice = Some(dialog);
        }
        next
    }

    /// Gives `menu` its items' states as they are now.
    fn update_states(&mut self, menu: &mut PanelMenu, display: &Display) {
        let busy = if menu.stays || menu.current_items().any(|item| item.state.is_some()) {
            let is_busy = self.actions.busy_items(display);
            menu.current_items().filter(|item| is_busy(item)).cloned().collect()
        } else {
            // Such a menu shows nothing beside its labels.
            Vec::new()
        };
        // That is the only sign that an action has ended which an earlier panel started.
        if busy.len() < std::mem::replace(&mut self.busy_in_menu, busy.len()) {
            self.states.forget();
        }
        let stays = menu.stays;
        menu.set_states(|item| if stays && busy.contains(item) { Some(BUSY) } else { self.states.of(item) });
    }

    /// Queues the action of an item that was chosen in `dialog`, and says so if it is still running.
    fn accept(&mut self, Choice { item, pressed_at }: Choice, dialog: &PanelDialog, display: &Display) {
        // An earlier failure must not look like this action's.
        self.end_notice_if(Notice::has_shown_a_failure);
        if dialog.menu.is_some() && self.actions.is_busy(&item, display) {
            let heading = if dialog.stays() { item.name.clone() } else { format!("{} waits", item.name) };
            self.tell(News::Busy { heading, reason: "It is still busy".to_owned() });
            if dialog.stays() {
                return;
            }
        }
        self.actions.choose(item, pressed_at);
    }

    fn tell(&mut self, news: News) {
        match &mut self.notice {
            Some(notice) => notice.replace(news),
            None => self.notice = Some(Notice::new(news, self.config.periods().scroll_ms)),
        }
    }

    fn end_notice_if(&mut self, is_over: impl FnOnce(&Notice) -> bool) {
        if let Some(notice) = self.notice.take_if(|notice| is_over(notice)) {
            notice.owner.abandon();
        }
    }

    /// Takes in the actions that have ended, and the states that have come.
    fn collect(&mut self) {
        let mut news = Vec::new();
        // An action may have changed any state.
        if self.actions.collect(&mut news) {
            self.states.forget();
        }
        self.end_notice_if(Notice::has_ended);
        news.into_iter().for_each(|news| self.tell(news));
        self.states.collect();
    }

    /// Starts the actions that can run, and the commands for the states of a menu that has opened.
    fn start_commands(&mut self, display: &Display) {
        self.actions.advance(display, Instant::now()).into_iter().for_each(|news| self.tell(news));
        let menu = self.choice.as_ref().and_then(|dialog| dialog.menu.as_ref());
        let items = menu.into_iter().flat_map(PanelMenu::current_items);
        let items = Vec::from_iter(items.filter(|item| item.state.is_some()).cloned());
        if !self.states.are_of(&items) {
            self.states.read(items, &self.config);
        }
    }

    /// Shows the notice in its cover, and updates the display in any case. Returns when the notice next changes.
    fn step_notice(&mut self, context: &mut Context) -> Result<Option<Instant>> {
        // The panel's own dialog has just updated the display.
        if let Some(dialog) = &self.choice {
            return Ok(self.notice.as_ref().filter(|_| dialog.shows_notices()).and_then(Notice::next_change));
        }
        let mut uncovered = None;
        // The notice waits for a dialog's end, or its time would pass unseen.
        context.edit(|screen| {
            uncovered = (self.notice.is_some() && !screen.layers.has_dialog()).then(|| screen.clone())
        })?;
        let (Some(notice), Some(screen)) = (&mut self.notice, uncovered) else { return Ok(None) };
        notice.show(context, &screen)?;
        Ok(notice.next_change())
    }
}

impl Task for PanelTask {
    fn profile(&self) -> TaskProfile {
        let presses = Presses::Listening(Interest::Named(self.config.panel.gestures().into()));
        TaskProfile { is_service: true, presses, ..TaskProfile::default() }
    }

    fn press(&mut self, event: KeyEvent, _: Instant) {
        self.presses.extend(self.keys.take(&event, &self.config.panel.gestures()));
    }

    fn polled_files(&self) -> Vec<BorrowedFd<'_>> {
        let presses = self.choice.as_ref().and_then(|choice| choice.open.overlay.pipe());
        self.actions.files().chain(self.states.files()).chain(presses).collect()
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        self.collect();
        let has_lease = self.hold_lease(context);
        if !matches!(has_lease, Ok(true)) {
            self.presses.clear();
            self.choice = None;
            self.actions.drop_waiting();
            self.start_commands(&context.display);
            return has_lease.map(|_| Next::Done);
        }
        let choice = self.step_presses(context);
        // This comes before any failure is returned, since a button's action needs no display.
        self.start_commands(&context.display);
        let choice = choice?;
        let notice = self.step_notice(context)?;
        let next_look = (self.choice.is_some() && self.busy_in_menu > 0).then(|| Instant::now() + BUSY_POLL);
        Ok(Next::earliest([choice.time(), notice, next_look, self.actions.next_drop()]))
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
