//! Bytes to characters, whatever saved them. The locale plays no part.

/// Windows-1252 from 0x80 to 0x9F; the rest of it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    /// Bytes in a code unit: UTF-8, UTF-16 or UTF-32.
    pub unit: usize,
    big_endian: bool,
}

impl Encoding {
    pub const UTF_8: Self = Self { unit: 1, big_endian: false };

    /// Goes by the byte-order mark, or else by the zeros that UTF-16 puts beside Latin letters.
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

    pub fn value(self, unit: &[u8]) -> u32 {
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
    }

    /// Under UTF-8, any byte that is not UTF-8 is read as Windows-1252.
    pub fn decode(self, bytes: &[u8]) -> String {
        let values = bytes.chunks_exact(self.unit).map(|unit| self.value(unit));
        match self.unit {
            1 => (bytes.utf8_chunks())
                .flat_map(|chunk| {
                    chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| windows_1252(byte)))
                })
                .collect(),
            2 => char::decode_utf16(values.map(|value| value as u16)).map(|c| c.unwrap_or('?')).collect(),
            _ => values.map(|value| char::from_u32(value).unwrap_or('?')).collect(),
        }
    }
}

fn windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

/// A whole file, without its byte-order mark and with every line ending a line feed.
pub fn decode(bytes: &[u8]) -> String {
    let text = Encoding::of(bytes).decode(bytes);
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}
