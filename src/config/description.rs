//! A display that a program describes for itself, as `lcdctl pipe --display` takes it.
//!
//! A program that was written for another driver knows its pins, but not what else the machine's file says of the same
//! display, such as its timing or its light. Processes that disagree about those would set the module up afresh after
//! each other's updates. So the description is laid over the file.

use anyhow::Result;
use toml_edit::{DocumentMut, Item, Table};

use super::reader::ConfigDocument;
use super::{Config, LightDriver, LinkConfig, address};
use crate::content::charset::Rom;
use crate::error;

/// What messages call a description.
const NAME: &str = "the program's description";
/// The columns and rows that are assumed if nobody gives them. This glass has every cell of the usual smaller ones.
const USUAL_SIZE: (usize, usize) = (20, 4);

/// A part of a configuration: the size, font and ROM of `[display]`, and either `[gpio]` or `[i2c]`. All are optional.
pub struct Description(DocumentMut);

impl Description {
    pub fn parse(text: &str) -> Result<Self> {
        let document = ConfigDocument::parse(NAME, text, address::cure_for_line)?;
        let root = document.root().checked(&["display", "gpio", "i2c"], error::suggest)?;
        root.table_or_empty("display", &["columns", "rows", "font", "layout", "rom"])?;
        Ok(Self(text.parse()?))
    }

    pub fn has_wiring(&self) -> bool {
        self.0.contains_key("gpio") || self.0.contains_key("i2c")
    }

    /// A configuration of its wiring alone, which is enough to tell which device it means.
    pub fn wiring(&self, simulated: bool) -> Result<Config> {
        let mut wiring = self.0.clone();
        wiring.remove("display");
        Self(wiring).alone(simulated)
    }

    /// The configuration of a display that no file describes. Of an unknown ROM, only ASCII is trusted.
    pub fn alone(&self, simulated: bool) -> Result<Config> {
        self.completed(USUAL_SIZE, Rom::Ascii, simulated)
    }

    /// The configuration of the display that `file` describes too. The description wins wherever it says something, and
    /// the file gives the rest. The one exception is a light that the file drives by PWM or through a chip.
    pub fn laid_over(&self, mut file: Config) -> Result<Config> {
        let size = |config: &Config| (config.geometry.columns, config.geometry.rows);
        // Only a configuration for the simulator may lack a wiring.
        let described = self.completed(size(&file), file.rom, file.is_simulated || !self.has_wiring())?;
        let gives = |key| self.0.get("display").is_some_and(|display| display.get(key).is_some());
        // The file's layout and font suit only its own size, so they count only if the size stays.
        let has_own_geometry = size(&described) != size(&file) || gives("layout") || gives("font");
        if has_own_geometry && described.geometry != file.geometry {
            tracing::warn!(
                "the program gives the display another size, layout or font than {}, so each cuts the other's text\n\
                 help: give both those of the real module",
                file.file
            );
            file.geometry = described.geometry;
        }
        file.rom = described.rom;
        match (&mut file.link, described.link) {
            (LinkConfig::I2c(i2c), LinkConfig::I2c(described)) => i2c.backpack = described.backpack,
            (LinkConfig::Gpio(gpio), LinkConfig::Gpio(described)) if self.has_wiring() => {
                let (pins, described) = (&mut gpio.lines, described.lines);
                (pins.rs, pins.data) = (described.rs, described.data);
                pins.rw = described.rw.or(pins.rw.take());
                if described.backlight.is_some() && matches!(file.light, LightDriver::Wired) {
                    pins.backlight = described.backlight;
                    pins.backlight_active_low = described.backlight_active_low;
                }
            }
            _ => {}
        }
        file.checked()
    }

    /// Parses it as a whole configuration, with this size and this ROM unless it has its own.
    fn completed(&self, (columns, rows): (usize, usize), rom: Rom, simulated: bool) -> Result<Config> {
        let mut document = self.0.clone();
        let display = document.entry("display").or_insert(Item::Table(Table::new()));
        display["columns"].or_insert((columns as i64).into());
        display["rows"].or_insert((rows as i64).into());
        display["rom"].or_insert(rom.name().into());
        Config::parse(NAME, &document.to_string(), simulated)
    }
}
