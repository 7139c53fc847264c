//! Reads a command that keeps running, and finds its newest line that counts: see [`Source::interpret_line`].

use std::time::{Duration, Instant};

use super::command::Process;
use crate::os::thread_time;
use crate::status::data::Missing;
use crate::status::data::document::Document;
use crate::status::sources::source::{Source, StreamLine};

/// The shortest pause after each read, so that a flood of lines costs little processor time.
const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
/// A pause lasts this many times the last read's processor time, which keeps a stream under a tenth of a core.
const PAUSE_PER_WORK: u32 = 14;
/// How often to check whether a silent command has exited. Its child may hold the pipe open, delaying end of file.
const IDLE_POLL_PERIOD: Duration = Duration::from_secs(2);

pub struct LineStream {
    pub process: Process,
    pub began: Instant,
    lines: LineBuffer,
    pub has_printed: bool,
    paused_until: Instant,
}

/// What a stream has done since the last poll.
#[derive(Default)]
pub struct StreamUpdate {
    /// The newest line that counts.
    pub line: Option<Result<Document, Missing>>,
    /// Why a line was skipped, if one did not match or parse.
    pub stray_line: Option<Missing>,
    /// The command's success or failure, once it has exited.
    pub end: Option<Result<(), Missing>>,
}

impl StreamUpdate {
    /// Records `line` as the value or as a stray line, and returns whether it counts.
    fn offer(&mut self, line: &[u8], source: &Source) -> bool {
        match source.interpret_line(line) {
            StreamLine::Counts(result) => {
                self.line = Some(result);
                return true;
            }
            StreamLine::Stray(reason) => self.stray_line = Some(reason),
            StreamLine::Blank => {}
        }
        false
    }

    /// Offers the lines of `whole` from the last to the first, until one counts.
    fn offer_newest(&mut self, whole: &[u8], source: &Source) {
        for line in whole.split_inclusive(|&byte| byte == b'\n').rev() {
            let text = line.strip_suffix(b"\n").unwrap_or(line);
            let mut redrawn = text.rsplit(|&byte| byte == b'\r').filter(|part| !part.is_empty()).peekable();
            let counts = if redrawn.peek().is_none() && line.ends_with(b"\n") {
                self.offer(b"", source)
            } else {
                redrawn.any(|part| self.offer(part, source))
            };
            if counts {
                return;
            }
        }
    }
}

impl LineStream {
    pub fn new(process: Process, now: Instant) -> Self {
        process.widen_pipe();
        Self { process, began: now, lines: LineBuffer::default(), has_printed: false, paused_until: now }
    }

    pub fn is_paused(&self, now: Instant) -> bool {
        now < self.paused_until
    }

    /// When to poll the stream, even if no pipe is readable.
    pub fn next_poll(&self, now: Instant) -> Instant {
        if self.is_paused(now) { self.paused_until } else { now + IDLE_POLL_PERIOD }
    }

    /// Reads the available output without blocking, unless the stream is paused.
    pub fn poll(&mut self, source: &Source, now: Instant) -> StreamUpdate {
        let mut update = StreamUpdate::default();
        if self.is_paused(now) {
            return update;
        }
        let work_began = thread_time();
        let has_ended = self.process.has_ended();
        let before = (self.process.has_closed_output(), self.process.errors_read());
        let bytes = self.process.take_output();
        self.has_printed |= !bytes.is_empty();
        self.lines.push(&bytes, source, &mut update);
        if !bytes.is_empty() || before != (self.process.has_closed_output(), self.process.errors_read()) {
            self.paused_until = Instant::now()
                + SHORTEST_PAUSE.max(thread_time().saturating_sub(work_began) * PAUSE_PER_WORK);
        }
        if !has_ended {
            return update;
        }
        let end = match self.process.reap(self.has_printed) {
            Ok(_) if !self.has_printed => Err(Missing::because("it ended without printing a line")),
            outcome => outcome.map(drop),
        };
        if end.is_ok() && !self.lines.partial.is_empty() {
            self.lines.push(b"\n", source, &mut update);
        }
        StreamUpdate { end: Some(end), ..update }
    }
}

/// Cuts a stream's bytes into lines. A lone CR ends one too, as in a program's progress output.
#[derive(Default)]
struct LineBuffer {
    /// The line that has not ended yet.
    partial: Vec<u8>,
    /// The current line is past the limit, so the rest of it is dropped.
    is_overlong: bool,
    /// The last byte was a CR, so an LF after it is no blank line.
    is_after_cr: bool,
}

impl LineBuffer {
    /// Appends `bytes`, and records in `update` the newest complete line that counts.
    fn push(&mut self, mut bytes: &[u8], source: &Source, update: &mut StreamUpdate) {
        let is_line_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        if self.is_overlong {
            let Some(end) = bytes.iter().position(is_line_break) else { return };
            (self.is_overlong, self.is_after_cr) = (false, bytes[end] == b'\r');
            bytes = &bytes[end + 1..];
        }
        let Some(&last) = bytes.last() else { return };
        if std::mem::replace(&mut self.is_after_cr, last == b'\r') {
            bytes = bytes.strip_prefix(b"\n").unwrap_or(bytes);
        }
        let (ended, unended) = bytes.split_at(bytes.iter().rposition(is_line_break).map_or(0, |end| end + 1));
        if !ended.is_empty() {
            let mut whole = std::mem::take(&mut self.partial);
            whole.extend_from_slice(ended);
            update.offer_newest(&whole, source);
        }
        self.partial.extend_from_slice(unended);
        if self.partial.len() > source.limit() {
            self.is_overlong = true;
            update.offer(&std::mem::take(&mut self.partial), source);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;

    /// The value after `output`, which must not depend on how the reads split the bytes.
    fn value_after(keys: &str, output: &str) -> String {
        let text = format!(
            "display = {{ columns = 16, rows = 2 }}\nstatus.values.v = {{ command = 'x', stream = true, {keys} }}"
        );
        let source = Source::User(Config::parse("test", &text, true).unwrap().status.values[0].value.clone());
        let values = [1, 2, 3, 7, usize::MAX].map(|size| {
            let (mut lines, mut update) = (LineBuffer::default(), StreamUpdate::default());
            for bytes in output.as_bytes().chunks(size) {
                lines.push(bytes, &source, &mut update);
            }
            update
                .line
                .unwrap()
                .and_then(|line| line.whole.shown())
                .unwrap_or_else(|reason| format!("({reason})"))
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
