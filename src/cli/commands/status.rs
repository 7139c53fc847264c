//! `status`, which shows pages of live values.

use std::time::Instant;

use anyhow::Result;

use crate::buttons::{Button, Event};
use crate::cli::Context;
use crate::cli::repeat::{Loop, Next, Presses, Task, Traits};
use crate::config::Config;
use crate::os::Waker;
use crate::status::{BUILT_IN, Pages, Readings, Wanted};

/// Show pages of live values, such as address, load and temperature
#[derive(clap::Args)]
#[command(after_help = after_help())]
pub struct Status {
    /// Show the first page once its values are known, and end
    #[arg(long)]
    once: bool,
}

fn after_help() -> String {
    let values: String =
        BUILT_IN.iter().map(|value| format!("  {}: {}\n", value.forms, value.manual)).collect();
    format!(
        "The pages are the configuration's [status] table, which SIGHUP reloads. They can show:\n\n{}\n\
         Examples:\n  lcdctl status\n  lcdctl status --once",
        values.replace('`', "")
    )
}

impl Status {
    /// Shows the pages until it is stopped, or the first one once.
    pub fn run(self, context: Context) -> Result<()> {
        let repeat = Loop::new()?;
        let (mut pages, mut wanted) = Pages::compile(&context.display.config)?;
        if self.once {
            pages.keep_first(&mut wanted);
        }
        let showing = StatusTask::new(pages, wanted, &context.display.config, repeat.wakes.waker())?;
        if self.once {
            repeat.run(StatusOnceTask(showing), context).map(drop)
        } else {
            repeat.run(showing, context).map(drop)
        }
    }
}

struct StatusTask {
    pages: Pages,
    readings: Readings,
    waker: Waker,
    /// Rows of the pages before a reload, until they have been blanked.
    rows_to_blank: Vec<usize>,
    is_starting: bool,
}

impl StatusTask {
    fn new(pages: Pages, wanted: Vec<Wanted>, config: &Config, waker: Waker) -> Result<Self> {
        let readings = Readings::new(wanted, &config.status, waker.clone())?;
        Ok(Self { pages, readings, waker, rows_to_blank: Vec::new(), is_starting: true })
    }

    /// Draws the current page. Returns when it next turns or scrolls.
    fn draw(&mut self, context: &mut Context, now: Instant) -> Result<Option<Instant>> {
        let mut next = None;
        context.edit(|screen| {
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
            next = self.pages.draw(screen, &self.readings, now);
        })?;
        self.rows_to_blank.clear();
        self.is_starting = false;
        Ok(next)
    }
}

impl Task for StatusTask {
    fn traits(&self) -> Traits {
        Traits { is_service: true, presses: Presses::Shared, ..Traits::default() }
    }

    fn press(&mut self, event: Event, now: Instant) {
        match event.button {
            _ if !event.is_press() => {}
            Button::Right | Button::Down => self.pages.turn(1, now),
            Button::Left | Button::Up => self.pages.turn(-1, now),
            Button::Select => {}
        }
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let sample = self.readings.advance(now);
        Ok(Next::At(self.draw(context, now)?.map_or(sample, |turn| turn.min(sample))))
    }

    fn reload(&mut self, context: &mut Context) -> Result<()> {
        let (pages, wanted) = context.reload(Pages::compile)?;
        // Rows that an earlier reload gave up may not have been blanked yet.
        let mut rows_to_blank = [&self.rows_to_blank, &self.pages.rows[..]].concat();
        rows_to_blank.sort_unstable();
        rows_to_blank.dedup();
        *self =
            Self { rows_to_blank, ..Self::new(pages, wanted, &context.display.config, self.waker.clone())? };
        Ok(())
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        let darkens = context.display.config.status.dark_on_exit;
        context.edit(|screen| {
            self.pages.draw_exit_text(screen);
            if darkens && screen.backlight.percent() > 0 {
                screen.backlight.toggle();
                screen.backlight.awaits_status = true;
            }
        })
    }
}

/// The task of `status --once`. Unlike the service, it fails when the display does.
struct StatusOnceTask(StatusTask);

impl Task for StatusOnceTask {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let sample = self.0.readings.advance(now);
        if !self.0.readings.is_complete() {
            return Ok(Next::At(sample));
        }
        self.0.draw(context, now).map(|_| Next::Done)
    }
}
