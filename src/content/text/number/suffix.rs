//! The unit or multiplier after a number.

/// What multiplies a number when it stands alone. A `K` is not here, since `300K` is a temperature.
/// The words are model-labelled.
const MULTIPLIERS: &str =
    "k M G T P Ki Mi Gi Ti Pi bn mln Mio Mrd thousand million billion lakh crore тыс млн млрд";
/// Multipliers that Chinese, Japanese and Korean join straight to the next word.
const EAST_ASIAN_MULTIPLIERS: &str = "百千万萬亿億兆천만억";
/// The prefixes of units, in Latin, Greek and Cyrillic letters.
const PREFIXES: &str = "kKMGTPmµμunpкмМГ";
/// Units that may follow a prefix and do not start with a capital. They tell `5 km` from `5 more`.
const LOWER_CASE_UNITS: &str = "m g s l b bit bps bar cal iB";

/// The word or sign that follows a number, straight or after one space.
#[derive(Default)]
pub struct Suffix {
    word: String,
    is_spaced: bool,
}

impl Suffix {
    /// Reads it from the characters after a number. The `T` of `20T10:00` is none, since digits follow.
    pub(super) fn at_start_of(text: &[char]) -> Self {
        let is_spaced = text.first().is_some_and(|c| c.is_whitespace());
        let rest = &text[usize::from(is_spaced)..];
        let word: String = match rest {
            [sign @ ('%' | '‰' | '‱'), ..] => sign.to_string(),
            // This is how a display without `‰` spells it.
            ['o', '/', 'o', 'o', ..] => "o/oo".to_owned(),
            _ => rest.iter().take(super::characters::CONTEXT).take_while(|c| c.is_alphabetic()).collect(),
        };
        let has_digits_after = rest.get(word.chars().count()).is_some_and(char::is_ascii_digit);
        if has_digits_after { Self::default() } else { Self { word, is_spaced } }
    }

    /// Whether a number with it can be a count of seconds.
    pub fn allows_seconds(&self) -> bool {
        ["", "s", "sec", "secs", "second", "seconds"].contains(&self.word.to_lowercase().as_str())
    }

    pub fn is_percent(&self) -> bool {
        self.word == "%"
    }

    /// Whether it is the sign for a thousandth or a ten-thousandth.
    pub(super) fn is_per_mille(&self) -> bool {
        ["‰", "‱", "o/oo"].contains(&self.word.as_str())
    }

    /// Whether it multiplies the number and names no unit, as in `1.2G`.
    pub(super) fn is_multiplier(&self) -> bool {
        is_listed(MULTIPLIERS, &self.word) || self.word.starts_with(|c| EAST_ASIAN_MULTIPLIERS.contains(c))
    }

    /// How many characters after the number a cut must keep, because they scale it: the `kW` of
    /// `12kW`. A plain unit may be lost, since `21.5` for `21.5°C` is still the right number.
    pub(super) fn scaling_length(&self) -> usize {
        let has_prefix = self.word.strip_prefix(|c| PREFIXES.contains(c)).is_some_and(|unit| {
            !self.is_spaced || unit.starts_with(char::is_uppercase) || is_listed(LOWER_CASE_UNITS, unit)
        });
        let scales = has_prefix || self.is_multiplier() || self.is_per_mille();
        if scales { usize::from(self.is_spaced) + self.word.chars().count() } else { 0 }
    }

    /// The bytes in one of this unit, as GNU's tools count: `M` and `MiB` are 1024², and `MB` is 1000².
    pub(super) fn bytes_per_unit(&self) -> Option<f64> {
        if ["", "B", "byte", "bytes"].contains(&self.word.as_str()) {
            return Some(1.0);
        }
        let (prefix, unit) = self.word.split_at_checked(1)?;
        let power = "KMGTPE".find(prefix.replace('k', "K").as_str())? as i32 + 1;
        match unit {
            "" | "i" | "iB" => Some(1024f64.powi(power)),
            "B" => Some(1000f64.powi(power)),
            _ => None,
        }
    }
}

fn is_listed(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}
