//! The keys that a proposal sets, and those of the former display that go with that display. No other key is touched.

use std::path::PathBuf;

use anyhow::Result;

use super::editor::Editor;
use super::proposal::{Connection, Proposal};
use crate::config::{Config, LineName, LinkConfig};
use crate::hardware::bus::gpio::{Numbering, header};
use crate::hardware::bus::{Pins, Role};
use crate::hardware::light::FittedChip;
use crate::hd44780::Geometry;
use crate::hd44780::controller::{ControllerKind, Interface};

/// The keys of `[backlight]` that say what drives the light.
const LIGHT_KEYS: [&str; 6] = ["driver", "address", "bus", "chip", "channel", "active_low"];

impl Proposal {
    /// The file `text` with this proposal's keys. If `text` describes no `former` display, its wiring is replaced.
    pub fn applied_to(&self, text: &str, former: Option<&Config>) -> Result<String> {
        let mut file = Editor::new(text)?;
        self.write_module(&mut file, former)?;
        self.write_wiring(&mut file, former)?;
        Ok(file.text())
    }

    fn write_module(&self, file: &mut Editor, former: Option<&Config>) -> Result<()> {
        let is_same_model = former
            .is_some_and(|former| former.model.map(|model| model.name) == self.model.map(|model| model.name));
        let is_same_size =
            former.is_some_and(|former| self.size == Some((former.geometry.columns, former.geometry.rows)));
        if former.is_some_and(|former| self.changes_the_controller(former)) {
            file.remove("display", &["controller", "contrast", "volts", "rom"]);
        }
        if !is_same_model {
            match self.model {
                Some(model) => file.set("display", "model", &format!("{:?}", model.name), None)?,
                None => file.remove("display", &["model"]),
            }
            // The former model's light chip has gone with it, and another device may have its address.
            if former.and_then(|former| former.model).is_some_and(|model| !model.light_chips().is_empty()) {
                file.remove("backlight", &LIGHT_KEYS);
            }
        }
        match self.size {
            Some((columns, rows)) if !is_same_size || !is_same_model => file.set_size(columns, rows)?,
            None if !is_same_model => file.remove("display", &["columns", "rows"]),
            _ => {}
        }
        let size = self.size.or(self.model.map(|model| (model.columns, model.rows)));
        if size != Some((16, 1)) {
            file.remove("display", &["layout"]);
        }
        if size.is_some_and(|(columns, rows)| Geometry::plain(columns, rows).controllers() == 1) {
            file.remove("gpio", &["e2"]);
        }
        for &(key, text) in &self.settings {
            match text {
                Some(text) => file.set("display", key, &format!("{text:?}"), None)?,
                None => file.remove("display", &[key]),
            }
        }
        Ok(())
    }

    /// The controller that the model's board has.
    fn controller(&self) -> Option<&'static ControllerKind> {
        Some(self.model?.board.as_ref()?.controller)
    }

    fn changes_the_controller(&self, former: &Config) -> bool {
        match self.controller() {
            Some(kind) => kind.name != former.controller.kind.name,
            None => {
                former.controller.kind.interface == Interface::I2c
                    && !matches!(self.connection, Connection::Former { .. })
            }
        }
    }

    fn write_wiring(&self, file: &mut Editor, former: Option<&Config>) -> Result<()> {
        let former_link = former.map(|former| &former.link);
        let (table, is_same_kind) = match (&self.connection, former_link) {
            (Connection::Former { place: None }, _) => return Ok(()),
            (Connection::Former { .. }, _) => ("i2c", true),
            (Connection::I2c { .. }, link) => ("i2c", matches!(link, Some(LinkConfig::I2c(_)))),
            (Connection::Gpio { .. }, link) => ("gpio", matches!(link, Some(LinkConfig::Gpio(_)))),
        };
        self.keep_the_keys_lines(file)?;
        if !is_same_kind {
            file.replace_table("gpio", table);
            file.replace_table("i2c", table);
            file.remove("timing", &["busy_flag"]);
        }
        let mut write_place = |bus: &PathBuf, address: &u8| {
            let old = if let (Some(LinkConfig::I2c(old)), true) = (former_link, is_same_kind) {
                Some(old)
            } else {
                None
            };
            if old.is_none_or(|old| old.bus != *bus) {
                file.set("i2c", "bus", &format!("{:?}", bus.display().to_string()), None)?;
            }
            // A model may have brought the address until now.
            if old.is_none_or(|old| old.address != *address)
                || !matches!(self.connection, Connection::Former { .. })
            {
                file.set("i2c", "address", &format!("{address:#04x}"), None)?;
            }
            anyhow::Ok(())
        };
        match &self.connection {
            Connection::Former { place } => {
                place.iter().try_for_each(|(bus, address)| write_place(bus, address))
            }
            Connection::I2c { bus, address, backpack, light } => {
                write_place(bus, address)?;
                match backpack {
                    Some(backpack) => file.set("i2c", "backpack", &format!("{backpack:?}"), None)?,
                    None => file.remove("i2c", &["backpack"]),
                }
                if self.controller().is_some_and(|kind| kind.interface == Interface::I2c) {
                    file.remove("i2c", &["backlight_active_low", "read"]);
                    file.remove("timing", &["busy_flag"]);
                }
                self.write_light(file, *light)
            }
            Connection::Gpio { chip, pins, is_pi, numbering } => {
                write_lines(file, chip.as_deref(), pins, *is_pi, *numbering)
            }
        }
    }

    /// Gives the tables of the keys the `chip` and the `numbering` that they have had from `[gpio]`, if those change.
    fn keep_the_keys_lines(&self, file: &mut Editor) -> Result<()> {
        let old_chip = file.get("gpio", "chip");
        let old_numbering = file.get("gpio", "numbering").unwrap_or(Numbering::Gpio.name().to_owned());
        let (chip, numbering) = match &self.connection {
            Connection::Gpio { chip, numbering, .. } => (chip.as_deref(), *numbering),
            _ => (None, Numbering::Gpio),
        };
        let inherited = [
            ("chip", old_chip.as_deref(), chip),
            ("numbering", Some(old_numbering.as_str()), Some(numbering.name())),
        ];
        for table in ["buttons", "keypad"] {
            for (key, old, new) in inherited {
                if let (Some(old), true) = (old, old != new && file.lacks(table, key)) {
                    file.set(table, key, &format!("{old:?}"), None)?;
                }
            }
        }
        Ok(())
    }

    /// Records the light chip of a model that may have one, so that no later call writes to a guess.
    fn write_light(&self, file: &mut Editor, light: Option<FittedChip>) -> Result<()> {
        if self.model.is_none_or(|model| model.light_chips().is_empty()) {
            return Ok(());
        }
        file.remove("backlight", &["bus", "chip", "channel", "active_low"]);
        let Some(FittedChip { chip, address, .. }) = light else {
            file.remove("backlight", &["address"]);
            let comment = "no light chip was identified; if there is one, give its `address` instead";
            return file.set("backlight", "driver", "\"none\"", Some(comment));
        };
        file.set("backlight", "driver", &format!("{:?}", chip.name), None)?;
        file.set("backlight", "address", &format!("{address:#04x}"), None)
    }
}

fn write_lines(
    file: &mut Editor,
    chip: Option<&str>,
    pins: &Pins<LineName>,
    is_pi: bool,
    numbering: Numbering,
) -> Result<()> {
    let numbers = match numbering {
        Numbering::Board => "positions on the header",
        Numbering::WiringPi => "wiringPi's numbers",
        Numbering::Gpio if is_pi => "GPIO numbers, not positions on the header",
        Numbering::Gpio if chip.is_none() => "lines' names, or \"CHIP:OFFSET\"",
        Numbering::Gpio => "offsets on `chip`, or \"CHIP:OFFSET\"",
    };
    let ground = if pins.rw.is_none() { " R/W (LCD pin 5) goes to ground." } else { "" };
    file.add_table("gpio", &format!("# Pins are {numbers}.{ground}\n"));
    match chip {
        Some(chip) => file.set("gpio", "chip", &format!("{chip:?}"), None)?,
        None => file.remove("gpio", &["chip"]),
    }
    if numbering != Numbering::Gpio || !file.lacks("gpio", "numbering") {
        file.set("gpio", "numbering", &format!("{:?}", numbering.name()), None)?;
    }
    for (role, pin) in pins.wired().filter(|(role, _)| !matches!(role, Role::Data(_))) {
        let position = if is_pi { pin.pi_gpio(None).and_then(header::position_of) } else { None };
        let comment = position.map(|position| format!("header pin {position}"));
        file.set("gpio", role.key(), &pin.as_toml(), comment.as_deref())?;
    }
    let data: Vec<String> = pins.data.iter().map(LineName::as_toml).collect();
    file.set(
        "gpio",
        "data",
        &format!("[{}]", data.join(", ")),
        Some(&format!("DB{}-DB7", pins.lowest_data_pin())),
    )?;
    if pins.backlight_active_low && file.lacks("gpio", "backlight_active_low") {
        file.set("gpio", "backlight_active_low", "true", None)?;
    }
    Ok(())
}
