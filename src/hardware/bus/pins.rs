//! Which line or port bit goes to which pin of the module.

use std::fmt;

use crate::hd44780::Width;

/// A pin of the module that lcdctl drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Rs,
    Rw,
    E,
    E2,
    /// The data line DBn, by its n.
    Data(usize),
    Backlight,
    /// The red, green or blue light, as 0, 1 or 2.
    Colour(usize),
}

/// The keys for the three lights of a coloured backlight.
pub const COLOUR_KEYS: [&str; 3] = ["red", "green", "blue"];

impl Role {
    /// The configuration key that wires it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Rs => "rs",
            Self::Rw => "rw",
            Self::E => "e",
            Self::E2 => "e2",
            Self::Data(_) => "data",
            Self::Backlight => "backlight",
            Self::Colour(n) => COLOUR_KEYS[n],
        }
    }

    pub fn is_light(self) -> bool {
        matches!(self, Self::Backlight | Self::Colour(_))
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rw => f.write_str("R/W"),
            Self::Data(n) => write!(f, "DB{n}"),
            Self::Backlight | Self::Colour(_) => f.write_str(self.key()),
            _ => f.write_str(&self.key().to_uppercase()),
        }
    }
}

/// The line or port bit of each of the module's pins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pins<T> {
    pub rs: T,
    pub rw: Option<T>,
    pub e: T,
    pub e2: Option<T>,
    /// DB4 to DB7, or DB0 to DB7.
    pub data: Vec<T>,
    /// The light. Beside `colours`, it is lit whenever one of them is.
    pub backlight: Option<T>,
    /// The red, green and blue lights.
    pub colours: Option<[T; 3]>,
    pub backlight_active_low: bool,
}

impl<T: fmt::Display> fmt::Display for Pins<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (role, pin) in self.wired() {
            write!(f, "{role}={pin} ")?;
        }
        write!(f, "active_low={}", self.backlight_active_low)
    }
}

impl Pins<u32> {
    /// The wiring that the manual suggests, in a Pi's GPIO numbers.
    pub fn usual() -> Self {
        Self::plain(7, 8, vec![25, 24, 23, 18])
    }
}

impl<T> Pins<T> {
    /// A wiring of only the pins that every module needs.
    pub fn plain(rs: T, e: T, data: Vec<T>) -> Self {
        Self { rs, rw: None, e, e2: None, data, backlight: None, colours: None, backlight_active_low: false }
    }

    pub fn width(&self) -> Width {
        if self.data.len() == 8 { Width::Eight } else { Width::Four }
    }

    /// The n of the lowest DBn that is wired.
    pub fn lowest_data_pin(&self) -> usize {
        8 - self.data.len()
    }

    /// Every wired pin, in the order of the module's connector.
    pub fn wired(&self) -> impl Iterator<Item = (Role, &T)> {
        let control = [
            (Role::Rs, Some(&self.rs)),
            (Role::Rw, self.rw.as_ref()),
            (Role::E, Some(&self.e)),
            (Role::E2, self.e2.as_ref()),
        ];
        let data = (self.lowest_data_pin()..).map(Role::Data).zip(self.data.iter().map(Some));
        (control.into_iter().chain(data).chain([(Role::Backlight, self.backlight.as_ref())]))
            .filter_map(|(role, pin)| Some((role, pin?)))
            .chain((0..).map(Role::Colour).zip(self.colours.iter().flatten()))
    }

    /// Each light's pin, and whether it is high when these of red, green and blue are `lit`.
    pub fn light_levels(&self, lit: [bool; 3]) -> impl Iterator<Item = (&T, bool)> {
        let plain = self.backlight.iter().map(move |pin| (pin, lit.contains(&true)));
        let lights = plain.chain(self.colours.iter().flatten().zip(lit));
        lights.map(|(pin, is_lit)| (pin, is_lit != self.backlight_active_low))
    }

    /// The same wiring, with each line converted in the order of [`Self::wired`].
    pub fn map<'a, U>(&'a self, mut convert: impl FnMut(&'a T) -> U) -> Pins<U> {
        Pins {
            rs: convert(&self.rs),
            rw: self.rw.as_ref().map(&mut convert),
            e: convert(&self.e),
            e2: self.e2.as_ref().map(&mut convert),
            data: self.data.iter().map(&mut convert).collect(),
            backlight: self.backlight.as_ref().map(&mut convert),
            colours: self.colours.as_ref().map(|colours| colours.each_ref().map(&mut convert)),
            backlight_active_low: self.backlight_active_low,
        }
    }
}
