//! UTF-8 that is not sound: Windows-1252 in its place, cut by bytes, or encoded twice.

/// Windows-1252 from 0x80 to 0x9F; the rest of it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

fn to_windows_1252(c: char) -> Option<u8> {
    u8::try_from(c).ok().or_else(|| (0x80..=0x9f).find(|&byte| from_windows_1252(byte) == c))
}

/// Bytes that are not UTF-8 are dropped if every one is the rest of a cut character, and else are Windows-1252.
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
        0xc3..=0xc5 | 0xce..=0xd1 => !before.is_uppercase(),
        0xe3 | 0xef | 0xf0 => !rest.is_empty() || !before.is_alphabetic(),
        _ => false,
    }
}

/// Turns `CafÃ©` back into `Café`, in each line that as a whole becomes valid UTF-8.
pub fn undo_second_encoding(text: &str) -> String {
    let repair = |line: &str| match undone(line) {
        Some(once) => undone(&once).unwrap_or(once),
        None => line.to_owned(),
    };
    text.split_inclusive('\n').map(repair).collect()
}

fn undone(line: &str) -> Option<String> {
    if line.is_ascii() {
        return None;
    }
    let bytes: Vec<u8> = line.chars().map(to_windows_1252).collect::<Option<_>>()?;
    let characters: Vec<char> = std::str::from_utf8(&bytes).ok()?.chars().collect();
    // `CAFÉ…` and `2×½` are valid too, by chance. They give a rare character in the middle of ASCII.
    let is_plausible = |index: usize| {
        let touches_ascii =
            characters[index.saturating_sub(1)..].iter().take(3).any(char::is_ascii_alphanumeric);
        match characters[index] {
            '\0'..='\u{7f}' => false,
            '\u{80}'..='\u{17f}' | 'ơ' | 'ư' | 'Ș'..='ț' | 'ə' | '\u{1e00}'..='\u{2bff}' | '\u{feff}'.. => {
                true
            }
            c => c.is_alphabetic() && !touches_ascii,
        }
    };
    (0..characters.len()).any(is_plausible).then(|| characters.iter().collect())
}
