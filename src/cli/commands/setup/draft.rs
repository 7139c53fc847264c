//! What has been settled about the display, and the file that says it.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;

use crate::bus::Pins;
use crate::bus::gpio::header;
use crate::config::{Config, Model};

#[derive(Clone)]
pub enum Connection {
    Gpio {
        chip: Option<String>,
        pins: Pins<u32>,
    },
    /// With no backpack, the model has its own way.
    I2c {
        bus: PathBuf,
        address: u8,
        backpack: Option<&'static str>,
    },
}

#[derive(Clone)]
pub struct Draft {
    pub model: Option<&'static Model>,
    /// Columns and rows; `None` is the model's.
    pub size: Option<(usize, usize)>,
    pub connection: Connection,
    /// Further lines of `[display]`.
    pub settings: Vec<String>,
}

impl Draft {
    pub fn config(&self, file: &str, simulated: bool) -> Result<Config> {
        Config::parse(file, &self.text(), simulated)
    }

    pub fn backpack(&self) -> Option<&'static str> {
        match self.connection {
            Connection::I2c { backpack, .. } => backpack,
            Connection::Gpio { .. } => None,
        }
    }

    pub fn text(&self) -> String {
        let mut text =
            "# Written by `lcdctl setup`. `man lcdctl.toml` has every key.\n\n[display]\n".to_owned();
        if let Some(model) = self.model {
            let _ = writeln!(text, "model = {:?}", model.name);
        }
        if let Some((columns, rows)) = self.size {
            let _ = writeln!(text, "columns = {columns}\nrows = {rows}");
        }
        self.settings.iter().for_each(|line| _ = writeln!(text, "{line}"));
        match &self.connection {
            Connection::I2c { bus, address, backpack } => {
                let _ = writeln!(
                    text,
                    "\n# SDA is header pin 3, and SCL pin 5.\n[i2c]\nbus = {:?}\naddress = {address:#04x}",
                    bus.display().to_string()
                );
                backpack.inspect(|backpack| _ = writeln!(text, "backpack = {backpack:?}"));
            }
            Connection::Gpio { chip, pins } => {
                text += "\n# Pins are GPIO numbers, not positions on the header. R/W (LCD pin 5) goes to ground.\n[gpio]\n";
                chip.as_ref().inspect(|chip| _ = writeln!(text, "chip = {chip:?}"));
                for (key, pin) in [("rs", Some(pins.rs)), ("e", Some(pins.e)), ("e2", pins.e2)] {
                    let position = pin.and_then(header::position_of).filter(|_| chip.is_none());
                    let remark =
                        position.map(|position| format!("  # header pin {position}")).unwrap_or_default();
                    pin.inspect(|pin| _ = writeln!(text, "{key} = {pin}{remark}"));
                }
                let _ = writeln!(text, "data = {:?}  # DB4-DB7", pins.data);
            }
        }
        text
    }
}
