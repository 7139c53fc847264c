//! Checks of a call against the display that it is for.

use anyhow::Result;

use crate::error;
use crate::hardware::light::START_HOLD;
use crate::runtime::Context;

/// Checks the user's row number, and returns it counted from 0.
pub fn row(context: &Context, number: usize) -> Result<usize> {
    index("row", number, context.geometry().rows)
}

/// Checks the user's column number, and returns it counted from 0.
pub fn column(context: &Context, number: usize) -> Result<usize> {
    index("column", number, context.geometry().columns)
}

fn index(what: &str, number: usize, count: usize) -> Result<usize> {
    if (1..=count).contains(&number) {
        return Ok(number - 1);
    }
    let cure = format!("use a {what} from 1 to {count}, or correct `display.{what}s` in the configuration");
    Err(error::usage(format!("the display has no {what} {number}"), cure))
}

/// Warns if no long-running process is there to do the `work` that this call leaves behind.
pub fn warn_if_nothing_runs(context: &Context, work: &str) {
    if !context.display.has_long_running_process().unwrap_or(true) {
        tracing::warn!("nothing is running to {work}\nhelp: {START_HOLD}");
    }
}

/// Warns if some text should scroll, and no process is there to move it.
pub fn warn_if_scrolls_stand_still(context: &Context) {
    if context.display.remembered().is_ok_and(|screen| screen.has_scrolls()) {
        warn_if_nothing_runs(context, "scroll the text, so only its start shows");
    }
}
