//! The newest lines of an endless stream, or its pieces one by one, in bounded memory.

use std::collections::VecDeque;

use super::decode::Encoding;
use super::redraw::Redrawn;
use super::{INPUT_LIMIT, clean, double_encoding, lines};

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

    fn clean_lines(&self, encoding: Encoding) -> Vec<String> {
        lines(&self.text(encoding)).map(clean).collect()
    }
}

/// Cuts a stream's bytes into the code units of its encoding.
#[derive(Default)]
struct Units {
    encoding: Option<Encoding>,
    /// Bytes that do not yet make a code unit, or do not yet tell the encoding.
    pending: Vec<u8>,
}

impl Units {
    /// Takes in the next bytes, which may end anywhere, and gives `take` each whole unit.
    fn push(&mut self, bytes: &[u8], mut take: impl FnMut(&[u8], Encoding)) {
        let pending = &mut self.pending;
        pending.extend_from_slice(bytes);
        let may_start_a_mark =
            pending.len() < 4 && pending.first().is_none_or(|byte| matches!(byte, 0 | 0xfe | 0xff));
        if self.encoding.is_some() || !may_start_a_mark {
            let encoding = *self.encoding.get_or_insert_with(|| Encoding::of(pending));
            for unit in pending.chunks_exact(encoding.unit) {
                take(unit, encoding);
            }
            pending.drain(..pending.len() - pending.len() % encoding.unit);
        }
    }

    fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::UTF_8)
    }
}

/// Cuts a stream into pieces that count only once they are whole, such as screenfuls.
pub struct Pieces {
    /// The characters of which each ends a piece.
    ends: &'static [char],
    /// The most lines that are kept of a piece.
    keep: usize,
    units: Units,
    /// The lines of the piece that has not ended yet.
    lines: Vec<RawLine>,
}

impl Pieces {
    pub fn new(ends: &'static [char], keep: usize) -> Self {
        Self { ends, keep, units: Units::default(), lines: vec![RawLine::default()] }
    }

    /// Takes in the next bytes, which may end anywhere. Returns the clean lines of each piece that they end.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Vec<String>> {
        let mut pieces = Vec::new();
        let mut units = std::mem::take(&mut self.units);
        units.push(bytes, |unit, encoding| {
            let count = self.lines.len();
            match (char::from_u32(encoding.value(unit)), self.lines.last_mut()) {
                (Some(c), _) if self.ends.contains(&c) => pieces.push(self.take(encoding)),
                _ if count > self.keep => {}
                (Some('\n'), _) => self.lines.push(RawLine::default()),
                (_, Some(line)) if line.bytes.len() < LINE_LIMIT => line.bytes.extend_from_slice(unit),
                _ => {}
            }
        });
        self.units = units;
        pieces
    }

    /// What has come after the last end, unless it is all blank. Call it when the stream has ended.
    pub fn rest(&mut self) -> Option<Vec<String>> {
        let lines = self.take(self.units.encoding());
        lines.iter().any(|line| !line.trim().is_empty()).then_some(lines)
    }

    fn take(&mut self, encoding: Encoding) -> Vec<String> {
        let raw = std::mem::replace(&mut self.lines, vec![RawLine::default()]);
        raw.iter().flat_map(|line| line.clean_lines(encoding)).take(self.keep).collect()
    }
}

/// One line of a stream, as it came.
pub enum WholeLine {
    Text(String),
    /// It is longer than [`INPUT_LIMIT`], and is dropped.
    TooLong,
}

/// Cuts a stream into lines that are neither cleaned nor shortened, for a reader that parses them.
#[derive(Default)]
pub struct WholeLines {
    units: Units,
    bytes: Vec<u8>,
}

impl WholeLines {
    /// Takes in the next bytes, which may end anywhere. Returns each line that they end, or make too long.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<WholeLine> {
        let mut lines = Vec::new();
        self.units.push(bytes, |unit, encoding| {
            if encoding.value(unit) == u32::from(b'\n') {
                lines.extend(Self::end(&std::mem::take(&mut self.bytes), encoding));
            } else if self.bytes.len() <= INPUT_LIMIT {
                self.bytes.extend_from_slice(unit);
                lines.extend((self.bytes.len() > INPUT_LIMIT).then_some(WholeLine::TooLong));
            }
        });
        lines
    }

    /// The last line, if it has no line break. Call it when the stream has ended.
    pub fn rest(&self) -> Option<WholeLine> {
        if self.bytes.is_empty() { None } else { Self::end(&self.bytes, self.units.encoding()) }
    }

    /// The line that these `bytes` make, unless it has been reported already as too long.
    fn end(bytes: &[u8], encoding: Encoding) -> Option<WholeLine> {
        let text = || encoding.decode(bytes).trim_start_matches('\u{feff}').to_owned();
        (bytes.len() <= INPUT_LIMIT).then(|| WholeLine::Text(text()))
    }
}

/// The last few lines of a stream.
pub struct Tail {
    keep: usize,
    units: Units,
    finished: VecDeque<RawLine>,
    current: RawLine,
}

impl Tail {
    pub fn new(keep: usize) -> Self {
        Self { keep, units: Units::default(), finished: VecDeque::new(), current: RawLine::default() }
    }

    /// Takes in the next bytes, which may end anywhere.
    pub fn push(&mut self, bytes: &[u8]) {
        let mut units = std::mem::take(&mut self.units);
        units.push(bytes, |unit, encoding| self.push_unit(unit, encoding));
        self.units = units;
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
        let mut shown = Vec::new();
        for line in self.finished.iter().chain([&self.current]) {
            shown.extend(line.clean_lines(self.units.encoding()));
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
    fn a_piece_counts_only_when_it_is_whole_wherever_the_reads_end() {
        let text = format!("one\r\nżó\r\nthird\u{c}\nsecond\n\u{c}\u{c}{}\nend", "x".repeat(9000));
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &utf16] {
            for size in [1, 2, 3, 7, usize::MAX] {
                let mut pieces = Pieces::new(&['\u{c}'], 2);
                let whole: Vec<_> = bytes.chunks(size).flat_map(|chunk| pieces.push(chunk)).collect();
                assert_eq!(whole, [&["one", "żó"][..], &["", "second"], &[""]]);
                let rest = pieces.rest().unwrap();
                assert!(rest[0].len() <= LINE_LIMIT && rest[1] == "end");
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
