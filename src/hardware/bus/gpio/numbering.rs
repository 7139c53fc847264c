//! The three ways in which tutorials number a Raspberry Pi's pins.

use super::header;

/// The GPIO behind wiringPi's numbers from 0, and behind those from 21. The ones between are not on the header.
const WIRING_PI_FROM_0: [u32; 17] = [17, 18, 27, 22, 23, 24, 25, 4, 2, 3, 8, 7, 10, 9, 11, 14, 15];
const WIRING_PI_FROM_21: [u32; 11] = [5, 6, 13, 19, 26, 12, 16, 20, 21, 0, 1];

/// The numbers that `/sys/class/gpio` gives to pins, on those kernels on which they are not the GPIO numbers.
const SYSFS_NUMBERS: std::ops::Range<u32> = 399..2048;

/// What a plain number in the configuration means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbering {
    /// An offset on the chip, which on a Pi is the GPIO or BCM number.
    #[default]
    Gpio,
    /// A position on the 40-pin header.
    Board,
    WiringPi,
}

impl Numbering {
    pub const NAMED: [(&str, Self); 4] =
        [("gpio", Self::Gpio), ("bcm", Self::Gpio), ("board", Self::Board), ("wiringpi", Self::WiringPi)];

    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|(_, numbering)| *numbering == self).map_or("", |(name, _)| name)
    }

    /// The GPIO that `number` stands for. The error says what the number is instead.
    pub fn gpio(self, number: u32) -> Result<u32, String> {
        match (self, number) {
            (Self::Gpio, _) => Ok(number),
            (Self::Board, 1 | 17) => Err(format!("header pin {number} is 3.3 V power, and no GPIO")),
            (Self::Board, 2 | 4) => Err(format!("header pin {number} is 5 V power, and no GPIO")),
            (Self::Board, 1..=40) => {
                header::gpio_at(number).ok_or_else(|| format!("header pin {number} is ground, and no GPIO"))
            }
            (Self::Board, _) => Err(format!("there is no header pin {number}: they run from 1 to 40")),
            (Self::WiringPi, 0..=16) => Ok(WIRING_PI_FROM_0[number as usize]),
            (Self::WiringPi, 21..=31) => Ok(WIRING_PI_FROM_21[number as usize - 21]),
            (Self::WiringPi, 17..=20) => Err(format!(
                "wiringPi {number} is not on the header: its 17 to 20 are a Pi 1's P5 header, GPIO28 to GPIO31"
            )),
            (Self::WiringPi, _) => {
                Err(format!("wiringPi {number} is not on the header, which has 0 to 16 and 21 to 31"))
            }
        }
    }

    /// The number that stands for `gpio`, if it has one.
    pub fn number(self, gpio: u32) -> Option<u32> {
        match self {
            Self::Gpio => Some(gpio),
            Self::Board | Self::WiringPi => (0..=40).find(|&number| self.gpio(number) == Ok(gpio)),
        }
    }

    /// Names `gpio` for a message, with the number that the file has for it: `header pin 37, GPIO26`.
    pub fn describe(self, gpio: u32) -> String {
        match (self, self.number(gpio)) {
            (Self::Board, Some(number)) => format!("header pin {number}, GPIO{gpio}"),
            (Self::WiringPi, Some(number)) => format!("wiringPi {number}, GPIO{gpio}"),
            _ => format!("GPIO{gpio}"),
        }
    }
}

/// A sign that a wiring's numbers are not the GPIO numbers that lcdctl takes them for.
pub struct NumberingDoubt {
    pub cause: String,
    pub cure: String,
    /// Hardly anyone would wire it like this in GPIO numbers.
    pub is_likely: bool,
    /// Another numbering has all these numbers.
    pub fits_another: bool,
}

impl NumberingDoubt {
    /// The cure for numbers that were taken from `/sys/class/gpio`.
    pub const SYSFS_CURE: &str = "take the chip's base off each, as `grep . /sys/class/gpio/gpiochip*/label` names it, and \
        leave `numbering` out; since Linux 6.6 the base is usually 512, so that 519 is GPIO7";

    /// The doubt about a pin that does not exist, if its `number` looks like one from `/sys/class/gpio`.
    pub fn of_sysfs(number: u32) -> Option<Self> {
        let cause = format!("there is no pin {number}, and these look like sysfs numbers");
        let cure = Self::SYSFS_CURE.to_owned();
        SYSFS_NUMBERS.contains(&number).then_some(Self { cause, cure, is_likely: true, fits_another: true })
    }

    /// The doubt about a wiring that has these `numbers`, if there is one.
    pub fn of(numbers: &[u32]) -> Option<Self> {
        if let Some(doubt) = numbers.iter().find_map(|&number| Self::of_sysfs(number)) {
            return Some(doubt);
        }
        let mut fitting =
            vec![(Numbering::Board, "positions on the header"), (Numbering::WiringPi, "wiringPi's")];
        fitting.retain(|(numbering, _)| numbers.iter().all(|&number| numbering.gpio(number).is_ok()));
        let off_header = numbers.iter().find(|&&gpio| header::position_of(gpio).is_none());
        let id_line = numbers.iter().find(|gpio| header::HAT_ID_LINES.contains(gpio));
        let cause = match (off_header, id_line, fitting.first()) {
            (Some(gpio), ..) => format!("GPIO{gpio} is not on the 40-pin header"),
            (_, Some(gpio), _) => format!("GPIO{gpio} is one of the two lines that are kept for a HAT's ID"),
            // Twelve of the header's pins are power or ground, so this seldom happens by chance.
            (.., Some((Numbering::Board, _))) => {
                fitting.truncate(1);
                "every pin number could also be a position on the header".to_owned()
            }
            _ => return None,
        };
        let mut cure: String = (fitting.iter())
            .map(|(numbering, meaning)| {
                format!("if the numbers are {meaning}, add `numbering = {:?}` to [gpio]; ", numbering.name())
            })
            .collect();
        cure += match (fitting.is_empty(), off_header) {
            (true, _) => {
                "check each number; `numbering` can be \"board\" or \"wiringpi\", and \"gpio\" ends this warning"
            }
            (false, Some(_)) => "GPIO numbers there run from 0 to 27",
            (false, None) => "if they are GPIO numbers, `numbering = \"gpio\"` ends this warning",
        };
        Some(Self {
            cause,
            cure,
            is_likely: off_header.or(id_line).is_some(),
            fits_another: !fitting.is_empty(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_numbering_reaches_every_gpio_of_the_header_once() {
        for numbering in [Numbering::Board, Numbering::WiringPi] {
            let mut gpios: Vec<u32> = (0..100).filter_map(|number| numbering.gpio(number).ok()).collect();
            gpios.sort_unstable();
            assert_eq!(gpios, Vec::from_iter(0..28));
        }
    }
}
