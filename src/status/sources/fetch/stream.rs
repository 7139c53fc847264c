//! A command that keeps running, and the newest of its lines that counts.

use std::time::{Duration, Instant};

use super::command::Process;
use crate::os::thread_time;
use crate::status::data::Missing;
use crate::status::data::document::Document;
use crate::status::sources::source::{Source, StreamLine};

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
#[derive(Default)]
pub struct StreamNews {
    /// The newest line that counts.
    pub line: Option<Result<Document, Missing>>,
    /// Why some line did not count.
    pub stray_line: Option<Missing>,
    /// How it has ended, if it has.
    pub end: Option<Result<(), Missing>>,
}

impl StreamNews {
    /// Takes `line` if it counts, and returns whether it does.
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

    /// Reads what has come.
    pub fn look(&mut self, source: &Source, now: Instant) -> StreamNews {
        let mut news = StreamNews::default();
        if self.is_resting(now) {
            return news;
        }
        let work_began = thread_time();
        let has_ended = self.process.has_ended();
        let before = (self.process.is_ending(), self.process.errors_read());
        let bytes = self.process.take_output();
        self.has_printed |= !bytes.is_empty();
        self.lines.push(&bytes, source, &mut news);
        if !bytes.is_empty() || before != (self.process.is_ending(), self.process.errors_read()) {
            self.rests_until =
                Instant::now() + REST.max(thread_time().saturating_sub(work_began) * REST_PER_WORK);
        }
        if !has_ended {
            return news;
        }
        let end = match self.process.outcome(self.has_printed) {
            Ok(_) if !self.has_printed => Err(Missing::because("it ended without printing a line")),
            outcome => outcome.map(drop),
        };
        if end.is_ok() && !self.lines.partial.is_empty() {
            self.lines.push(b"\n", source, &mut news);
        }
        StreamNews { end: Some(end), ..news }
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
    /// Takes in `bytes`, and notes in `news` the newest line that counts.
    fn push(&mut self, mut bytes: &[u8], source: &Source, news: &mut StreamNews) {
        let is_ending = |byte: &u8| matches!(byte, b'\n' | b'\r');
        if self.is_overlong {
            let Some(end) = bytes.iter().position(is_ending) else { return };
            (self.is_overlong, self.is_after_cr) = (false, bytes[end] == b'\r');
            bytes = &bytes[end + 1..];
        }
        let Some(&last) = bytes.last() else { return };
        if std::mem::replace(&mut self.is_after_cr, last == b'\r') {
            bytes = bytes.strip_prefix(b"\n").unwrap_or(bytes);
        }
        let (ended, unended) = bytes.split_at(bytes.iter().rposition(is_ending).map_or(0, |end| end + 1));
        if !ended.is_empty() {
            let mut whole = std::mem::take(&mut self.partial);
            whole.extend_from_slice(ended);
            news.offer_newest(&whole, source);
        }
        self.partial.extend_from_slice(unended);
        if self.partial.len() > source.limit() {
            self.is_overlong = true;
            news.offer(&std::mem::take(&mut self.partial), source);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;

    /// The value after `output`, which must not depend on where the reads cut it.
    fn value_after(keys: &str, output: &str) -> String {
        let text = format!(
            "display = {{ columns = 16, rows = 2 }}\nstatus.values.v = {{ command = 'x', stream = true, {keys} }}"
        );
        let source = Source::User(Config::parse("test", &text, true).unwrap().status.values[0].value.clone());
        let values = [1, 2, 3, 7, usize::MAX].map(|size| {
            let (mut lines, mut news) = (LineBuffer::default(), StreamNews::default());
            for bytes in output.as_bytes().chunks(size) {
                lines.push(bytes, &source, &mut news);
            }
            news.line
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
