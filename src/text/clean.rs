//! Removes what is not meant to be seen, and puts the rest in one normal form.

use anstyle_parse::{DefaultCharAccumulator, Parser, Perform};
use unicode_normalization::UnicodeNormalization;

/// Splits at CRLF, at a lone CR and at Unicode's other line breaks. `"a\n"` is two lines.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let is_break =
            |&(_, c): &(usize, char)| matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
        let Some((end, c)) = text.char_indices().find(is_break) else { return Some(text) };
        rest = Some(text[end..].strip_prefix("\r\n").unwrap_or(&text[end + c.len_utf8()..]));
        Some(&text[..end])
    })
}

/// One line in NFC, with no terminal escapes, invisible characters or controls other than tab.
pub fn clean(line: &str) -> String {
    let mut parser = Parser::<DefaultCharAccumulator>::new();
    let mut printed = Printed(String::new());
    // U+009B is the one-character form of ESC [.
    for byte in line.replace('\u{9b}', "\x1b[").bytes() {
        parser.advance(&mut printed, byte);
    }
    // Stream-safe text keeps normalisation linear on endless runs of accents.
    printed.0.chars().filter(|&c| !is_invisible(c)).stream_safe().nfc().collect()
}

struct Printed(String);

impl Perform for Printed {
    fn print(&mut self, c: char) {
        if !c.is_control() {
            self.0.push(c);
        }
    }

    fn execute(&mut self, control: u8) {
        if control == b'\t' {
            self.0.push('\t');
        }
    }
}

/// The zero-width joiner is not here: it keeps an emoji sequence together as one grapheme.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180b}'..='\u{180f}' | '\u{200b}' | '\u{200c}' | '\u{200e}' | '\u{200f}'
        | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
        | '\u{e0000}'..='\u{e0fff}')
}
