//! What the simulated module shows, worked out from its saved memory.

use serde_json::Value;

use crate::support::*;

/// Stands for a code outside ASCII that is not the one which the remembered screen has there.
const WRONG: char = '\u{fffd}';

/// The rows that `module` shows. `shown` is the JSON of `lcdctl show`, which gives the size, and
/// the character for each code and glyph that the module really holds.
pub fn rows(module: &Value, shown: &Value) -> Vec<String> {
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let (columns, rows) = (number(&shown["columns"]), number(&shown["rows"]));
    let cell = |row: usize, column: usize| {
        let is_split = rows == 1 && module["units"][0]["controller"]["two_lines"] == true;
        let (unit, line, offset) = match row {
            0 if is_split => (0, column / 8, column % 8),
            0 | 1 => (0, row, column),
            _ if columns > 20 => (1, row - 2, column),
            _ => (0, row - 2, columns + column),
        };
        let controller = &module["units"][unit]["controller"];
        let line_length = if controller["two_lines"] == true { 40 } else { 80 };
        if controller["on"] == false || line > 0 && line_length == 80 {
            return ' ';
        }
        let address = line * 0x40 + (offset + number(&controller["shift"])) % line_length;
        let code = number(&controller["ddram"][address]);
        let has_its_dots = |glyph: &Value| {
            let (dots, loaded) = (glyph["dots"].as_array().unwrap(), controller["cgram"].as_array().unwrap());
            let codes_per_slot = if dots.len() > 8 { 2 } else { 1 };
            number(&glyph["slot"]) * codes_per_slot == code && loaded[code * 8..].starts_with(dots)
        };
        let is_sound = code >= 8 || shown["glyphs"].as_array().unwrap().iter().any(has_its_dots);
        if is_sound && code == number(&shown["codes"][row][column]) {
            shown["lines"][row].as_str().unwrap().chars().nth(column).unwrap()
        } else if (0x20..0x7f).contains(&code) {
            char::from(code as u8)
        } else {
            WRONG
        }
    };
    let text = |row: usize| (0..columns).map(|column| cell(row, column)).collect::<String>();
    (0..rows).map(|row| text(row).trim_end().to_owned()).collect()
}

#[test]
fn looking_at_the_glass_shows_a_fault_and_leaves_it() {
    let lcd = Lcd::with_config("[display]\ncolumns = 4\nrows = 1\nrefresh = '0s'");
    lcd.run("print ałb");
    assert_eq!(lcd.glass(), ["ałb"]);
    lcd.edit_state("module", |state| {
        state["module"]["units"][0]["controller"]["cgram"] = vec![0; 64].into();
    });
    assert_eq!(lcd.glass(), [format!("a{WRONG}b")]);
    lcd.garble();
    assert_eq!([lcd.glass(), lcd.glass()], [["####"]; 2]);
}
