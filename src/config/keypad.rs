//! The `[keypad]` table.

use anyhow::Result;

use super::LinkConfig;
use super::key_lines::LineTable;
use super::reader::{ConfigTable, ConfigValue};
use crate::hardware::buttons::KeypadLayout;
use crate::key::Key;

pub const KEYS: [&str; 5] = ["rows", "columns", "keys", "chip", "numbering"];
/// The most rows, and the most columns.
const LONGEST_SIDE: usize = 8;
/// The usual 4x4 membrane, whose A, B, * and # work a menu. The 4x3 has its first three columns.
const USUAL_KEYS: [[&str; 4]; 4] =
    [["1", "2", "3", "up"], ["4", "5", "6", "down"], ["7", "8", "9", "C"], ["left", "0", "select", "D"]];

/// A matrix of keys on GPIO lines.
#[derive(Clone)]
pub struct KeypadConfig {
    pub lines: LineTable,
    pub layout: KeypadLayout,
}

impl KeypadConfig {
    pub(super) fn read(table: &ConfigTable, link: &LinkConfig) -> Result<Self> {
        let mut lines = LineTable::read(table, link)?;
        let rows = read_side(&table.require("rows", "[5, 6, 13, 19]")?, "row", &mut lines)?;
        let columns = read_side(&table.require("columns", "[12, 16, 20, 21]")?, "column", &mut lines)?;
        let layout = match table.get("keys") {
            Some(value) => read_layout(&value, rows, columns)?,
            None if rows == 4 && matches!(columns, 3 | 4) => {
                let row =
                    |names: &[&str; 4]| names[..columns].iter().flat_map(|name| Key::parse(name)).collect();
                USUAL_KEYS.iter().map(row).collect()
            }
            None => {
                return Err(table.error(
                    format!("a keypad of {rows} rows and {columns} columns has no usual keys"),
                    "add `keys`, with a text for each row, as in [\"1 2 3\", \"4 5 6\"]",
                ));
            }
        };
        Ok(Self { lines, layout })
    }
}

/// Adds the lines of the rows or of the columns, as `side` says, and returns how many there are.
fn read_side(list: &ConfigValue, side: &str, lines: &mut LineTable) -> Result<usize> {
    let values = list.array()?;
    if !(1..=LONGEST_SIDE).contains(&values.len()) {
        let cure = format!("list from 1 to {LONGEST_SIDE} lines, one for each {side}");
        return Err(list.error(format!("`{}` has {} lines", list.path, values.len()), cure));
    }
    for (number, value) in (1..).zip(&values) {
        lines.add(value, format!("keypad {side} {number}"), format!("the keypad's {side} {number}"))?;
    }
    Ok(values.len())
}

fn read_layout(value: &ConfigValue, rows: usize, columns: usize) -> Result<KeypadLayout> {
    let cure =
        "write a text for each row, with a name for each column and spaces between them, as in \"1 2 3 up\"";
    let texts = value.array()?;
    if texts.len() != rows {
        return Err(value.error(format!("`keys` has {} rows, and `rows` has {rows}", texts.len()), cure));
    }
    let read_row = |text: &ConfigValue| {
        let Some(names) = text.as_text() else {
            return Err(text.error("a row of `keys` must be text", cure));
        };
        let count = names.split_whitespace().count();
        if count != columns {
            return Err(text
                .error(format!("this row of `keys` has {count} names, and `columns` has {columns}"), cure));
        }
        names.split_whitespace().map(|name| text.key_named(name)).collect()
    };
    texts.iter().map(read_row).collect()
}
