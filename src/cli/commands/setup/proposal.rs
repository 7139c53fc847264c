//! What has been settled about the display.

use std::path::PathBuf;

use anyhow::Result;

use crate::config::{Config, LineName, Model};
use crate::hardware::bus::Pins;
use crate::hardware::bus::gpio::Numbering;
use crate::hardware::light::FittedChip;

/// How a new file starts.
pub const NEW_FILE: &str = "# Written by `lcdctl setup`. `man lcdctl.toml` has every key.\n";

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
    /// It is the former file's product and wiring, though perhaps on another I2C bus or at another address.
    Former { place: Option<(PathBuf, u8)> },
}

/// One guess at the display, which can be tried and then written.
#[derive(Clone)]
pub struct Proposal {
    pub model: Option<&'static Model>,
    /// Columns and rows; `None` is the model's.
    pub size: Option<(usize, usize)>,
    pub connection: Connection,
    /// The further keys of `[display]` that have been settled, each with its text, or `None` for its default.
    pub settings: Vec<(&'static str, Option<&'static str>)>,
}

impl Proposal {
    /// The proposal alone as a configuration. `file` is its name in messages.
    pub fn config(&self, file: &str, simulated: bool) -> Result<Config> {
        Config::parse(file, &self.applied_to(NEW_FILE, None)?, simulated)
    }

    /// This proposal, with the `usual` columns and rows if neither it nor its model gives a size.
    pub fn with_size_or(&self, usual: (usize, usize)) -> Self {
        let size = if self.model.is_none() { self.size.or(Some(usual)) } else { self.size };
        Self { size, ..self.clone() }
    }

    /// This proposal, with one more of its [`Self::settings`].
    pub fn with(&self, key: &'static str, text: Option<&'static str>) -> Self {
        Self { settings: [&self.settings[..], &[(key, text)]].concat(), ..self.clone() }
    }

    pub fn backpack(&self) -> Option<&'static str> {
        if let Connection::I2c { backpack, .. } = self.connection { backpack } else { None }
    }

    /// This proposal, with the size and the model of `former` as far as it has none of its own and they still fit.
    pub fn completed_from(&self, former: &Config) -> Self {
        let completed = self.with_size_or((former.geometry.columns, former.geometry.rows));
        let still_fits = |model: &&Model| match &model.board {
            None => completed.size == Some((model.columns, model.rows)),
            Some(_) if matches!(self.connection, Connection::Former { .. }) => true,
            Some(board) => board.backpack.is_some() && board.backpack == self.backpack(),
        };
        Self { model: self.model.or(former.model.filter(still_fits)), ..completed }
    }
}
