//! A backlight's colour.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A colour, as its levels of red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub const WHITE: Self = Self([255; 3]);

    /// The colours that have a name.
    #[rustfmt::skip]
    pub const NAMED: [(&str, Self); 12] = [
        ("white", Self::WHITE), ("red", Self([255, 0, 0])), ("green", Self([0, 255, 0])), ("blue", Self([0, 0, 255])),
        ("yellow", Self([255, 255, 0])), ("cyan", Self([0, 255, 255])), ("magenta", Self([255, 0, 255])),
        ("orange", Self([255, 128, 0])), ("purple", Self([128, 0, 255])), ("pink", Self([255, 96, 160])),
        // These two are what the Pi plate's own library calls cyan and magenta.
        ("teal", Self([0, 255, 255])), ("violet", Self([255, 0, 255])),
    ];

    /// Parses a name, `#ff8000` or `#f80`.
    pub fn parse(text: &str) -> Option<Self> {
        let Some(digits) = text.strip_prefix('#') else {
            return Self::NAMED
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(text))
                .map(|&(_, colour)| colour);
        };
        let digits: Vec<u8> =
            digits.chars().map(|digit| digit.to_digit(16).map(|value| value as u8)).collect::<Option<_>>()?;
        match digits[..] {
            [red, green, blue] => Some(Self([red, green, blue].map(|digit| digit * 0x11))),
            [_, _, _, _, _, _] => Some(Self([0, 2, 4].map(|at| digits[at] << 4 | digits[at + 1]))),
            _ => None,
        }
    }

    /// The colour as `#rrggbb`.
    pub fn hex(self) -> String {
        format!("#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }

    /// The nearest in hue of the seven colours that three switches make.
    pub fn switched(self) -> Self {
        let brightest = self.0.into_iter().max().unwrap_or(0);
        Self(self.0.map(|level| if level > brightest / 2 { 255 } else { 0 }))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMED.iter().find(|(_, colour)| colour == self) {
            Some((name, _)) => f.write_str(name),
            None => f.write_str(&self.hex()),
        }
    }
}
