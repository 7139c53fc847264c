//! Checks of a call against the display that it is for.

use std::path::Path;

use anyhow::Result;
use rustix::fs::{FileType, Stat, fstat, stat};
use rustix::stdio;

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

/// Fails if the command is a line of `lcdctl pipe`, which must be answered at once. `option` is what makes it wait.
pub fn may_wait(context: &Context, option: &str) -> Result<()> {
    if context.is_piped() {
        let cause = format!("`{option}` waits, and `pipe` takes only commands that return at once");
        return Err(error::usage(cause, "run this command as a process of its own"));
    }
    Ok(())
}

/// Fails if the command is a line of `lcdctl pipe`, and `path` is that pipe's own input or output, or may block.
pub fn may_use_file(context: &Context, path: &Path) -> Result<()> {
    let is_special = |file: Stat| {
        let mut streams = [stdio::stdin(), stdio::stdout()].into_iter().flat_map(fstat);
        !FileType::from_raw_mode(file.st_mode).is_file()
            || streams.any(|stream| (stream.st_dev, stream.st_ino) == (file.st_dev, file.st_ino))
    };
    if context.is_piped() && (path == Path::new("-") || stat(path).is_ok_and(is_special)) {
        let cause =
            format!("a line of `pipe` can use only an ordinary file, which `{}` is not", path.display());
        return Err(error::usage(cause, "name a file, or run this command as a process of its own"));
    }
    Ok(())
}
