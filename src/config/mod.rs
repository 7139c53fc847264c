//! The configuration file, as validated types.

mod address;
mod backpack;
mod examples;
mod gpio;
mod module;
mod pins;
mod reader;
pub mod status;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

pub use backpack::I2cConfig;
pub use examples::{EXAMPLE, I2C_EXAMPLE, MODELS};
pub use gpio::GpioConfig;
pub use reader::parse_duration;

use self::module::ModuleConfig;
use self::reader::{Document, Table};
use self::status::StatusConfig;
use crate::charset::Rom;
use crate::error;
use crate::hd44780::{Controller, Geometry, Timing, controller};
use crate::preview::Tint;
use crate::text::{INPUT_LIMIT, decode::decode};

const SYSTEM_FILE: &str = "/etc/lcdctl/config.toml";

#[derive(Clone)]
pub enum Link {
    Gpio(GpioConfig),
    I2c(I2cConfig),
}

#[derive(Clone)]
pub struct Config {
    /// Where it came from, for messages.
    pub file: String,
    pub geometry: Geometry,
    pub controller: Controller,
    pub rom: Rom,
    pub tint: Tint,
    /// `None` is never.
    pub refresh: Option<Duration>,
    pub link: Link,
    /// R/W may rise.
    pub read: bool,
    pub timing: Timing,
    pub status: StatusConfig,
}

impl Config {
    /// Reads `path`, or else the first of the usual files. Only the simulator can do without one.
    pub fn load(path: Option<&Path>, simulated: bool) -> Result<Self> {
        match path.map(Path::to_owned).or_else(usual_file) {
            Some(path) => Self::parse(&path.display().to_string(), &read_text(&path)?, simulated),
            None if simulated => {
                Self::parse("the simulator's default", "[display]\ncolumns = 16\nrows = 4", true)
            }
            None => Err(error::usage(
                format!("no configuration file: there is no ~/.config/lcdctl/config.toml or {SYSTEM_FILE}"),
                format!(
                    "run `sudo mkdir -p /etc/lcdctl && lcdctl config example | sudo tee {SYSTEM_FILE}` \
                     and set your pins in it; or add --sim to try lcdctl without a display"
                ),
            )),
        }
    }

    pub fn parse(file: &str, text: &str, simulated: bool) -> Result<Self> {
        let document = Document::parse(file, text, address::cure_for_line)?;
        let root = document.root(&["display", "gpio", "i2c", "timing", "status"])?;
        let ModuleConfig { geometry, rom, tint, refresh } = ModuleConfig::read(&root)?;
        let (link, read) = match (root.get("gpio"), root.get("i2c")) {
            (Some(gpio), None) => {
                GpioConfig::read(&gpio, &geometry).map(|(gpio, read)| (Link::Gpio(gpio), read))?
            }
            (None, Some(i2c)) => {
                I2cConfig::read(&i2c, &geometry).map(|(i2c, read)| (Link::I2c(i2c), read))?
            }
            (Some(_), Some(i2c)) => {
                return Err(i2c.error(
                    "there is both [gpio] and [i2c]",
                    "one file is one display: remove the table that is not its wiring",
                ));
            }
            (None, None) if simulated => (Link::Gpio(GpioConfig::simulated(&geometry, root.origin())), false),
            (None, None) => {
                return Err(root.error(
                    "there is neither [gpio] nor [i2c]",
                    "pins are never guessed: `lcdctl config example` shows both tables",
                ));
            }
        };
        let controller = Controller { kind: &controller::HD44780 };
        let (timing, status) =
            (read_timing(&root, controller.kind.timing, read)?, StatusConfig::read(&root, &geometry)?);
        Ok(Self {
            file: file.to_owned(),
            geometry,
            controller,
            rom,
            tint,
            refresh,
            link,
            read,
            timing,
            status,
        })
    }

    /// What is allowed, but probably not meant.
    pub fn doubts(&self) -> Vec<String> {
        match &self.link {
            Link::I2c(i2c) => i2c.doubt.iter().cloned().collect(),
            Link::Gpio(_) => Vec::new(),
        }
    }

    pub fn summary(&self) -> String {
        let link = match &self.link {
            Link::Gpio(_) => "GPIO".to_owned(),
            Link::I2c(i2c) => format!("I2C at {:#04X}", i2c.address),
        };
        format!("{}x{}, ROM {}, on {link}", self.geometry.columns, self.geometry.rows, self.rom.name())
    }
}

fn read_timing(root: &Table, mut timing: Timing, read: bool) -> Result<Timing> {
    let Some(table) = root.table("timing", &["instruction_us", "clear_us", "busy_flag"])? else {
        return Ok(timing);
    };
    if let Some(value) = table.get("instruction_us") {
        timing.instruction = Duration::from_micros(value.integer(1..=5_000)?);
    }
    if let Some(value) = table.get("clear_us") {
        timing.clear = Duration::from_micros(value.integer(1..=100_000)?);
    }
    timing.busy_flag = table.switch("busy_flag", |value| {
        (!read).then(|| {
            value.error(
                "`busy_flag` needs `read = true`",
                "remove it, unless the module's 5 V outputs cannot reach the Pi",
            )
        })
    })?;
    Ok(timing)
}

/// The path in an environment variable. An empty one counts as unset.
pub fn path_variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn usual_file() -> Option<PathBuf> {
    path_variable("LCDCTL_CONFIG").or_else(|| {
        let folders =
            [path_variable("XDG_CONFIG_HOME"), path_variable("HOME").map(|home| home.join(".config"))];
        let personal = folders.into_iter().flatten().map(|folder| folder.join("lcdctl/config.toml"));
        personal.chain([SYSTEM_FILE.into()]).find(|path| path.exists())
    })
}

/// A text file that the user named, however it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(INPUT_LIMIT as u64 + 1).read_to_end(&mut bytes));
    let name = path.display();
    match read {
        Ok(length) if length <= INPUT_LIMIT => Ok(decode(&bytes)),
        Ok(_) => {
            Err(error::usage(format!("{name} is larger than 1 MiB"), "check that it is the file you meant"))
        }
        Err(reason) => {
            let cure = match reason.kind() {
                io::ErrorKind::PermissionDenied => format!("make it readable: `sudo chmod a+r {name}`"),
                _ => "check the path".to_owned(),
            };
            Err(error::usage(format!("cannot read {name}: {reason}"), cure))
        }
    }
}
