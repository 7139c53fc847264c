//! What has been settled about the display, and the file that says it.

use std::path::PathBuf;

use anyhow::Result;

use crate::config::{Config, LineName, LinkConfig, Model};
use crate::hardware::bus::gpio::{Numbering, header};
use crate::hardware::bus::i2c::Backpack;
use crate::hardware::bus::{Pins, Role};
use crate::hardware::light::FittedChip;

/// The lines of `[backlight]` for a product whose light chip is not known, so that no later call writes to a guess.
const NO_LIGHT_CHIP: &str =
    "# No light chip was identified. If the module has one, give its `address` instead.
driver = \"none\"";

/// How the display is wired.
#[derive(Clone)]
pub enum Connection {
    Gpio {
        chip: Option<String>,
        pins: Box<Pins<LineName>>,
        /// Its bare numbers are those of a Raspberry Pi's header.
        is_pi: bool,
        numbering: Numbering,
    },
    /// A chip on an I2C bus. With no backpack named, the model says how it is wired.
    I2c {
        bus: PathBuf,
        address: u8,
        backpack: Option<&'static str>,
        /// The light chip that has identified itself, or that a person has agreed to.
        light: Option<FittedChip>,
    },
}

/// One guess at the display, which can be tried and then written.
#[derive(Clone)]
pub struct Proposal {
    pub model: Option<&'static Model>,
    /// Columns and rows; `None` is the model's.
    pub size: Option<(usize, usize)>,
    pub connection: Connection,
    /// Further lines of `[display]`.
    pub settings: Vec<String>,
}

impl Proposal {
    /// The proposal as a configuration. `file` is its name in messages.
    pub fn config(&self, file: &str, simulated: bool) -> Result<Config> {
        Config::parse(file, &self.text(), simulated)
    }

    /// This proposal, with the `usual` columns and rows if neither it nor its model gives a size.
    pub fn with_size_or(&self, usual: (usize, usize)) -> Self {
        let size = if self.model.is_none() { self.size.or(Some(usual)) } else { self.size };
        Self { size, ..self.clone() }
    }

    pub fn backpack(&self) -> Option<&'static str> {
        match self.connection {
            Connection::I2c { backpack, .. } => backpack,
            Connection::Gpio { .. } => None,
        }
    }

    /// Whether `former` is for the same chip at the same address, or like this proposal for GPIO lines.
    pub fn is_same_device(&self, former: &Config) -> bool {
        match (&self.connection, &former.link) {
            (Connection::I2c { bus, address, backpack, .. }, LinkConfig::I2c(old)) => {
                let expander = |backpack: Option<Backpack>| backpack.map(|backpack| backpack.expander.name);
                let is_same_chip = backpack.is_none()
                    || expander(backpack.and_then(Backpack::named)) == expander(old.backpack.clone());
                (bus, address) == (&old.bus, &old.address) && is_same_chip
            }
            (Connection::Gpio { .. }, LinkConfig::Gpio(old)) => !old.is_default,
            _ => false,
        }
    }

    pub fn text(&self) -> String {
        let mut lines =
            vec!["# Written by `lcdctl setup`. `man lcdctl.toml` has every key.\n\n[display]".to_owned()];
        lines.extend(self.model.map(|model| format!("model = {:?}", model.name)));
        lines.extend(self.size.map(|(columns, rows)| format!("columns = {columns}\nrows = {rows}")));
        lines.extend(self.settings.clone());
        match &self.connection {
            Connection::I2c { bus, address, backpack, light } => {
                lines.push("\n[i2c]".to_owned());
                lines.push(format!("bus = {:?}\naddress = {address:#04x}", bus.display().to_string()));
                lines.extend(backpack.map(|backpack| format!("backpack = {backpack:?}")));
                if let Some(FittedChip { chip, address, .. }) = light {
                    lines.push(format!("\n[backlight]\ndriver = {:?}\naddress = {address:#04x}", chip.name));
                } else if self.model.is_some_and(|model| !model.light_chips().is_empty()) {
                    lines.push(format!("\n[backlight]\n{NO_LIGHT_CHIP}"));
                }
            }
            Connection::Gpio { chip, pins, is_pi, numbering } => {
                let numbers = if *numbering == Numbering::Board {
                    "positions on the header"
                } else if *numbering == Numbering::WiringPi {
                    "wiringPi's numbers"
                } else if *is_pi {
                    "GPIO numbers, not positions on the header"
                } else if chip.is_none() {
                    "lines' names, or \"CHIP:OFFSET\""
                } else {
                    "offsets on `chip`, or \"CHIP:OFFSET\""
                };
                let ground = if pins.rw.is_none() { " R/W (LCD pin 5) goes to ground." } else { "" };
                lines.push(format!("\n# Pins are {numbers}.{ground}\n[gpio]"));
                lines.extend(chip.as_ref().map(|chip| format!("chip = {chip:?}")));
                if *numbering != Numbering::Gpio {
                    lines.push(format!("numbering = {:?}", numbering.name()));
                }
                let line = |key: &str, pin: &LineName| match pin.pi_gpio(None).and_then(header::position_of) {
                    Some(position) if *is_pi => format!("{key} = {}  # header pin {position}", pin.as_toml()),
                    _ => format!("{key} = {}", pin.as_toml()),
                };
                let singles = pins.wired().filter(|(role, _)| !matches!(role, Role::Data(_)));
                lines.extend(singles.map(|(role, pin)| line(role.key(), pin)));
                let data: Vec<String> = pins.data.iter().map(LineName::as_toml).collect();
                lines.push(format!("data = [{}]  # DB{}-DB7", data.join(", "), pins.lowest_data_pin()));
                if pins.backlight_active_low {
                    lines.push("backlight_active_low = true".to_owned());
                }
            }
        }
        lines.join("\n") + "\n"
    }
}
