//! Removes what is not meant to be seen, and puts the rest in one normal form.

use unicode_normalization::UnicodeNormalization;

use super::redraw::Redrawn;

const LINE_BREAKS: [char; 4] = ['\n', '\u{85}', '\u{2028}', '\u{2029}'];

/// Splits at line feeds and at Unicode's other line breaks. `"a\n"` is two lines.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(LINE_BREAKS)
}

/// One line as a terminal would leave it, in NFC, with no invisible characters or controls other than tab.
pub fn clean(line: &str) -> String {
    if line.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return line.to_owned();
    }
    // It is normalised before, so that a backspace takes a letter with its accent, and again after, since an
    // escape may have parted them.
    normalised(&Redrawn::of(&normalised(line)).text())
}

/// A whole text as one clean line, with a space for each line break.
pub fn one_line(text: &str) -> String {
    lines(text.trim_end_matches('\n')).map(clean).collect::<Vec<_>>().join(" ")
}

fn normalised(text: &str) -> String {
    // Stream-safe text keeps normalisation linear on endless runs of accents.
    text.chars().filter(|&c| !is_invisible(c)).stream_safe().nfc().collect()
}

/// Whether `c` takes no room and can be dropped. The zero-width joiner stays, since it keeps an emoji
/// sequence together as one grapheme.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180f}' | '\u{200b}' | '\u{200c}' | '\u{200e}' | '\u{200f}'
        | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
        | '\u{e0000}'..='\u{e0fff}')
}
