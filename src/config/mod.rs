//! From the TOML file to validated types, with errors that point at the line.
//!
//! Each table has a file, and [`reader`] gives them typed access. Nothing here moves a pin.

mod address;
mod announce;
mod buttons;
mod description;
mod duration;
mod file;
mod gpio;
mod i2c;
mod input;
mod key_lines;
mod keypad;
mod keys;
mod light;
mod line;
mod models;
mod module;
mod panel;
mod parts;
mod pin_labels;
mod pins;
mod reader;
mod root_only;
mod search_pattern;
pub mod status;
mod status_value;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

pub use address::{meant_by as address_meant_by, note_on_other_products};
pub use announce::{Announcements, Moment};
pub use description::Description;
pub use duration::{SHORTEST_TIME, months_warning, parse_duration};
pub use file::{
    ConfigText, SYSTEM_FILE, command_to_share, path_variable, personal_files, read_text, usual_file,
};
pub use gpio::GpioConfig;
pub use i2c::{I2cConfig, NAME_THE_MODEL, part_number};
pub use keys::{KeySource, KeysConfig};
pub use light::LightDriver;
pub use line::LineName;
pub use models::{EXAMPLE, I2C_EXAMPLE, MODELS, Model, PANEL_EXAMPLE, READY_PAGES};
pub use panel::{LABEL_SEPARATOR, PanelConfig, PanelItem};
pub use parts::{ConfigPart, lines_by_part};
pub use root_only::{check_only_root_can_change, check_safe_for_root};
pub use search_pattern::SearchPattern;

use self::module::ModuleConfig;
use self::pins::{READING_RISK, SUPPORTED_WIRINGS};
use self::reader::{ConfigDocument, ConfigTable};
use self::status::StatusConfig;
use crate::content::charset::Rom;
use crate::content::preview::Tint;
use crate::content::screen::Periods;
use crate::hardware::light::Palette;
use crate::hd44780::controller::Interface;
use crate::hd44780::{Controller, Geometry, Timing};

const TABLES: [&str; 11] = [
    "display",
    "gpio",
    "i2c",
    "backlight",
    "buttons",
    "keypad",
    "input",
    "timing",
    "status",
    "announce",
    "panel",
];

/// The tables that a display on a bus which lcdctl cannot drive might be given, and the names of those buses.
const OTHER_BUSES: [(&str, &str); 4] =
    [("spi", "SPI"), ("serial", "serial"), ("uart", "serial"), ("usb", "USB")];

/// How the module is wired to the machine.
#[derive(Clone)]
pub enum LinkConfig {
    Gpio(Box<GpioConfig>),
    I2c(I2cConfig),
}

/// One display's configuration, checked as far as the file alone allows.
#[derive(Clone)]
pub struct Config {
    /// Where it came from, for messages.
    pub file: String,
    /// The text that this was parsed from, for the helpers.
    pub as_written: Rc<ConfigText>,
    /// The display is the simulator's.
    pub is_simulated: bool,
    pub model: Option<&'static Model>,
    pub geometry: Geometry,
    pub controller: Controller,
    pub rom: Rom,
    pub tint: Tint,
    /// The time between refreshes; `None` is never.
    pub refresh: Option<Duration>,
    pub link: LinkConfig,
    /// The module may be read, so R/W may rise.
    pub read: bool,
    pub timing: Timing,
    pub light: LightDriver,
    /// The time from the last press or one-off write until the light goes out.
    pub light_timeout: Option<Duration>,
    pub keys: KeysConfig,
    pub status: StatusConfig,
    pub announcements: Announcements,
    pub panel: PanelConfig,
    /// What is allowed, but probably not meant.
    pub warnings: Vec<String>,
    /// The warnings that every command gives. The others are given only by the services and the checks.
    pub warnings_for_all: Vec<String>,
}

impl Config {
    /// Reads `path`, or else the first of the usual files, for a command that uses the `needed` parts. Only the simulator
    /// can do without a file.
    pub fn load(path: Option<&Path>, simulated: bool, needed: &[ConfigPart]) -> Result<Self> {
        let config = match path.map(Path::to_owned).or_else(usual_file) {
            Some(path) => {
                Self::parse_parts(&path.display().to_string(), &read_text(&path)?, simulated, needed)?
            }
            None if simulated => {
                Self::parse("the simulator's default", "[display]\ncolumns = 16\nrows = 4", true)?
            }
            None => return Err(file::no_configuration()),
        };
        config.warnings_for_all.iter().for_each(|warning| tracing::warn!("{warning}"));
        Ok(config)
    }

    /// Parses a file's text. `file` is its name in messages.
    pub fn parse(file: &str, text: &str, simulated: bool) -> Result<Self> {
        Self::read(file, text, simulated)?.checked()
    }

    /// Fails if a key is on one of the display's lines. That stops every command, since a press would short the line.
    fn checked(self) -> Result<Self> {
        key_lines::check_distinct(key_lines::of_the_display(&self.link), self.keys.line_tables())?;
        Ok(self)
    }

    fn read(file: &str, text: &str, simulated: bool) -> Result<Self> {
        let document = ConfigDocument::parse(file, text, address::cure_for_line)?;
        let root = document.root();
        if let Some((table, bus)) = OTHER_BUSES.iter().find_map(|&(key, bus)| Some((root.get(key)?, bus))) {
            return Err(table.error(format!("{bus} displays are not supported"), SUPPORTED_WIRINGS));
        }
        let root = root.checked(&TABLES, crate::error::suggest)?;
        let module = ModuleConfig::read(&root)?;
        let (link, mut read) = read_link(&root, &module, simulated)?;
        let light_table = root.table_or_empty("backlight", &light::KEYS)?;
        let light = LightDriver::read(&light_table, &module)?;
        check_light(&light, &link, &light_table)?;
        let light_timeout =
            light_table.read_or("timeout", None, |value| value.duration_or_never(SHORTEST_TIME))?;
        let mut keys = KeysConfig::read(&root, &link, simulated)?;
        let panel = PanelConfig::read(&root, &keys)?;
        keys.of_the_panel = panel.gestures().into_iter().map(|gesture| gesture.key).collect();
        let ModuleConfig { model, geometry, controller, rom, tint, refresh } = module;
        let mut timing = read_timing(&root, controller.kind.timing, read)?;
        let mut warnings_for_all = Vec::new();
        if matches!(&link, LinkConfig::I2c(i2c) if i2c.is_a_backpack_that_is_never_read()) {
            warnings_for_all = i2c::write_only_warnings(&root, read)?;
            (read, timing.busy_flag) = (false, false);
        }
        let status = StatusConfig::read(&root, &geometry)?;
        let source = ConfigText { file: file.to_owned(), text: text.to_owned(), is_simulated: simulated };
        Ok(Self {
            file: file.to_owned(),
            as_written: Rc::new(source),
            is_simulated: simulated,
            model,
            geometry,
            controller,
            rom,
            tint,
            refresh,
            link,
            read,
            timing,
            light,
            light_timeout,
            keys,
            status,
            announcements: Announcements::read(&root)?,
            panel,
            warnings: document.warnings(),
            warnings_for_all,
        })
    }

    /// Parses, in a helper, the [`Self::as_written`] of its parent's configuration.
    pub fn from_text(config: &ConfigText) -> Result<Self> {
        Self::parse(&config.file, &config.text, config.is_simulated)
    }

    /// The display's pins on a Pi's header, as far as the file alone shows them.
    pub fn header_pins(&self) -> Vec<crate::hardware::bus::gpio::conflict::NamedPin> {
        match &self.link {
            LinkConfig::Gpio(gpio) => gpio.header_pins(),
            LinkConfig::I2c(_) => Vec::new(),
        }
    }

    /// Why the display's pin numbers may be in another numbering, if this is a Pi.
    pub fn numbering_doubt(&self) -> Option<crate::hardware::bus::gpio::NumberingDoubt> {
        match &self.link {
            LinkConfig::Gpio(gpio) => gpio.numbering_doubt(),
            LinkConfig::I2c(_) => None,
        }
    }

    /// Every GPIO line that the file names, with its table's chip.
    pub fn line_names(&self) -> Vec<(Option<&str>, &LineName)> {
        let mut names = Vec::new();
        if let LinkConfig::Gpio(gpio) = &self.link {
            names.extend(gpio.lines.wired().map(|(_, line)| (gpio.chip.as_deref(), &line.value)));
        }
        for table in self.keys.line_tables() {
            names.extend(table.lines.iter().map(|wired| (table.chip.as_deref(), &wired.line.value)));
        }
        names
    }

    /// The times by which the screen's timers run.
    pub fn periods(&self) -> Periods {
        let millis = |time: Duration| time.as_millis() as u64;
        Periods { scroll_ms: millis(self.status.scroll), timeout_ms: self.light_timeout.map(millis) }
    }

    /// Whether its light may have colours. Only the bus can tell for sure.
    pub fn may_have_colours(&self) -> bool {
        match (&self.light, &self.link) {
            (LightDriver::Chip { candidates, .. }, _) => {
                candidates.chips.iter().any(|fitted| fitted.palette != Palette::One)
            }
            (LightDriver::Wired, LinkConfig::I2c(I2cConfig { backpack: Some(backpack), .. })) => {
                backpack.pins.colours.is_some()
            }
            (LightDriver::Wired, LinkConfig::Gpio(gpio)) => gpio.lines.colours.is_some(),
            _ => false,
        }
    }

    /// The display in one line, such as `16x2, ROM a00, on GPIO`.
    pub fn summary(&self) -> String {
        let link = match &self.link {
            LinkConfig::Gpio(_) => "GPIO".to_owned(),
            LinkConfig::I2c(i2c) => format!("I2C at {:#04X}", i2c.address),
        };
        let mut parts = vec![format!("{}x{}", self.geometry.columns, self.geometry.rows)];
        parts.extend(self.model.map(|model| model.name.to_owned()));
        if self.controller.kind.name != "hd44780" {
            parts.push(self.controller.kind.name.to_owned());
        }
        format!("{}, ROM {}, on {link}", parts.join(", "), self.rom.name())
    }
}

/// Reads `[gpio]` or `[i2c]`. Also returns whether reading from the module is on.
fn read_link(root: &ConfigTable, module: &ModuleConfig, simulated: bool) -> Result<(LinkConfig, bool)> {
    let (kind, geometry) = (module.controller.kind, &module.geometry);
    let is_direct = kind.interface == Interface::I2c;
    match (root.get("gpio"), root.get("i2c")) {
        (Some(_), Some(i2c)) => Err(i2c.error(
            "there is both [gpio] and [i2c]",
            "one file is one display: remove the table that is not its wiring",
        )),
        (Some(gpio), None) if is_direct => {
            Err(gpio.error(format!("the {} speaks only I2C", kind.name), "remove [gpio]"))
        }
        (Some(gpio), None) => {
            GpioConfig::read(&gpio, geometry).map(|(gpio, read)| (LinkConfig::Gpio(gpio.into()), read))
        }
        (None, i2c) if i2c.is_some() || module.board().is_some() || is_direct && simulated => {
            I2cConfig::read(root, module).map(|(i2c, read)| (LinkConfig::I2c(i2c), read))
        }
        _ if simulated => Ok((LinkConfig::Gpio(GpioConfig::simulated(geometry, &root.origin).into()), false)),
        _ => Err(root.error(
            "there is neither [gpio] nor [i2c]",
            "pins are never guessed: `lcdctl config example` shows both tables",
        )),
    }
}

fn check_light(light: &LightDriver, link: &LinkConfig, table: &ConfigTable) -> Result<()> {
    match (light, link) {
        (LightDriver::Wired, _) => Ok(()),
        (_, LinkConfig::Gpio(gpio)) if gpio.names_a_backlight() => Err(table
            .error("the light has both a driver and a line, such as `gpio.backlight`", "remove one of them")),
        (LightDriver::Chip { candidates, bus: None }, LinkConfig::I2c(i2c))
            if candidates.chips.iter().any(|fitted| fitted.address == i2c.address) =>
        {
            let cure = "correct `backlight.address` or `i2c.address`";
            Err(table.error("the light chip has the display's own address", cure))
        }
        _ => Ok(()),
    }
}

fn read_timing(root: &ConfigTable, mut timing: Timing, read: bool) -> Result<Timing> {
    let table = root.table_or_empty("timing", &["instruction_us", "clear_us", "busy_flag"])?;
    if let Some(value) = table.get("instruction_us") {
        timing.instruction = Duration::from_micros(value.integer(1..=5_000)?);
    }
    if let Some(value) = table.get("clear_us") {
        timing.clear = Duration::from_micros(value.integer(1..=100_000)?);
    }
    if let Some(value) = table.flag_if_on("busy_flag")? {
        if !read {
            let cure = format!("remove it; {READING_RISK}");
            return Err(value.error("`busy_flag` needs `read = true`", cure));
        }
        timing.busy_flag = true;
    }
    Ok(timing)
}
