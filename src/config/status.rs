//! The `[status]` table. Its templates are compiled by the `status` module.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;

use super::reader::{Located, Table, Value};
use super::search_pattern::SearchPattern;
use crate::hd44780::Geometry;

const KEYS: [&str; 7] = ["interval", "dwell", "scroll", "on_exit", "dark_on_exit", "page", "values"];
const SHORTEST: Duration = Duration::from_millis(1);

/// The settings of `status`.
#[derive(Clone)]
pub struct StatusConfig {
    pub interval: Duration,
    pub dwell: Duration,
    /// The time for one step of text that is too long.
    pub scroll: Duration,
    pub on_exit: Option<String>,
    pub dark_on_exit: bool,
    pub pages: Vec<PageConfig>,
    pub values: Vec<Arc<UserValue>>,
}

/// One `[[status.page]]`.
#[derive(Clone)]
pub struct PageConfig {
    /// The row of its first template, counted from 0.
    pub first_row: usize,
    pub rows: Vec<Located<String>>,
}

/// One entry of `[status.values]`.
#[derive(Debug)]
pub struct UserValue {
    pub name: String,
    pub source: UserSource,
    pub every: Duration,
    pub timeout: Duration,
    pub pattern: Option<SearchPattern>,
    pub scale: Option<f64>,
    /// Added after `scale`.
    pub offset: Option<f64>,
}

/// Where a user's value is fetched from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UserSource {
    Command(String),
    File(PathBuf),
}

impl StatusConfig {
    /// Reads the table, which may be left out.
    pub(super) fn read(root: &Table, geometry: &Geometry) -> Result<Self> {
        let table = root.table_or_empty("status", &KEYS)?;
        let time = |key: &str, ms: u64| {
            table.read_or(key, Duration::from_millis(ms), |value| value.duration(SHORTEST))
        };
        let interval = time("interval", 1000)?;
        let pages = table.read_or("page", Vec::new(), Value::array)?.into_iter();
        let values = table.read_or("values", Vec::new(), Value::entries)?.into_iter();
        Ok(Self {
            interval,
            dwell: time("dwell", 5000)?,
            scroll: time("scroll", 300)?,
            on_exit: table.read_or("on_exit", None, |value| Ok(Some(value.text()?.to_owned())))?,
            dark_on_exit: table.read_or("dark_on_exit", false, Value::boolean)?,
            pages: pages.map(|value| page(&value, geometry)).collect::<Result<_>>()?,
            values: values
                .map(|(name, value)| user_value(name, &value, interval).map(Arc::new))
                .collect::<Result<_>>()?,
        })
    }
}

fn page(value: &Value, geometry: &Geometry) -> Result<PageConfig> {
    let table = value.table(&["first_row", "rows"])?;
    let first_row = table.read_or("first_row", 1, |value| value.integer(1..=geometry.rows))? - 1;
    let list = table.require("rows", "[\"{hostname}\"]")?;
    let rows = list.array()?;
    if rows.is_empty() || first_row + rows.len() > geometry.rows {
        let (count, first, last) = (rows.len(), first_row + 1, geometry.rows);
        let cause = format!("the page has {count} rows from row {first}, and the display has {last}");
        let cure = "give it at least one row, and move those that do not fit to another [[status.page]]";
        return Err(list.error(cause, cure));
    }
    let rows = rows.into_iter().map(|row| Ok(Located { value: row.text()?.to_owned(), origin: row.origin }));
    Ok(PageConfig { first_row, rows: rows.collect::<Result<_>>()? })
}

fn user_value(name: &str, value: &Value, interval: Duration) -> Result<UserValue> {
    if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)) {
        return Err(
            value.error("a template could not name this value", "name it with letters, digits, `_` and `-`")
        );
    }
    let table = value.table(&["command", "file", "every", "timeout", "pattern", "scale", "offset"])?;
    let (source, usual_period) = match (table.get("command"), table.get("file")) {
        (Some(command), None) => {
            (UserSource::Command(command.text()?.to_owned()), interval.max(Duration::from_secs(5)))
        }
        (None, Some(file)) => (UserSource::File(file.text()?.into()), interval),
        _ => return Err(value.error("a value needs one source", "give it either `command` or `file`")),
    };
    Ok(UserValue {
        name: name.to_owned(),
        source,
        every: table.read_or("every", usual_period, |value| value.duration(SHORTEST))?,
        timeout: table.read_or("timeout", Duration::from_secs(5), |value| value.duration(SHORTEST))?,
        scale: table.read_or("scale", None, |value| value.number().map(Some))?,
        offset: table.read_or("offset", None, |value| value.number().map(Some))?,
        pattern: table.read_or("pattern", None, |value| SearchPattern::read(value).map(Some))?,
    })
}
