//! `status`, which shows pages of live values.

use anyhow::Result;

use crate::cli::{Options, arguments, output};
use crate::config::ConfigPart;
use crate::content::charset;
use crate::content::preview::terminal;
use crate::content::screen::Screen;
use crate::hd44780::Frame;
use crate::runtime::{Context, EventLoop};
use crate::status::{BUILT_IN, GivenOutput, Program, Purpose, Runner, Service, StatusOnceTask, StatusTask};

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
    pub fn run(self, options: &Options) -> Result<()> {
        let purpose = self.purpose();
        let context = options.load(if purpose == Purpose::Rotation {
            StatusTask::PARTS
        } else {
            &[ConfigPart::Status]
        })?;
        let event_loop = EventLoop::new()?;
        let config = &context.display.config;
        for warning in &config.warnings {
            tracing::warn!("{warning}");
        }
        let runner = Runner::new(Program::compile(config, purpose, &self.set)?, event_loop.wakes.waker())?;
        match purpose {
            Purpose::Rotation => event_loop.run(StatusTask::new(runner, self.set), context).map(drop),
            Purpose::FirstPage => event_loop.run(StatusOnceTask(runner), context).map(drop),
            Purpose::EveryPage | Purpose::EveryValue => {
                let service = runner.settle(&event_loop.wakes)?;
                event_loop.wakes.die_if_stopped()?;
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
        blank.text.glyphs = remembered.text.glyphs;
    }
    let pictures = service.previews(&blank).into_iter().map(|preview| {
        let frame = charset::frame(&preview.screen, context.rom(), &Frame::cleared(&blank.geometry()));
        let picture =
            terminal::boxed(&context.display.picture(&frame, &preview.screen), output::wants_colour());
        format!("{}\n{picture}{}", preview.heading, preview.notes)
    });
    pictures.collect::<Vec<_>>().join("\n")
}
