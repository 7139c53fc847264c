//! UTF-8 that was read as Windows-1252 and encoded again, as in `CafÃ©`.
//!
//! Correct text can have the same shape by chance, as `12 Å²` and `«CAFÉ»` do. So a line is turned back only
//! if it holds something that no language would write, and is otherwise left alone.

use super::windows_1252::to_windows_1252;

/// Signs that end a word, or join it to the next.
const CLOSERS: &str = "\u{a0}\u{ad}»«›‹”“’‘…–—´·•";
/// Signs that are attached to a word's end.
const MARKS: &str = "™®©°¹²³†‡ªº";

/// Turns `CafÃ©` back into `Café`, in each line that as a whole becomes valid UTF-8.
pub fn undo(text: &str) -> String {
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
    let decoded = String::from_utf8(line.chars().map(to_windows_1252).collect::<Option<_>>()?).ok()?;
    // Each character of the line is one byte of the decoded text.
    let written: Vec<char> = line.chars().collect();
    let at = |index: Option<usize>| index.and_then(|index| written.get(index)).copied().unwrap_or(' ');
    let mut previous = ' ';
    for (start, meant) in decoded.char_indices() {
        let end = start + meant.len_utf8();
        if let [lead, rest @ ..] = &written[start..end] {
            let run = Run { before: at(start.checked_sub(1)), lead: *lead, rest, after: at(Some(end)) };
            if !rest.is_empty() && (run.is_unnatural() || are_letters_of_another_script(previous, meant)) {
                return Some(decoded);
            }
        }
        previous = meant;
    }
    None
}

/// Whether two neighbours are both Greek, Cyrillic, Hebrew, Arabic or East Asian, which chance does not give.
fn are_letters_of_another_script(first: char, second: char) -> bool {
    let script = |c: char| match c {
        _ if !c.is_alphabetic() => None,
        '\u{386}'..='\u{6ff}' => Some(u32::from(c) >> 8),
        '\u{3040}'..='\u{d7a3}' => Some(0),
        _ => None,
    };
    script(first).is_some() && script(first) == script(second)
}

/// The characters that would be the bytes of one, and their neighbours.
struct Run<'a> {
    before: char,
    lead: char,
    rest: &'a [char],
    after: char,
}

impl Run<'_> {
    /// Whether no language would write these characters side by side.
    fn is_unnatural(&self) -> bool {
        let second = self.rest[0];
        let is_inside_a_word = self.after.is_alphanumeric();
        let closes = CLOSERS.contains(second);
        if self.rest.iter().any(|c| c.is_control()) {
            return true;
        }
        match self.lead {
            // These two stand for all of Latin-1. They are rare letters, which end only a few words in capitals.
            'Â' | 'Ã' if self.before.is_lowercase() || (second, self.after) == ('\u{a0}', ' ') => true,
            'Â' | 'Ã' if self.before.is_uppercase() => {
                !closes && !MARKS.contains(second)
                    || self.after.is_lowercase() && !"’–—\u{a0}".contains(second)
            }
            'Â' | 'Ã' => !closes || is_inside_a_word || self.before.is_ascii_digit(),
            // These stand for the letters of Central Europe. `Å` is also a unit, as in `mÅ` and `Å²`.
            'Ä' | 'Å' | 'Æ' | 'È' => {
                let is_a_unit =
                    self.lead == 'Å' && (closes || "¹²³±".contains(second)) && !self.after.is_alphabetic();
                let is_usual = closes || MARKS.contains(second) || "ŠšŽž".contains(second);
                self.before.is_lowercase() && !is_a_unit || !is_usual && self.after.is_alphabetic()
            }
            // These stand for punctuation and symbols, for a byte-order mark, and for emoji.
            'â' => !closes && !"™®©".contains(second),
            'ï' => self.rest == ['»', '¿'],
            'ð' => second == 'Ÿ',
            'à'..='ï' => !closes && !MARKS.contains(second) && !"šžœ".contains(second),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::content::text::windows_1252::from_windows_1252;

    /// Words of the languages that Latin-1 serves, chosen for their accents. Model-labelled.
    const WORDS: &str = "café été là où déjà voilà à aîné maçã irmã amanhã é avô você está aquí allí ñu sí menú así \
        città perché così però più groß Maß Fuß Öl Menü süß hyvää yö sää tšekki på så blå ø å ö ä é æ én sø træ bø \
        við það þú á í ó sjó góð cliché ça Noël ambiguë â dŵr tŷ hâlâ kâ náš váž Å Ø Ä È É À Ñ Ð Þ ß Ï Î Ù Ü Ý";

    #[test]
    fn ordinary_words_beside_their_punctuation_never_change() {
        let ends = "»|«|”|“|’|’s|’t|…|…»|…”|»…|’”|–|—|–Ost|›|‹|™|®|©|²|³|¹|°|†|·|•|\u{a0}!|\u{a0}?|\u{a0}:|\u{a0}»|\
                    \u{a0}–|\u{a0}€|\u{a0}5|\u{ad}|.|,";
        for word in WORDS.split(' ').flat_map(|word| [word.to_owned(), word.to_uppercase()]) {
            for (start, end) in
                ["", "12 ", "\"", "l'"].iter().flat_map(|start| ends.split('|').map(move |end| (start, end)))
            {
                // A lone `Â` or `â` before a sign is how `°` and `→` look when they are encoded twice.
                if word.ends_with('â') && end == "†" || word == "Â" {
                    continue;
                }
                let text = format!("{start}{word}{end}");
                assert_eq!(undo(&text), text);
            }
        }
        for text in ["12 Å²", "3 mÅ²", "2×½", "4×£5", "Ø½\"", "Å–Ö…", "Ø±0.1"] {
            assert_eq!(undo(text), text);
        }
    }

    #[test]
    fn text_that_was_encoded_twice_turns_back() {
        let encode = |text: &str| text.bytes().map(from_windows_1252).collect::<String>();
        for text in "Café|École|München|MÜNCHEN|São|Öl|à Paris|21°C|21 °C|£5|it’s|5 €|Łódź|się|Привет|Да|Ελλάδα|日本|שלום|→|😀".split('|') {
            assert_eq!([undo(&encode(text)), undo(&encode(&encode(text)))], [text, text]);
        }
    }
}
