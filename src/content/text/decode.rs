//! Bytes to characters, whatever saved them. The locale plays no part.

use super::{double_encoding, windows_1252};

/// One of Unicode's encodings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    /// Bytes in a code unit: UTF-8, UTF-16 or UTF-32.
    pub unit: usize,
    big_endian: bool,
}

impl Encoding {
    /// The encoding of text that has no mark of another.
    pub const UTF_8: Self = Self { unit: 1, big_endian: false };

    /// Finds the encoding by the byte-order mark, or else by the zeros that UTF-16 puts beside Latin
    /// letters.
    pub fn of(start: &[u8]) -> Self {
        let start = &start[..start.len().min(256)];
        let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let mostly_zeros = |parity: usize| {
            start.len() >= 4 && zeros(parity) * 4 > start.len() && zeros(1 - parity) * 8 < start.len()
        };
        let (unit, big_endian) = match start {
            [0xff, 0xfe, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] => (4, true),
            [0xff, 0xfe, ..] => (2, false),
            [0xfe, 0xff, ..] => (2, true),
            _ if mostly_zeros(1) => (2, false),
            _ if mostly_zeros(0) => (2, true),
            _ => (1, false),
        };
        Self { unit, big_endian }
    }

    /// The number that the bytes of one code unit make.
    pub fn value(self, unit: &[u8]) -> u32 {
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
    }

    /// Decodes `bytes`. Under UTF-8, any byte that is not UTF-8 is read as Windows-1252.
    pub fn decode(self, bytes: &[u8]) -> String {
        if let (1, Ok(text)) = (self.unit, std::str::from_utf8(bytes)) {
            return text.to_owned();
        }
        let values = bytes.chunks_exact(self.unit).map(|unit| self.value(unit));
        match self.unit {
            1 => bytes.split_inclusive(|&byte| byte == b'\n').map(windows_1252::read_line).collect(),
            2 => char::decode_utf16(values.map(|value| value as u16)).map(|c| c.unwrap_or('?')).collect(),
            _ => values.map(|value| char::from_u32(value).unwrap_or('?')).collect(),
        }
    }
}

/// Decodes a whole file, without its byte-order mark and with every line ending a line feed.
pub fn decode(bytes: &[u8]) -> String {
    let text = without_mark(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Decodes what a program wrote. A lone CR is a line break only if there is no line feed; otherwise it
/// redraws its line.
pub fn decode_output(bytes: &[u8]) -> String {
    let text = without_mark(bytes);
    let text = if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") };
    double_encoding::undo(&text)
}

/// Decodes an argument. A CR in one is the rest of some line ending, and is dropped.
pub fn decode_argument(bytes: &[u8]) -> String {
    let bytes: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
    double_encoding::undo(&Encoding::UTF_8.decode(&bytes))
}

fn without_mark(bytes: &[u8]) -> String {
    Encoding::of(bytes).decode(bytes).trim_start_matches('\u{feff}').to_owned()
}
