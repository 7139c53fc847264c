//! A command that keeps running, and the newest of its lines that counts.

use std::time::{Duration, Instant};

use super::Job;
use super::command::Process;
use crate::os::thread_time;
use crate::status::data::Missing;
use crate::status::data::document::Document;
use crate::status::sources::output;

/// The shortest rest after each read, so that a flood of lines costs little.
const REST: Duration = Duration::from_millis(50);
/// A stream rests this many times as long as its last read took, which keeps it well under a tenth of a core.
const REST_PER_WORK: u32 = 14;
/// How often to look whether a silent command has ended, since a child of its may keep the pipe open.
const LOOK_PERIOD: Duration = Duration::from_secs(2);

/// A running stream.
pub struct LineStream {
    pub process: Process,
    pub began: Instant,
    lines: LineBuffer,
    has_printed: bool,
    rests_until: Instant,
}

/// What a stream has done since it was last looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    NothingThatCounts,
    NewLine,
    Ended,
}

impl LineStream {
    /// Takes over a process that has just been started.
    pub fn new(process: Process, now: Instant) -> Self {
        process.widen_pipe();
        Self { process, began: now, lines: LineBuffer::default(), has_printed: false, rests_until: now }
    }

    /// Whether its pipes are to be left alone for now.
    pub fn is_resting(&self, now: Instant) -> bool {
        now < self.rests_until
    }

    /// When to look at it, even if no pipe is readable.
    pub fn next_look(&self, now: Instant) -> Instant {
        if self.is_resting(now) { self.rests_until } else { now + LOOK_PERIOD }
    }

    /// Reads what has come, and tells `job`.
    pub fn look(&mut self, job: &Job, now: Instant) -> Activity {
        if self.is_resting(now) {
            return Activity::NothingThatCounts;
        }
        let work_began = thread_time();
        let has_ended = self.process.has_ended();
        let before = (self.process.is_ending(), self.process.errors_read());
        let bytes = self.process.take_output();
        self.has_printed |= !bytes.is_empty();
        let has_news = self.lines.push(&bytes, job, now);
        if !bytes.is_empty() || before != (self.process.is_ending(), self.process.errors_read()) {
            self.rests_until =
                Instant::now() + REST.max(thread_time().saturating_sub(work_began) * REST_PER_WORK);
        }
        if !has_ended {
            return if has_news { Activity::NewLine } else { Activity::NothingThatCounts };
        }
        match self.process.outcome(self.has_printed) {
            Err(reason) => _ = job.note(Err(reason), now),
            Ok(_) if !self.has_printed => {
                _ = job.note(Err(Missing::because("it ended without printing a line")), now)
            }
            Ok(_) if self.lines.partial.is_empty() => {}
            Ok(_) => _ = self.lines.push(b"\n", job, now),
        }
        Activity::Ended
    }
}

/// Cuts a stream's bytes into lines. A lone CR ends one too, as in a program's progress output.
#[derive(Default)]
struct LineBuffer {
    /// The line that has not ended yet.
    partial: Vec<u8>,
    /// That line has grown too long, and the rest of it is dropped.
    is_overlong: bool,
    /// The last byte was a CR, so an LF after it is no blank line.
    is_after_cr: bool,
}

impl LineBuffer {
    /// Takes in `bytes`, and gives `job` the newest line that counts. Returns whether there was one.
    fn push(&mut self, mut bytes: &[u8], job: &Job, now: Instant) -> bool {
        let is_ending = |byte: &u8| matches!(byte, b'\n' | b'\r');
        if self.is_overlong {
            let Some(end) = bytes.iter().position(is_ending) else { return false };
            (self.is_overlong, self.is_after_cr) = (false, bytes[end] == b'\r');
            bytes = &bytes[end + 1..];
        }
        let Some(&last) = bytes.last() else { return false };
        if std::mem::replace(&mut self.is_after_cr, last == b'\r') {
            bytes = bytes.strip_prefix(b"\n").unwrap_or(bytes);
        }
        let (ended, unended) = bytes.split_at(bytes.iter().rposition(is_ending).map_or(0, |end| end + 1));
        let mut has_news = false;
        if !ended.is_empty() {
            let mut whole = std::mem::take(&mut self.partial);
            whole.extend_from_slice(ended);
            has_news = offer_newest(&whole, job, now);
        }
        self.partial.extend_from_slice(unended);
        if self.partial.len() > job.source.limit() {
            self.is_overlong = true;
            has_news |= offer(&std::mem::take(&mut self.partial), job, now);
        }
        has_news
    }
}

/// Offers the lines of `whole` from the last to the first, until one counts.
fn offer_newest(whole: &[u8], job: &Job, now: Instant) -> bool {
    whole.split_inclusive(|&byte| byte == b'\n').rev().any(|line| {
        let text = line.strip_suffix(b"\n").unwrap_or(line);
        let mut redrawn = text.rsplit(|&byte| byte == b'\r').filter(|part| !part.is_empty()).peekable();
        if redrawn.peek().is_none() && line.ends_with(b"\n") {
            return offer(b"", job, now);
        }
        redrawn.any(|part| offer(part, job, now))
    })
}

/// Gives `line` to `job` if it counts. Every line of a plain stream does, and of any other those that match and parse.
fn offer(line: &[u8], job: &Job, now: Instant) -> bool {
    let Some(user) = job.source.user() else { return false };
    if job.source.is_picked_out() && line.trim_ascii().is_empty() {
        return false;
    }
    let limit = job.source.limit();
    let picked =
        if line.len() > limit { Err(output::too_long(limit)) } else { output::pick_out(&user.recipe, line) };
    match picked.map(|found| Ok(Document { whole: output::scaled(found.whole, &user.recipe)?, ..found })) {
        Err(reason) if job.source.is_picked_out() => {
            job.note_stray_line(reason);
            return false;
        }
        Err(reason) | Ok(Err(reason)) => job.note_unusable(reason),
        Ok(Ok(reading)) => _ = job.note(Ok(reading), now),
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::status::sources::fetch::job::tests::{job, shown};

    /// The value after `output`, which must not depend on where the reads cut it.
    fn value_after(keys: &str, output: &str) -> String {
        let values = [1, 2, 3, 7, usize::MAX].map(|size| {
            let (job, now) = (job(&format!("command = 'x', stream = true, {keys}")), Instant::now());
            let mut lines = LineBuffer::default();
            for bytes in output.as_bytes().chunks(size) {
                lines.push(bytes, &job, now);
            }
            shown(&job, now)
        });
        assert!(values.iter().all(|value| *value == values[0]), "{output:?}: {values:?}");
        values[0].clone()
    }

    #[test]
    fn the_newest_line_that_counts_is_the_value() {
        const PLAIN: &str = "timeout = '1s'";
        const TEMP: &str = r"pattern = 'temp (\S+)'";
        for (keys, output, wanted) in [
            (PLAIN, "a\r\nb\r\nunended", "b"),
            (PLAIN, "playing\n\n", ""),
            (PLAIN, "\r10%\r20%\r", "20%"),
            (TEMP, "temp 20\ntemp 90\nhum 40\n\n", "90"),
            (TEMP, "temp 90\rhum 40\r\n\u{1b}[1mwind\u{1b}[0m\n", "90"),
            ("parse = 'json'", "90\n\nnull\n{\"t\": \nReconnecting\n", "90"),
            (
                &format!("{TEMP}, scale = 2"),
                "temp 45\ntemp N/A\n",
                "(`N/A` does not hold exactly one plain number\nhelp: pick the number out with `pattern`)",
            ),
        ] {
            assert_eq!(value_after(keys, output), wanted);
        }
    }
}
