//! Numbers in text: bare digits, and the one number in a sensor's words.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    /// As it was written.
    pub decimals: usize,
}

const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

/// One digit or more, and nothing else: `from_str_radix` would also take a sign.
pub fn is_digits(word: &str, radix: u32) -> bool {
    !word.is_empty() && word.chars().all(|c| c.is_digit(radix))
}

/// `None` if `text` has no number, several, or one that can be read in two ways.
pub fn the_number_in(text: &str) -> Option<Number> {
    let is_part = |c: char| c.is_alphanumeric() || "._,+".contains(c) || MINUS_SIGNS.contains(&c);
    let words: Vec<&str> = text.split(|c| !is_part(c)).filter(|word| !word.is_empty()).collect();
    // The digits of a name, such as `CO2` or `temp1`, are not a number.
    let is_number =
        |word: &str| !word.starts_with(char::is_alphabetic) && word.contains(|c: char| c.is_ascii_digit());
    let mut numbers = (0..words.len()).filter(|&index| is_number(words[index]));
    let (index, None) = (numbers.next()?, numbers.next()) else { return None };
    // A dash that stands apart may be a sign or may be punctuation.
    let follows_a_dash = index > 0 && words[index - 1].ends_with(MINUS_SIGNS);
    if follows_a_dash { None } else { parse(words[index]) }
}

/// A sign, digits with a point or a decimal comma, and perhaps a unit.
fn parse(word: &str) -> Option<Number> {
    let word = word.replace(MINUS_SIGNS, "-");
    let written = word.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = &word[written.len()..];
    if unit.starts_with(char::is_numeric) || written == "0" && unit.starts_with(['x', 'X']) {
        return None;
    }
    if let Some((whole, fraction)) = written.split_once(',') {
        let whole = whole.trim_start_matches(['-', '+']);
        let may_be_thousands = fraction.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0";
        if may_be_thousands || whole.is_empty() {
            return None;
        }
    }
    let written = written.replace(',', ".");
    let value = written.parse().ok().filter(|value: &f64| value.is_finite())?;
    let fraction = written.split_once('.').map_or("", |(_, fraction)| fraction);
    Some(Number { value, decimals: fraction.bytes().take_while(u8::is_ascii_digit).count().min(9) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_found_among_words_unless_it_is_ambiguous() {
        for (text, value) in [
            ("21.5", 21.5),
            ("21,57", 21.57),
            ("0,125", 0.125),
            ("1013,250 hPa", 1013.25),
            ("temp=48.3'C", 48.3),
            ("CO2: 415ppm.", 415.0),
            ("signal: -67 dBm", -67.0),
            ("−3,5 °C", -3.5),
            ("+.5", 0.5),
            ("1.5e3", 1500.0),
            ("12 m²", 12.0),
        ] {
            assert_eq!(the_number_in(text).map(|number| number.value), Some(value), "{text}");
        }
        for text in [
            "",
            "nan",
            "1,234",
            "1,234.5",
            "1 234",
            "3 of 4",
            "12:30",
            "10-20",
            "1.2.3",
            "0xFF",
            "0x1f",
            "1h30",
            "temp1=N/A",
            "- 5",
            "1½",
            "1e999",
        ] {
            assert_eq!(the_number_in(text), None, "{text}");
        }
    }
}
