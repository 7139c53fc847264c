//! Bytes that are not UTF-8: Windows-1252 in its place, or UTF-8 that was cut inside a character.

/// Windows-1252 from 0x80 to 0x9F; the rest of it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// The character that `byte` stands for in Windows-1252.
pub fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

/// The byte for `c` in Windows-1252, if it has one.
pub fn to_windows_1252(c: char) -> Option<u8> {
    u8::try_from(c).ok().or_else(|| (0x80..=0x9f).find(|&byte| from_windows_1252(byte) == c))
}

/// Decodes a line. Bytes that are not UTF-8 are dropped if every one is the rest of a cut character, and are
/// otherwise read as Windows-1252.
pub fn read_line(line: &[u8]) -> String {
    let valid: String = line.utf8_chunks().map(|chunk| chunk.valid()).collect();
    if valid.len() == line.len() || is_only_cut(line, &valid) {
        return valid;
    }
    let characters = line.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| from_windows_1252(byte)))
    });
    characters.collect()
}

fn is_only_cut(line: &[u8], valid: &str) -> bool {
    let has_length = [2, 3, 4].map(|length| valid.chars().any(|c| c.len_utf8() == length));
    let is_utf8 = has_length.contains(&true);
    let line = line.trim_ascii_end();
    let mut end = 0;
    line.utf8_chunks().all(|chunk| {
        let start = end + chunk.valid().len();
        end = start + chunk.invalid().len();
        let before = chunk.valid().chars().next_back().unwrap_or(' ');
        match *chunk.invalid() {
            [] => true,
            // The end of a character whose start was cut off.
            [0x80..=0xbf] => {
                is_utf8 && line[..start].iter().all(|byte| matches!(byte, 0x80..=0xbf)) && start < 3
            }
            [lead @ 0xc2..=0xf4, ref rest @ ..] => {
                let is_like_the_others = has_length[lead.leading_ones() as usize - 2];
                is_like_the_others || end == line.len() && is_unlikely_last_letter(lead, rest, before)
            }
            _ => false,
        }
    })
}

/// Whether a line would hardly end like this in Windows-1252, as it may in `café`, `PÅ` and `við`.
fn is_unlikely_last_letter(lead: u8, rest: &[u8], before: char) -> bool {
    match lead {
        0xc2 | 0xe2 => true,
        0xc3 | 0xce..=0xd1 => !before.is_uppercase(),
        0xc4 | 0xc5 => before.is_lowercase(),
        0xe3 | 0xef | 0xf0 => !rest.is_empty() || !before.is_alphabetic(),
        _ => false,
    }
}
