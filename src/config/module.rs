//! The `[display]` table.

use std::time::Duration;

use anyhow::Result;

use super::models::{Board, MODELS, Model};
use super::reader::{ConfigTable, ConfigValue};
use crate::content::charset::Rom;
use crate::content::preview::Tint;
use crate::hd44780::controller::{CONTROLLERS, ControllerKind, HD44780, Interface, Tuning};
use crate::hd44780::{Controller, Font, Geometry};

pub const KEYS: [&str; 11] = [
    "model",
    "columns",
    "rows",
    "controller",
    "contrast",
    "volts",
    "rom",
    "font",
    "layout",
    "color",
    "refresh",
];

/// What the module is, apart from its wiring.
pub struct ModuleConfig {
    pub model: Option<&'static Model>,
    pub geometry: Geometry,
    pub controller: Controller,
    pub rom: Rom,
    pub tint: Tint,
    pub refresh: Option<Duration>,
}

impl ModuleConfig {
    /// Reads the table, which every file must have.
    pub fn read(root: &ConfigTable) -> Result<Self> {
        let cure = "add one with `columns = 16` and `rows = 2`, or your module's size";
        let table = root
            .get("display")
            .ok_or_else(|| root.error("there is no [display] table", cure))?
            .table(&KEYS)?;
        let models: Vec<_> = MODELS.iter().map(|model| (model.name, model)).collect();
        let model = table.read("model", |value| value.choice(&models))?;
        let board = model.and_then(|model| model.board.as_ref());
        let columns = size(&table, "columns", model.map(|model| model.columns), board, 80)?;
        let rows = size(&table, "rows", model.map(|model| model.rows), board, 4)?;

        let kinds: Vec<_> = CONTROLLERS.iter().map(|&kind| (kind.name, kind)).collect();
        let usual_kind = board.map_or(&HD44780, |board| board.controller);
        let kind = table.read_or("controller", usual_kind, |value| value.choice(&kinds))?;
        let rom = rom(&table, kind)?;
        let tints = [("blue", Tint::Blue), ("green", Tint::Green)];
        let tint = table
            .read_or("color", model.map_or(Tint::Blue, |model| model.tint), |value| value.choice(&tints))?;
        let geometry = geometry(&table, columns, rows, kind)?;
        let controller = Controller { kind, tuning: tuning(&table, kind, rom)? };
        let usual_refresh = Some(Duration::from_secs(5));
        let refresh =
            table.read_or("refresh", usual_refresh, |value| value.duration_or_never(Duration::ZERO))?;
        Ok(Self { model, geometry, controller, rom, tint, refresh })
    }

    pub fn board(&self) -> Option<&'static Board> {
        self.model?.board.as_ref()
    }
}

/// Reads the columns or the rows. They may differ from a model's only if that is a board, which can carry
/// another glass.
fn size(
    table: &ConfigTable,
    key: &str,
    of_model: Option<usize>,
    board: Option<&Board>,
    most: usize,
) -> Result<usize> {
    if let (Some(size), None) = (of_model, table.get(key)) {
        return Ok(size);
    }
    let value = table.require(key, if key == "rows" { "2" } else { "16" })?;
    match (value.integer(1..=most)?, of_model) {
        (given, Some(size)) if given != size && board.is_none() => {
            Err(value
                .error(format!("that model has {size} {key}"), format!("remove `{key}`, or remove `model`")))
        }
        (given, _) => Ok(given),
    }
}

fn rom(table: &ConfigTable, kind: &ControllerKind) -> Result<Rom> {
    let mut roms = Rom::NAMED.to_vec();
    roms.retain(|(name, _)| kind.roms.is_empty() || kind.roms.contains(name));
    let usual = roms.iter().find(|(name, _)| *name == kind.usual_rom).map_or(Rom::A00, |&(_, rom)| rom);
    table.read_or("rom", usual, |value| value.choice(&roms))
}

fn tuning(table: &ConfigTable, kind: &ControllerKind, rom: Rom) -> Result<Tuning> {
    if !kind.has_contrast {
        if let Some(value) = table.get("contrast").or(table.get("volts")) {
            let cause =
                format!("the {} controller has no contrast or booster that a program can set", kind.name);
            return Err(value.error(cause, "remove this key; where there is a contrast screw, turn that"));
        }
    }
    let cure = "give the voltage on the module's supply pin";
    let needs_the_booster = |value: &ConfigValue| match value.number()? {
        2.7..=3.6 => Ok(true),
        4.5..=5.5 => Ok(false),
        _ => Err(value.error("`display.volts` must be 3.3 or 5", cure)),
    };
    Ok(Tuning {
        contrast: table.read_or("contrast", 32, |value| value.integer(0..=63))?,
        booster: table.read_or("volts", true, needs_the_booster)?,
        russian_rom: rom == Rom::Cyrillic,
    })
}

fn geometry(table: &ConfigTable, columns: usize, rows: usize, kind: &ControllerKind) -> Result<Geometry> {
    let fonts = [("5x8", Font::Normal), ("5x10", Font::Tall)];
    let font = table.read_or("font", Font::Normal, |value| value.choice(&fonts))?;
    let usually_split = (columns, rows, font) == (16, 1, Font::Normal);
    let split = table
        .read_or("layout", usually_split, |value| value.choice(&[("split", true), ("linear", false)]))?;
    let geometry = Geometry { columns, rows, split, font };
    let name = kind.name;
    let (key, cause, cure) = if split && (columns, rows) != (16, 1) {
        ("layout", "only a 16x1 module can be split".to_owned(), "remove `layout`")
    } else if font == Font::Tall && !kind.has_tall_font {
        ("font", format!("the {name} has no 5x10 font"), "remove `font`")
    } else if geometry.controllers() == 2 && kind.interface == Interface::I2c {
        ("columns", format!("one {name} cannot drive {columns}x{rows}"), "correct the size")
    } else if font == Font::Tall && geometry.two_lines() {
        let cause = "the 5x10 font needs a module with one line, and not split".to_owned();
        ("font", cause, "use `font = \"5x8\"`")
    } else if !geometry.is_possible() {
        let cure = "a module has at most 80 columns with one row, and 40 with two to four";
        ("columns", format!("no HD44780 module is {columns}x{rows}"), cure)
    } else {
        return Ok(geometry);
    };
    Err(table.get(key).map_or(table.origin.clone(), |value| value.origin).error(cause, cure))
}
