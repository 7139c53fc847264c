//! `status`, which shows pages of live values.

use anyhow::Result;

use crate::cli::{Options, arguments, output};
use crate::config::ConfigPart;
use crate::content::charset;
use crate::content::preview::terminal;
use crate::content::screen::Screen;
use crate::error;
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
    /// Print the result of an expression, or exit 4 if it has none; the display is left alone
    #[arg(long, group = "purpose", value_name = "EXPRESSION", allow_hyphen_values = true, value_parser = arguments::text())]
    get: Option<String>,
    /// Print the result of an expression and each change of it, or -- while it has none; the display is left alone
    #[arg(long, group = "purpose", value_name = "EXPRESSION", allow_hyphen_values = true, value_parser = arguments::text())]
    watch: Option<String>,
    /// Let TEXT stand for the output of the value NAME, which is then not fetched; may be repeated
    #[arg(long, value_name = "NAME=TEXT", value_parser = arguments::parsed(GivenOutput::parse))]
    set: Vec<GivenOutput>,
}

fn after_help() -> String {
    let values: String =
        BUILT_IN.iter().map(|value| format!("  {}: {}\n", value.forms, value.manual)).collect();
    format!(
        "The pages are the configuration's [status] table, which SIGHUP reloads. They can show:\n\n{}\n\
         Examples:\n  lcdctl status\n  lcdctl status --once\n  lcdctl status --list\n  lcdctl status --all --set temp=80\n  \
         lcdctl status --get 'memory > 90'\n  lcdctl status --watch 'memory > 90'",
        values.replace('`', "")
    )
}

impl Status {
    pub fn run(self, options: &Options) -> Result<()> {
        let purpose = self.purpose();
        let context = &mut options.load(if purpose == Purpose::Rotation {
            StatusTask::PARTS
        } else {
            &[ConfigPart::Status]
        })?;
        let event_loop = EventLoop::new()?;
        let config = &context.display.config;
        for warning in &config.warnings {
            tracing::warn!("{warning}");
        }
        let query = self.get.as_deref().or(self.watch.as_deref());
        let runner =
            Runner::new(Program::with_query(config, purpose, &self.set, query)?, event_loop.wakes.waker())?;
        match purpose {
            Purpose::Rotation => event_loop.run(StatusTask::new(runner, self.set), context).map(drop),
            Purpose::FirstPage => event_loop.run(StatusOnceTask(runner), context).map(drop),
            Purpose::EachResult => {
                runner.watch(&event_loop.wakes, output::pipe(), |line| output::write(format!("{line}\n")))?;
                Ok(event_loop.wakes.die_if_stopped()?)
            }
            Purpose::EveryPage | Purpose::EveryValue | Purpose::OneResult => {
                let service = runner.settle(&event_loop.wakes)?;
                event_loop.wakes.die_if_stopped()?;
                match service.result() {
                    Some(Ok(line)) => output::write(line + "\n"),
                    Some(Err(reason)) => {
                        tracing::error!(
                            "`{}` has no value: {reason}",
                            error::excerpt(query.unwrap_or_default())
                        );
                        Err(error::no_choice())
                    }
                    None if self.list => output::write(service.listing()),
                    None => output::write(pictures(&service, context)),
                }
            }
        }
    }

    fn purpose(&self) -> Purpose {
        match self {
            Self { once: true, .. } => Purpose::FirstPage,
            Self { list: true, .. } => Purpose::EveryValue,
            Self { all: true, .. } => Purpose::EveryPage,
            Self { get: Some(_), .. } => Purpose::OneResult,
            Self { watch: Some(_), .. } => Purpose::EachResult,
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
