//! `status`, which shows pages of live values.

use std::time::Instant;

use anyhow::Result;

use crate::cli::repeat::{Loop, Next, Presses, Task, TaskProfile};
use crate::cli::{Context, output};
use crate::config::Config;
use crate::content::screen::{PageLight, Screen};
use crate::display::{OverlayOwner, Repair};
use crate::hardware::buttons::{Button, Event};
use crate::os::Waker;
use crate::status::{self, BUILT_IN, Pages, Readings, Rotation, Turn, ValueTable};

/// Show pages of live values, such as address, load and temperature
#[derive(clap::Args)]
#[command(after_help = after_help())]
pub struct Status {
    /// Show the first page once its values are known, and end
    #[arg(long)]
    once: bool,
    /// Fetch every value once, and print it and whether each page applies; the display is left alone
    #[arg(long, conflicts_with = "once")]
    list: bool,
}

fn after_help() -> String {
    let values: String =
        BUILT_IN.iter().map(|value| format!("  {}: {}\n", value.forms, value.manual)).collect();
    format!(
        "The pages are the configuration's [status] table, which SIGHUP reloads. They can show:\n\n{}\n\
         Examples:\n  lcdctl status\n  lcdctl status --once\n  lcdctl status --list",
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
        if self.list {
            let report = status::list(config, &repeat.wakes)?;
            repeat.wakes.die_if_stopped()?;
            return output::write(report);
        }
        let (mut pages, values) = Pages::compile(config)?;
        if self.once {
            pages.keep_only_first();
        }
        let showing = StatusTask::new(pages, values, config, repeat.wakes.waker())?;
        if self.once {
            repeat.run(StatusOnceTask(StatusTask { runs_once: true, ..showing }), context).map(drop)
        } else {
            repeat.run(showing, context).map(drop)
        }
    }
}

struct StatusTask {
    rotation: Rotation,
    readings: Readings,
    /// The overlay that holds what the pages ask of the light, from when they first ask something.
    light: Option<OverlayOwner>,
    /// That overlay from before a reload. It stays until the next is on show, so that a dark display does not flash.
    former_light: Option<OverlayOwner>,
    /// Rows of the pages before a reload, until they have been blanked.
    rows_to_blank: Vec<usize>,
    is_starting: bool,
    runs_once: bool,
}

impl StatusTask {
    fn new(pages: Pages, values: ValueTable, config: &Config, waker: Waker) -> Result<Self> {
        let mut readings = Readings::new(values, config.status.interval, waker)?;
        let rotation = Rotation::new(pages, config, &mut readings);
        Ok(Self {
            rotation,
            readings,
            light: None,
            former_light: None,
            rows_to_blank: Vec::new(),
            is_starting: true,
            runs_once: false,
        })
    }

    /// Draws the current page, with `light`. Returns when it next turns or scrolls.
    fn draw(&mut self, context: &mut Context, light: PageLight) -> Result<Option<Instant>> {
        let mut next = None;
        let mut edit = |screen: &mut Screen| {
            // No service starts during a shutdown, so that announcement was a trial.
            if self.is_starting && !self.runs_once {
                screen.shutdown_until_ms = None;
            }
            if screen.shutdown_until_ms.is_some() {
                return;
            }
            if self.is_starting
                && std::mem::take(&mut screen.backlight.awaits_status)
                && screen.backlight.percent() == 0
            {
                screen.backlight.toggle();
                screen.note_activity();
            }
            let rows = screen.geometry.rows;
            for &row in self.rows_to_blank.iter().filter(|&&row| row < rows) {
                screen.set_row(row, &[]);
            }
            next = self.rotation.draw(screen, &mut self.readings);
        };
        if light == PageLight::default() && self.light.is_none() {
            context.edit(edit)?;
        } else {
            let owner = self.light.get_or_insert_with(|| OverlayOwner::new(false));
            context.show_overlay(owner, Repair::WhenDue, &mut |screen, overlay, _| {
                edit(screen);
                overlay.page_light = Some(light);
            })?;
        }
        remove(self.former_light.take(), context)?;
        self.rotation.log_missing_fields(&mut self.readings);
        self.rows_to_blank.clear();
        self.is_starting = false;
        Ok(next)
    }
}

/// Takes an overlay off the glass, if there is one.
fn remove(owner: Option<OverlayOwner>, context: &mut Context) -> Result<()> {
    if let Some(mut owner) = owner {
        owner.remove(&mut context.display)?;
    }
    Ok(())
}

impl Task for StatusTask {
    fn profile(&self) -> TaskProfile {
        TaskProfile { is_service: true, presses: Presses::Shared, ..TaskProfile::default() }
    }

    fn press(&mut self, event: Event, now: Instant) {
        if !event.is_press() {
            return;
        }
        match event.button {
            Button::Right | Button::Down => self.rotation.turn(Turn::Forwards, now),
            Button::Left | Button::Up => self.rotation.turn(Turn::Back, now),
            Button::Select => {}
        }
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let sample = self.rotation.advance(&mut self.readings, now);
        Ok(Next::earliest([Some(sample), self.draw(context, self.rotation.light(&self.readings))?]))
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        let mut former = Context::of(context.display.config.clone(), &context.options);
        let (pages, values) = context.reload(Pages::compile)?;
        // The overlay's helper knows only the former file, so a new overlay takes its place.
        self.former_light = self.light.take().or(self.former_light.take());
        if !former.display.is_the_same_as(&context.display) {
            // If this fails, the helper removes the overlay.
            let _ = remove(self.former_light.take(), &mut former);
        }
        // Only the rows that the new pages lack are blanked. Some that an earlier reload gave up may be among them.
        let was_used =
            |row: &usize| self.rows_to_blank.contains(row) || self.rotation.pages.rows.contains(row);
        self.rows_to_blank =
            (0..context.geometry().rows).filter(|row| was_used(row) && !pages.rows.contains(row)).collect();
        let config = &context.display.config;
        let reloaded = self.readings.reload(values, config.status.interval);
        self.rotation = Rotation::new(pages, config, &mut self.readings);
        reloaded
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let darkens = context.display.config.status.dark_on_exit;
        context.edit(|screen| {
            if screen.shutdown_until_ms.is_some() {
                return;
            }
            self.rotation.draw_exit_text(screen, &self.readings);
            if darkens && screen.backlight.percent() > 0 {
                screen.backlight.toggle();
                screen.backlight.awaits_status = true;
            }
        })?;
        remove(self.light.take(), context)
    }
}

/// The task of `status --once`. Unlike the service, it fails when the display does.
struct StatusOnceTask(StatusTask);

impl Task for StatusOnceTask {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let StatusTask { rotation, readings, .. } = &mut self.0;
        let sample = rotation.advance(readings, now);
        if !rotation.settle_on_first(readings, now) {
            return Ok(Next::At(sample));
        }
        self.0.draw(context, PageLight::default()).map(|_| Next::Done)
    }
}
