//! ASCII for a character that has no dots. Where none would keep its meaning there is none.
//! The exceptions here are model-labelled.

use unicode_normalization::UnicodeNormalization;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::content::text::number::digit_value;

/// The combining stroke of `≠` and the other negated signs.
pub const NEGATION: char = '\u{338}';
/// Operators whose usual transliteration is right. Most others' is only a likeness, such as `=` for `≶`.
const PLAIN_OPERATORS: &str = "−∕∖∗∣∥∶∼√∛∞≃≅≤≥≦≧⩽⩾≪≫⟨⟩⟦⟧⟪⟫⋮⋆∧∨⨯";

/// ASCII that keeps the meaning of `c`, if there is any.
pub fn transliteration(c: char) -> Option<String> {
    if let Some(text) = exception(c) {
        return Some(text.to_owned());
    }
    if let Some(digit) = digit_value(c) {
        return Some(digit.to_string());
    }
    if is_pictograph(c) || is_operator(c) && !PLAIN_OPERATORS.contains(c) {
        return None;
    }
    // Syllables come with a space after them.
    let text = deunicode::deunicode_char(c).filter(|text| !text.starts_with("[?]"))?.trim();
    let has_digits = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    let may_have_digits = c.is_numeric() || c.nfkd().any(|part| part.is_ascii_digit());
    match text {
        _ if has_digits(text) && !may_have_digits => None,
        _ if is_letter(c) => letters_for(c, text),
        "" => None,
        "=" if !c.nfkd().eq(['=']) => None,
        _ => Some(text.replace(char::is_control, "")),
    }
}

fn exception(c: char) -> Option<&'static str> {
    Some(match c {
        _ if c.is_whitespace() => " ",
        // Blanks that are not white space.
        '\u{2800}' | '\u{3164}' | '\u{ffa0}' | '\u{115f}' | '\u{1160}' => " ",
        '´' | '΄' | '῾' | '᾿' | '᾽' | '‚' => "'",
        '¨' | '˝' | '„' => "\"",
        '¯' | '‾' | 'ー' | 'ｰ' | 'ـ' => "-",
        '‰' => "o/oo",
        '‱' => "o/ooo",
        '⋯' => "...",
        '‧' => "*",
        'ª' => "a",
        'Ǝ' => "E",
        _ => return None,
    })
}

/// Whether `c` is an emoji or a like picture. It is not transliterated, since its name would fill a row.
pub fn is_pictograph(c: char) -> bool {
    matches!(c, '\u{2300}'..='\u{23ff}' | '\u{2600}'..='\u{27bf}' | '\u{2b00}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}')
}

/// Whether `c` is an arrow or a mathematical sign.
fn is_operator(c: char) -> bool {
    matches!(c, '\u{2190}'..='\u{22ff}' | '\u{27c0}'..='\u{27ff}' | '\u{2900}'..='\u{2aff}')
}

/// Whether `c` looks like a letter. Modifier letters, such as `ʼ`, look like punctuation.
fn is_letter(c: char) -> bool {
    use GeneralCategory::{LowercaseLetter, OtherLetter, TitlecaseLetter, UppercaseLetter};
    matches!(c.general_category(), UppercaseLetter | LowercaseLetter | TitlecaseLetter | OtherLetter)
}

/// Letters for the letter `c`, given the table's `text`. The table has signs for some sounds: `@` for a
/// schwa, and quotes for a glottal stop.
fn letters_for(letter: char, text: &str) -> Option<String> {
    if text.contains(|c: char| c.is_ascii_alphabetic()) {
        return Some(text.chars().filter(|&c| c.is_ascii_alphabetic() || c == ' ').collect());
    }
    let small = match text {
        "@" => "e",
        "^" => "v",
        "" | "'" | "`" | "~" => "a",
        _ => return None,
    };
    Some(if letter.is_uppercase() { small.to_uppercase() } else { small.to_owned() })
}

/// Whether `c` is a Chinese character, which the table reads as Mandarin.
pub fn is_han(c: char) -> bool {
    matches!(c, '々' | '\u{2e80}'..='\u{2fdf}' | '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}')
}

/// Whether `c` is one of Japanese's syllable letters.
pub fn is_kana(c: char) -> bool {
    matches!(c, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ｦ'..='ﾝ')
}
