//! Changing some keys of a TOML file, and leaving every other line as it is.

use anyhow::Result;
use toml_edit::{Decor, DocumentMut, Item, RawString, Table, TableLike, Value};

/// A file that is being changed.
pub struct Editor {
    document: DocumentMut,
}

impl Editor {
    /// Fails if `text` is not TOML.
    pub fn new(text: &str) -> Result<Self> {
        Ok(Self { document: text.parse()? })
    }

    /// If `text` is not TOML, the offset of the first line that makes it so.
    pub fn start_of_bad_line(text: &str) -> Option<usize> {
        let offset = text.parse::<DocumentMut>().err()?.span()?.start;
        Some(text.get(..offset)?.rfind('\n').map_or(0, |end| end + 1))
    }

    pub fn text(&self) -> String {
        self.document.to_string()
    }

    /// Whether the file has the table `name`, and that table lacks `key`.
    pub fn lacks(&self, name: &str, key: &str) -> bool {
        self.document.get(name).is_some_and(|table| table.get(key).is_none())
    }

    /// Whether the file says how a display is wired.
    pub fn has_wiring(&self) -> bool {
        self.document.contains_key("gpio")
            || self.document.contains_key("i2c")
            || self.get("display", "model").is_some()
    }

    pub fn remove_wiring(&mut self) {
        self.document.retain(|name, _| name != "gpio" && name != "i2c");
    }

    /// The value of `key` in the table `name`, without its quotes.
    pub fn get(&self, name: &str, key: &str) -> Option<String> {
        let value = self.document.get(name)?.get(key)?;
        value.as_str().map(str::to_owned).or(value.as_integer().map(|number| number.to_string()))
    }

    pub fn set_size(&mut self, columns: usize, rows: usize) -> Result<()> {
        self.set("display", "columns", &columns.to_string(), None)?;
        self.set("display", "rows", &rows.to_string(), None)
    }

    /// Adds the table `name` at the end of the file, under the lines of `comment`, unless it is there.
    pub fn add_table(&mut self, name: &str, comment: &str) {
        if self.table(name).is_none() {
            let mut table = Table::new();
            table.set_position(Some(isize::MAX));
            // The comments at the end of the file stay with the table that they follow.
            table.decor_mut().set_prefix(format!("{}\n{comment}", text_of(Some(self.document.trailing()))));
            self.document.set_trailing("");
            self.document.insert(name, Item::Table(table));
        }
    }

    /// Puts an empty table `new` in the place of `old`. Of the old one's comments, those on lines of their own stay.
    pub fn replace_table(&mut self, old: &str, new: &str) {
        let Some(table) = self.table(old) else { return };
        let keys: Vec<String> = table.iter().map(|(key, _)| key.to_owned()).collect();
        for key in keys {
            self.take_out(old, &key);
        }
        if let Some(emptied) = self.document.remove(old) {
            self.document.insert(new, emptied);
        }
    }

    /// Gives `key` the value that `toml` spells, unless it has that value. A `comment` describes this value, and so
    /// replaces the one beside the old value.
    pub fn set(&mut self, name: &str, key: &str, toml: &str, comment: Option<&str>) -> Result<()> {
        let mut value: Value = toml.parse()?;
        self.add_table(name, "");
        let Some(table) = self.table(name) else { return Ok(()) };
        let old = table.get(key).and_then(Item::as_value);
        if old.is_some_and(|old| are_equal(old, &value)) {
            return Ok(());
        }
        *value.decor_mut() = old.map_or_else(Decor::default, |old| old.decor().clone());
        // A comment inside an inline table would hide the rest of that table.
        if let (Some(comment), true) = (comment, self.document[name].is_table()) {
            value.decor_mut().set_suffix(format!("  # {comment}"));
        }
        self.document[name][key] = Item::Value(value);
        Ok(())
    }

    /// Removes those of `keys` that the table `name` has. Their comments stay in the file.
    pub fn remove(&mut self, name: &str, keys: &[&str]) {
        for key in keys {
            if let Some(Item::Value(value)) = self.take_out(name, key) {
                self.keep_comments(name, text_of(value.decor().suffix()));
            }
        }
    }

    fn table(&mut self, name: &str) -> Option<&mut dyn TableLike> {
        self.document.as_table_mut().get_mut(name)?.as_table_like_mut()
    }

    /// Removes `key`, and keeps the comments above it.
    fn take_out(&mut self, name: &str, key: &str) -> Option<Item> {
        let above = text_of(self.table(name)?.key(key)?.leaf_decor().prefix()).to_owned();
        self.keep_comments(name, &above);
        self.table(name)?.remove(key)
    }

    /// Puts the comments in `text` under the heading of the table `name`, or at the end of the file if it has none.
    fn keep_comments(&mut self, name: &str, text: &str) {
        for comment in text.lines().filter(|line| line.contains('#')) {
            if let Some(table) = self.document[name].as_table_mut().filter(|table| !table.is_dotted()) {
                let suffix = format!("{}\n{comment}", text_of(table.decor().suffix()));
                table.decor_mut().set_suffix(suffix);
            } else {
                let trailing = format!("{}\n{comment}\n", text_of(Some(self.document.trailing())));
                self.document.set_trailing(trailing);
            }
        }
    }
}

fn text_of(decoration: Option<&RawString>) -> &str {
    decoration.and_then(RawString::as_str).unwrap_or_default()
}

/// Whether two values are the same, however they are spelt.
fn are_equal(first: &Value, second: &Value) -> bool {
    match (first, second) {
        (Value::Integer(first), Value::Integer(second)) => first.value() == second.value(),
        (Value::String(first), Value::String(second)) => first.value() == second.value(),
        (Value::Array(first), Value::Array(second)) => {
            first.len() == second.len()
                && first.iter().zip(second).all(|(first, second)| are_equal(first, second))
        }
        _ => false,
    }
}
