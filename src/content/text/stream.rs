//! The newest lines of an endless stream, in bounded memory.

use std::collections::VecDeque;

use super::decode::Encoding;
use super::redraw::Redrawn;
use super::{clean, double_encoding, lines};

/// Bytes kept of each line; the rest of it is dropped.
const LINE_LIMIT: usize = 4096;
/// Characters kept of a line that has redrawn itself for longer than that.
const REDRAWN_LIMIT: usize = 1024;
const ESCAPE: u32 = 0x1b;

#[derive(Default)]
struct RawLine {
    /// Text that stands for all that came before `bytes`.
    start: String,
    bytes: Vec<u8>,
}

impl RawLine {
    fn text(&self, encoding: Encoding) -> String {
        self.start.clone() + &double_encoding::undo(&encoding.decode(&self.bytes))
    }
}

/// The last few lines of a stream.
pub struct Tail {
    keep: usize,
    encoding: Option<Encoding>,
    /// Bytes that do not yet make a code unit, or do not yet tell the encoding.
    pending: Vec<u8>,
    finished: VecDeque<RawLine>,
    current: RawLine,
}

impl Tail {
    pub fn new(keep: usize) -> Self {
        Self {
            keep,
            encoding: None,
            pending: Vec::new(),
            finished: VecDeque::new(),
            current: RawLine::default(),
        }
    }

    /// Takes in the next bytes, which may end anywhere.
    pub fn push(&mut self, bytes: &[u8]) {
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend_from_slice(bytes);
        let may_start_a_mark =
            pending.len() < 4 && pending.first().is_none_or(|byte| matches!(byte, 0 | 0xfe | 0xff));
        if self.encoding.is_some() || !may_start_a_mark {
            let encoding = *self.encoding.get_or_insert_with(|| Encoding::of(&pending));
            for unit in pending.chunks_exact(encoding.unit) {
                self.push_unit(unit, encoding);
            }
            pending.drain(..pending.len() - pending.len() % encoding.unit);
        }
        self.pending = pending;
    }

    fn push_unit(&mut self, unit: &[u8], encoding: Encoding) {
        match encoding.value(unit) {
            0x0a => {
                // The oldest line's buffer is used again, so a flood allocates nothing.
                let spare = if self.finished.len() >= self.keep { self.finished.pop_front() } else { None };
                self.finished.push_back(std::mem::replace(&mut self.current, spare.unwrap_or_default()));
                self.current.start.clear();
                return self.current.bytes.clear();
            }
            // A progress line can redraw itself for ever, so what it has drawn so far replaces its bytes.
            0x08 | 0x0d | ESCAPE if self.current.bytes.len() >= LINE_LIMIT / 2 => {
                self.current.start = Redrawn::of(&self.current.text(encoding)).shortened(REDRAWN_LIMIT);
                self.current.bytes.clear();
            }
            _ => {}
        }
        if self.current.bytes.len() < LINE_LIMIT {
            self.current.bytes.extend_from_slice(unit);
        }
    }

    /// Clean lines, oldest first. The last may be unfinished.
    pub fn lines(&self) -> Vec<String> {
        let encoding = self.encoding.unwrap_or(Encoding::UTF_8);
        let mut shown = Vec::new();
        for line in self.finished.iter().chain([&self.current]) {
            shown.extend(lines(&line.text(encoding)).map(clean));
        }
        if shown.last().is_some_and(String::is_empty) {
            shown.pop();
        }
        shown.split_off(shown.len().saturating_sub(self.keep))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_reads_end_makes_no_difference() {
        let text = "old\r\n10%\r20%\r\nzażółć\nlast";
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &utf16] {
            for size in 1..8 {
                let mut tail = Tail::new(3);
                for chunk in bytes.chunks(size) {
                    tail.push(chunk);
                }
                assert_eq!(tail.lines(), ["20%", "zażółć", "last"]);
            }
        }
    }

    #[test]
    fn a_line_is_bounded() {
        let mut tail = Tail::new(1);
        tail.push(&[b'x'; 100_000]);
        assert_eq!(tail.lines()[0].len(), LINE_LIMIT);
    }
}
