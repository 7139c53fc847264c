//! A command that keeps running, each of whose lines is a new reading.

use std::time::{Duration, Instant};

use anyhow::anyhow;

use super::command::Process;

/// The rest after each read, so that a flood of lines costs little.
const REST: Duration = Duration::from_millis(50);
/// The further rest for each byte of a line that is passed on, which comes to a second for a megabyte.
const REST_PER_BYTE: Duration = Duration::from_micros(1);
/// How often to look whether a silent command has ended, since a child of its may keep the pipe open.
const LOOK_PERIOD: Duration = Duration::from_secs(2);

/// A running stream.
pub struct LineStream {
    pub process: Process,
    pub began: Instant,
    /// The most bytes of a line.
    limit: usize,
    /// The line that has not ended yet; `None` once it has grown too long.
    partial: Option<Vec<u8>>,
    has_printed: bool,
    rests_until: Instant,
}

/// What a stream has done since it was last looked at.
#[derive(Default)]
pub struct StreamNews {
    /// Its newest line. One that is too long is given as soon as it passes the limit.
    pub line: Option<Vec<u8>>,
    /// Why it has ended, if that was a failure.
    pub failure: Option<anyhow::Error>,
    pub has_ended: bool,
}

impl LineStream {
    /// Takes over a process that has just been started.
    pub fn new(process: Process, limit: usize, now: Instant) -> Self {
        process.widen_pipe();
        Self { process, began: now, limit, partial: Some(Vec::new()), has_printed: false, rests_until: now }
    }

    /// Whether its pipes are to be left alone for now.
    pub fn is_resting(&self, now: Instant) -> bool {
        now < self.rests_until
    }

    /// When to look at it, even if no pipe is readable.
    pub fn next_look(&self, now: Instant) -> Instant {
        if self.is_resting(now) { self.rests_until } else { now + LOOK_PERIOD }
    }

    /// Reads what has come.
    pub fn look(&mut self, now: Instant) -> StreamNews {
        if self.is_resting(now) {
            return StreamNews::default();
        }
        let has_ended = self.process.has_ended();
        let was_ending = self.process.is_ending();
        let errors = self.process.errors_read();
        let bytes = self.process.take_output();
        let mut line = self.newest_line(&bytes);
        self.has_printed |= !bytes.is_empty();
        if !bytes.is_empty() || self.process.errors_read() != errors || self.process.is_ending() != was_ending
        {
            let length = line.as_ref().map_or(0, Vec::len);
            self.rests_until = now + REST + REST_PER_BYTE * length as u32;
        }
        let mut failure = None;
        if has_ended {
            match self.process.outcome(self.has_printed) {
                Err(reason) => failure = Some(reason),
                Ok(_) if !self.has_printed => failure = Some(anyhow!("it ended without printing a line")),
                Ok(_) => line = self.partial.take().filter(|rest| !rest.is_empty()).or(line),
            }
        }
        StreamNews { line, failure, has_ended }
    }

    /// Takes in `bytes`, and returns the last line that they end.
    fn newest_line(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let mut parts = bytes.rsplitn(3, |&byte| byte == b'\n');
        let unfinished = parts.next().unwrap_or_default();
        let last = parts.next();
        let earlier = parts.next();
        let mut line = None;
        if let Some(last) = last {
            let start = self.partial.replace(Vec::new());
            line = if earlier.is_some() { Some(Vec::new()) } else { start }
                .map(|start| [&start, last, b"\n"].concat());
        }
        if let Some(partial) = &mut self.partial {
            partial.extend_from_slice(unfinished);
            if unfinished.contains(&b'\r') {
                line = last_redrawn(partial).or(line);
            }
            if partial.len() > self.limit {
                line = self.partial.take();
            }
        }
        line
    }
}

/// The last text in an unfinished line that a carriage return has ended, as in a program's progress output.
/// All that came before that text is dropped from `partial`.
fn last_redrawn(partial: &mut Vec<u8>) -> Option<Vec<u8>> {
    let end = partial.iter().rposition(|&byte| byte == b'\r')?;
    let start = partial[..end].iter().rposition(|&byte| byte == b'\r').map_or(0, |before| before + 1);
    let text = partial[start..end].to_vec();
    partial.drain(..start);
    if text.is_empty() { None } else { Some(text) }
}
