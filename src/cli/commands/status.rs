//! `status`, which shows pages of live values.

use std::time::Instant;

use anyhow::Result;

use crate::cli::{arguments, output};
use crate::content::charset;
use crate::content::preview::terminal;
use crate::content::screen::{OverlayKind, Screen};
use crate::display::Repair;
use crate::hd44780::Frame;
use crate::ipc::Interest;
use crate::key::{Button, KeyEvent};
use crate::runtime::{Context, Loop, Next, OverlayOwner, Presses, Task, TaskProfile};
use crate::status::{BUILT_IN, GivenOutput, Paging, Program, Purpose, Runner, Service, ServiceEvent};

/// Show pages of live values, such as address, load and temperature
#[derive(clap::Args)]
#[command(after_help = after_help())]
pub struct Status {
    /// Show the first page once its values are known, and end
    #[arg(long, group = "purpose")]
    once: bool,
    /// Fetch every value once, and print it and whether each page applies; the display is left alone
    #[arg(long, group = "purpose")]
    list: bool,
    /// Print a picture of every page, whether it applies or not; the display is left alone
    #[arg(long, group = "purpose")]
    all: bool,
    /// Let TEXT stand for the output of the value NAME, which is then not fetched; may be repeated
    #[arg(long, value_name = "NAME=TEXT", value_parser = arguments::parsed(GivenOutput::parse))]
    set: Vec<GivenOutput>,
}

fn after_help() -> String {
    let values: String =
        BUILT_IN.iter().map(|value| format!("  {}: {}\n", value.forms, value.manual)).collect();
    format!(
        "The pages are the configuration's [status] table, which SIGHUP reloads. They can show:\n\n{}\n\
         Examples:\n  lcdctl status\n  lcdctl status --once\n  lcdctl status --list\n  lcdctl status --all --set temp=80",
        values.replace('`', "")
    )
}

impl Status {
    pub fn run(self, context: Context) -> Result<()> {
        let repeat = Loop::new()?;
        let config = &context.display.config;
        for warning in &config.warnings {
            tracing::warn!("{warning}");
        }
        let purpose = self.purpose();
        let runner = Runner::new(Program::compile(config, purpose, &self.set)?, repeat.wakes.waker())?;
        match purpose {
            Purpose::Rotation => {
                let owner = OverlayOwner::new(OverlayKind::Status);
                let task = StatusTask { runner, given: self.set, owner, is_starting: true };
                repeat.run(task, context).map(drop)
            }
            Purpose::FirstPage => repeat.run(StatusOnceTask(runner), context).map(drop),
            Purpose::EveryPage | Purpose::EveryValue => {
                let service = runner.settle(&repeat.wakes)?;
                repeat.wakes.die_if_stopped()?;
                output::write(if self.list { service.listing() } else { pictures(&service, &context) })
            }
        }
    }

    fn purpose(&self) -> Purpose {
        match self {
            Self { once: true, .. } => Purpose::FirstPage,
            Self { list: true, .. } => Purpose::EveryValue,
            Self { all: true, .. } => Purpose::EveryPage,
            _ => Purpose::Rotation,
        }
    }
}

/// The report of `--all`.
fn pictures(service: &Service, context: &Context) -> String {
    let mut blank = Screen::new(context.geometry());
    // On a machine that lacks the display there are no glyphs of the user's.
    if let Ok(remembered) = context.display.remembered() {
        blank.glyphs = remembered.glyphs;
    }
    let pictures = service.previews(&blank).into_iter().map(|preview| {
        let frame = charset::frame(&preview.screen, context.rom(), &Frame::cleared(&blank.geometry));
        let picture =
            terminal::boxed(&context.display.picture(&frame, &preview.screen), output::wants_colour());
        format!("{}\n{picture}{}", preview.heading, preview.notes)
    });
    pictures.collect::<Vec<_>>().join("\n")
}

/// Switches on a light that `dark_on_exit` has switched off.
fn relight(screen: &mut Screen) {
    if std::mem::take(&mut screen.backlight.awaits_status) && screen.backlight.percent() == 0 {
        screen.backlight.toggle();
        screen.note_activity();
    }
}

/// The task of the service.
struct StatusTask {
    runner: Runner,
    /// What `--set` gives, which also holds after a reload.
    given: Vec<GivenOutput>,
    /// Its overlay says that it is running, and holds an alarm or a post, and what the pages ask of the light.
    owner: OverlayOwner,
    is_starting: bool,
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
        let mut shown = None;
        context.show_overlay(&mut self.owner, Repair::WhenDue, &mut |screen, overlay, _| {
            if self.is_starting {
                relight(screen);
            }
            service.use_posts(&screen.posts);
            shown = Some(service.draw(screen, overlay));
        })?;
        self.is_starting = false;
        // This comes after the lock is given up, since the log can block.
        self.runner.handle(ServiceEvent::Shown(shown.unwrap_or_default()), now);
        Ok(Next::earliest([self.runner.due()]))
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        let mut former = Context::of(context.display.config.clone(), &context.options);
        let program = context.reload(|config| {
            let program = Program::compile(config, Purpose::Rotation, &self.given)?;
            self.runner.prepare_for(&program)?;
            Ok(program)
        })?;
        if former.display.is_the_same_as(&context.display) {
            self.owner.dismiss_helper();
        } else {
            // If this fails, the helper removes the overlay.
            let _ = std::mem::replace(&mut self.owner, OverlayOwner::new(OverlayKind::Status))
                .remove(&mut former.display);
        }
        let now = Instant::now();
        self.runner.catch_up(now);
        self.runner.handle(ServiceEvent::Reload(program), now);
        Ok(())
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let darkens = context.display.config.status.dark_on_exit;
        context.edit(|screen| {
            if screen.is_shutting_down() {
                return;
            }
            self.runner.service().draw_exit_text(screen, &self.owner.overlay);
            if darkens && screen.backlight.percent() > 0 {
                screen.backlight.toggle();
                screen.backlight.awaits_status = true;
            }
        })?;
        self.owner.finish(context)
    }
}

/// The task of `status --once`. Unlike the service, it fails when the display does.
struct StatusOnceTask(Runner);

impl Task for StatusOnceTask {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let runner = &mut self.0;
        runner.catch_up(now);
        if !runner.service().is_settled() {
            return Ok(Next::earliest([runner.due()]));
        }
        let mut shown = None;
        context.edit(|screen| {
            if !screen.is_shutting_down() {
                relight(screen);
            }
            shown = Some(runner.service().draw_once(screen));
        })?;
        runner.handle(ServiceEvent::Shown(shown.unwrap_or_default()), now);
        Ok(Next::Done)
    }
}
