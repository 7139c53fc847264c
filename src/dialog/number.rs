//! `number`, which lets the buttons set a number.

use std::time::Duration;

use anyhow::Result;

use super::exact::{Exact, written};
use super::layout::{self as dialog, DialogRows, NumberView};
use super::open::{Dialog, DialogPress, Progress, ask};
use crate::cli::arguments;
use crate::content::charset::Speller;
use crate::content::screen::scroll::Scroller;
use crate::content::screen::{Cell, LINE_LIMIT, graphics};
use crate::content::text;
use crate::error;
use crate::hd44780::Geometry;
use crate::key::Button;
use crate::runtime::Context;

/// Let the buttons set a number, and print it
#[derive(clap::Args)]
#[command(after_help = "Up raises it and down lowers it, select prints it, and left exits 4.

Examples:
  lcdctl number --title Volume --unit % --step 5 --default 40
  lcdctl number --title Heating --min 5 --max 25 --step 0.5 --timeout 30s")]
pub struct NumberCommand {
    /// Show this beside or above it, if the display has more than one row
    #[arg(long, value_name = "TEXT", value_parser = arguments::text())]
    title: Option<String>,
    /// The lowest value
    #[arg(long, value_name = "N", default_value = "0", value_parser = arguments::parsed(Exact::parse))]
    min: Exact,
    /// The highest value
    #[arg(long, value_name = "N", default_value = "100", value_parser = arguments::parsed(Exact::parse))]
    max: Exact,
    /// The change for one press; the number is printed with as many decimals
    #[arg(long, value_name = "N", default_value = "1", value_parser = arguments::parsed(Exact::parse))]
    step: Exact,
    /// Start here [default: --min]
    #[arg(long, value_name = "N", value_parser = arguments::parsed(Exact::parse))]
    default: Option<Exact>,
    /// Show this after the number
    #[arg(long, value_name = "TEXT", value_parser = arguments::text())]
    unit: Option<String>,
    /// Exit 4 when there has been no press for this long
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    timeout: Option<Duration>,
    /// Also print each change, and the starting value again if it is cancelled
    #[arg(long)]
    live: bool,
}

impl NumberCommand {
    pub fn run(self, context: Context) -> Result<()> {
        let min = self.min.billionths;
        let max = self.max.billionths;
        let step = self.step.billionths;
        if min >= max {
            return Err(error::usage("--min is not below --max", "give a range such as `--min 0 --max 10`"));
        }
        if step <= 0 || step > max - min {
            return Err(error::usage(
                "--step is not above 0, or is longer than the range",
                "give a step that fits between --min and --max",
            ));
        }
        let wanted = self.default.unwrap_or(self.min).billionths;
        let start = wanted.clamp(min, max);
        let show = |billionths: i128| written(billionths, self.step.decimals);
        if start != wanted {
            tracing::warn!("--default is outside the range, so the number starts at {}", show(start));
        }
        // Every value is one of these three plus some steps, so none has more decimals than they do.
        let decimals_of = |value: i128| show(value).split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let decimals = decimals_of(min).max(decimals_of(max)).max(decimals_of(start));
        let widest = written(min, decimals).len().max(written(max, decimals).len());
        if widest > context.geometry().columns {
            let cause = format!(
                "the number needs {widest} columns, and the display has {}",
                context.geometry().columns
            );
            return Err(error::usage(cause, "use a narrower range, fewer decimals or a larger unit"));
        }
        let timeout = self.timeout;
        ask(
            &mut NumberDialog { options: self, start, value: start, widest, to_print: String::new() },
            timeout,
            context,
        )
    }
}

struct NumberDialog {
    options: NumberCommand,
    /// The value at the start, in billionths.
    start: i128,
    value: i128,
    widest: usize,
    to_print: String,
}

impl NumberDialog {
    fn print(&mut self, value: i128) {
        self.to_print += &(written(value, self.options.step.decimals) + "\n");
    }
}

impl Dialog for NumberDialog {
    fn draw(&mut self, glass: Geometry, speller: Speller, scroller: Scroller) -> DialogRows {
        let NumberCommand { title, unit, min, max, step, .. } = &self.options;
        let spell = |text: &Option<String>| {
            speller.text(&text::one_line(text.as_deref().unwrap_or_default()), LINE_LIMIT)
        };
        let number = Cell::from_text(&written(self.value, step.decimals));
        let mut unit = spell(unit);
        // A unit that starts with a digit would pass for a part of the number.
        if matches!(unit.first(), Some(Cell::Char('0'..='9'))) {
            unit.insert(0, Cell::BLANK);
        }
        let share = (self.value - min.billionths) as f64 / (max.billionths - min.billionths) as f64;
        let view = NumberView { title: spell(title), number, unit, widest: self.widest };
        dialog::number(glass, view, scroller, |width| speller.text(&graphics::bar(share, width), width))
    }

    fn press(&mut self, press: DialogPress) -> Progress {
        let min = self.options.min.billionths;
        let max = self.options.max.billionths;
        let step = self.options.step.billionths;
        if press.chooses {
            return Progress::Accepted;
        }
        let raises = match press.button {
            Button::Left => return Progress::Declined,
            Button::Select | Button::Right => return Progress::Open,
            // A knob that is turned clockwise moves down a menu, and is expected to raise a number.
            Button::Up => !press.is_click,
            Button::Down => press.is_click,
        };
        let (end, other_end, change) = if raises { (max, min, step) } else { (min, max, -step) };
        let next = if press.goes_round && self.value == end {
            other_end
        } else {
            (self.value + change).clamp(min, max)
        };
        if next != self.value && self.options.live {
            self.print(next);
        }
        self.value = next;
        Progress::Open
    }

    fn end(&mut self, progress: Progress) {
        if progress == Progress::Accepted {
            self.print(self.value);
        } else if self.options.live {
            self.print(self.start);
        }
    }

    fn take_output(&mut self) -> String {
        std::mem::take(&mut self.to_print)
    }
}
