//! `number`, which lets the buttons set a number.

use std::time::Duration;

use anyhow::Result;

use super::ask::ask;
use crate::cli::arguments;
use crate::dialog::exact::{Exact, written};
use crate::dialog::{NumberDialog, NumberRange};
use crate::error;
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
    pub fn run(self, context: &mut Context) -> Result<()> {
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
        let range = NumberRange { min, max, step: self.step, start, widest };
        ask(&mut NumberDialog::new(self.title, self.unit, range, self.live), self.timeout, context)
    }
}
