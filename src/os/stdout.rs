//! Standard output, and what a terminal there can show.

use std::io::{self, Write};

use anyhow::{Context, Result};

/// Writes to standard output and flushes it. It is no failure if the reader has gone, as `head` does.
pub fn write(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(reason) if reason.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Whether the terminal, if there is one, can move its cursor.
pub fn terminal_takes_escapes() -> bool {
    std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Whether the terminal, if there is one, can show colours, and the user has left `NO_COLOR` unset.
pub fn colour_is_allowed() -> bool {
    terminal_takes_escapes() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
