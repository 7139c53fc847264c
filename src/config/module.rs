//! The `[display]` table.

use std::time::Duration;

use anyhow::Result;

use super::MODELS;
use super::reader::Table;
use crate::charset::Rom;
use crate::hd44780::{Font, Geometry};
use crate::preview::Tint;

pub struct ModuleConfig {
    pub geometry: Geometry,
    pub rom: Rom,
    pub tint: Tint,
    pub refresh: Option<Duration>,
}

impl ModuleConfig {
    pub fn read(root: &Table) -> Result<Self> {
        let table = root
            .table("display", &["model", "columns", "rows", "rom", "font", "layout", "color", "refresh"])?;
        let table = table.ok_or_else(|| {
            root.error(
                "there is no [display] table",
                "add one with `columns = 16` and `rows = 2`, or your module's size",
            )
        })?;
        let models: Vec<_> = MODELS.iter().map(|model| (model.name, model)).collect();
        let model = table.read_or("model", None, |value| value.choice(&models).map(Some))?;
        let columns = size(&table, "columns", model.map(|model| model.columns), 80, "16")?;
        let rows = size(&table, "rows", model.map(|model| model.rows), 4, "2")?;
        let tints = [("blue", Tint::Blue), ("green", Tint::Green)];
        Ok(Self {
            geometry: geometry(&table, columns, rows)?,
            rom: table.read_or("rom", Rom::A00, |value| value.choice(&Rom::NAMED))?,
            tint: table.read_or("color", model.map_or(Tint::Blue, |model| model.tint), |value| {
                value.choice(&tints)
            })?,
            refresh: table.read_or("refresh", Some(Duration::from_secs(5)), |value| {
                match value.as_text() {
                    Some("never") => Ok(None),
                    _ => value.duration(Duration::ZERO).map(Some),
                }
            })?,
        })
    }
}

/// The columns or the rows: the model's, the file's, or both if they agree.
fn size(table: &Table, key: &str, of_model: Option<usize>, most: usize, example: &str) -> Result<usize> {
    if let (Some(size), None) = (of_model, table.get(key)) {
        return Ok(size);
    }
    let value = table.require(key, example)?;
    match (value.integer(1..=most)?, of_model) {
        (given, Some(size)) if given != size => {
            Err(value
                .error(format!("that model has {size} {key}"), format!("remove `{key}`, or remove `model`")))
        }
        (given, _) => Ok(given),
    }
}

fn geometry(table: &Table, columns: usize, rows: usize) -> Result<Geometry> {
    let blame = |key: &str| table.get(key).map_or_else(|| table.origin().clone(), |value| value.origin);
    let font = table.read_or("font", Font::Normal, |value| {
        value.choice(&[("5x8", Font::Normal), ("5x10", Font::Tall)])
    })?;
    let usually_split = (columns, rows, font) == (16, 1, Font::Normal);
    let split = table
        .read_or("layout", usually_split, |value| value.choice(&[("split", true), ("linear", false)]))?;
    let geometry = Geometry { columns, rows, split, font };
    if split && (columns, rows) != (16, 1) {
        Err(blame("layout").error("only a 16x1 module can be split", "remove `layout`"))
    } else if font == Font::Tall && geometry.two_lines() {
        Err(blame("font")
            .error("the 5x10 font needs a module with one line, and not split", "use `font = \"5x8\"`"))
    } else if !geometry.is_possible() {
        let cure = "a module has at most 80 columns with one row, and 40 with two to four";
        Err(blame("columns").error(format!("no HD44780 module is {columns}x{rows}"), cure))
    } else {
        Ok(geometry)
    }
}
