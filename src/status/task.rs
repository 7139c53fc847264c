//! The tasks of `status` and `status --once` in the event loop, which put the service's pages on the display.

use std::time::Instant;

use anyhow::Result;

use super::program::{GivenOutput, Program, Purpose};
use super::runner::Runner;
use super::service::{ServiceEvent, Shown};
use super::view::Paging;
use crate::config::ConfigPart;
use crate::content::screen::{OverlayKind, Screen};
use crate::ipc::Interest;
use crate::key::{Button, KeyEvent};
use crate::runtime::{Context, Next, OverlayOwner, Presses, Task, TaskProfile};

/// Switches on a light that `dark_on_exit` has switched off.
fn relight(screen: &mut Screen) {
    let backlight = &mut screen.lighting.backlight;
    if std::mem::take(&mut backlight.awaits_status) && backlight.percent() == 0 {
        backlight.toggle();
        screen.lighting.note_activity();
    }
}

/// The task of the service.
pub struct StatusTask {
    runner: Runner,
    /// What `--set` gives, which also holds after a reload.
    given: Vec<GivenOutput>,
    /// The overlay tells other processes that a `status` is running. It also holds the alarm or the post that is on
    /// show, and what the pages ask of the light.
    owner: OverlayOwner,
}

impl StatusTask {
    /// The parts of the configuration that it uses.
    pub const PARTS: &[ConfigPart] = &[ConfigPart::Status, ConfigPart::Keys];

    pub fn new(runner: Runner, given: Vec<GivenOutput>) -> Self {
        Self { runner, given, owner: new_owner() }
    }
}

fn new_owner() -> OverlayOwner {
    OverlayOwner::new(OverlayKind::Status(Default::default()))
}

impl Task for StatusTask {
    fn profile(&self) -> TaskProfile {
        TaskProfile {
            is_service: true,
            presses: Presses::Listening(Interest::Unnamed),
            ..TaskProfile::default()
        }
    }

    fn press(&mut self, event: KeyEvent, now: Instant) {
        let paging = match event.key.button() {
            _ if !event.is_press() => return,
            Some(Button::Right | Button::Down) => Paging::Forwards,
            Some(Button::Left | Button::Up) => Paging::Back,
            Some(Button::Select) | None => return,
        };
        self.runner.catch_up(now);
        self.runner.handle(ServiceEvent::Press(paging), now);
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        self.runner.catch_up(now);
        let service = self.runner.service();
        let mut shown = Shown::default();
        self.owner.show(context, |screen, overlay| {
            if service.is_starting {
                relight(screen);
            }
            shown = service.draw(screen, overlay);
        })?;
        // This comes after the lock is given up, since the log can block.
        self.runner.handle(ServiceEvent::Shown(shown), now);
        Ok(Next::earliest([self.runner.due()]))
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        let mut former = context.duplicate();
        let program = context.reload(Self::PARTS, |config| {
            let program = Program::compile(config, Purpose::Rotation, &self.given)?;
            self.runner.prepare_for(&program)?;
            Ok(program)
        })?;
        if former.display.is_the_same_as(&context.display) {
            self.owner.restart_watcher();
        } else {
            // If this fails, the watcher removes the overlay.
            let _ = std::mem::replace(&mut self.owner, new_owner()).remove(&mut former.display);
        }
        let now = Instant::now();
        self.runner.catch_up(now);
        self.runner.handle(ServiceEvent::Reload(program), now);
        Ok(())
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let darkens = context.display.config.status.dark_on_exit;
        context.edit(|screen| {
            if screen.layers.is_shutting_down() {
                return;
            }
            self.runner.service().draw_exit_text(screen, &self.owner.overlay);
            if darkens && screen.lighting.backlight.percent() > 0 {
                screen.lighting.backlight.toggle();
                screen.lighting.backlight.awaits_status = true;
            }
        })?;
        self.owner.finish(context)
    }
}

/// The task of `status --once`. Unlike the service, it fails when the display does.
pub struct StatusOnceTask(pub Runner);

impl Task for StatusOnceTask {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let runner = &mut self.0;
        runner.catch_up(now);
        if !runner.service().is_settled() {
            return Ok(Next::earliest([runner.due()]));
        }
        let mut shown = Shown::default();
        context.edit(|screen| {
            if !screen.layers.is_shutting_down() {
                relight(screen);
            }
            shown = runner.service().draw_once(screen);
        })?;
        runner.handle(ServiceEvent::Shown(shown), now);
        Ok(Next::Done)
    }
}
