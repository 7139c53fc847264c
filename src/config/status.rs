//! The `[status]` table. Its templates are compiled by the `status` module.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;

use super::duration::SHORTEST_TIME;
use super::reader::{ConfigTable, ConfigValue, Located};
pub use super::status_value::{DocumentKind, FetchTiming, Parse, Recipe, UserSource, UserValue};
use crate::content::screen::Colour;
use crate::error::excerpt;
use crate::hd44780::Geometry;

const KEYS: [&str; 9] =
    ["interval", "dwell", "scroll", "give_way", "on_exit", "dark_on_exit", "dark_when", "page", "values"];
const PAGE_KEYS: [&str; 11] = [
    "first_row",
    "rows",
    "big",
    "when",
    "when_unknown",
    "each",
    "urgent",
    "flash",
    "until_pressed",
    "color",
    "dwell",
];

/// A template or an expression, and where it stands in the file.
pub type SourceText = Located<String>;

/// How long a page shows before the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dwell {
    For(Duration),
    /// Only a button turns it.
    Never,
}

impl Dwell {
    pub const USUAL: Duration = Duration::from_secs(5);

    /// The time for a turn that must end even without a button, such as an alarm's while another waits.
    pub fn or_usual(self) -> Duration {
        if let Self::For(time) = self { time } else { Self::USUAL }
    }

    fn read(value: &ConfigValue) -> Result<Self> {
        Ok(value.duration_or_never(SHORTEST_TIME)?.map_or(Self::Never, Self::For))
    }
}

/// The settings of `status`.
#[derive(Clone)]
pub struct StatusConfig {
    pub interval: Duration,
    pub dwell: Dwell,
    /// The time for one step of text that is too long.
    pub scroll: Duration,
    /// For how long the pages leave a cell alone that another call has written.
    pub give_way: Duration,
    pub on_exit: Option<String>,
    pub dark_on_exit: bool,
    /// Expressions of which one must hold for the light to be dark.
    pub dark_when: Vec<SourceText>,
    pub pages: Vec<PageConfig>,
    /// The user's values, in the file's order.
    pub values: Vec<Located<Arc<UserValue>>>,
}

/// One `[[status.page]]`.
#[derive(Clone)]
pub struct PageConfig {
    /// Its first row, counted from 0.
    pub first_row: usize,
    /// The template for its first two rows, in big digits.
    pub big: Option<SourceText>,
    pub rows: Vec<SourceText>,
    /// Expressions of which one must hold for it to show. With none, it always may.
    pub when: Vec<SourceText>,
    /// It also shows while one of those has no result.
    pub when_unknown: bool,
    /// The expression for the list of which it shows one item at a time.
    pub each: Option<SourceText>,
    pub is_urgent: bool,
    /// The light blinks until a press.
    pub flashes: bool,
    /// A press acknowledges it.
    pub until_pressed: bool,
    pub colour: Option<Colour>,
    pub dwell: Option<Dwell>,
}

impl StatusConfig {
    pub(super) fn read(root: &ConfigTable, geometry: &Geometry) -> Result<Self> {
        let table = root.table_or_empty("status", &KEYS)?;
        let time = |key: &str, ms: u64| {
            table.read_or(key, Duration::from_millis(ms), |value| value.duration(SHORTEST_TIME))
        };
        let interval = time("interval", 1000)?;
        let pages = table.read_or("page", Vec::new(), ConfigValue::array)?.into_iter();
        let mut values = table.read_or("values", Vec::new(), ConfigValue::entries)?;
        values.sort_by_key(|(_, value)| value.origin.offset);
        let user_value = |(name, value): (&str, ConfigValue)| {
            let origin = value.any_table()?.get("expression").map_or(value.origin.clone(), |key| key.origin);
            Ok(Located { value: Arc::new(UserValue::read(name, &value, interval)?), origin })
        };
        Ok(Self {
            interval,
            dwell: table.read_or("dwell", Dwell::For(Dwell::USUAL), Dwell::read)?,
            scroll: time("scroll", 300)?,
            give_way: table
                .read_or("give_way", Duration::from_secs(10), |value| value.duration(Duration::ZERO))?,
            on_exit: table.read("on_exit", ConfigValue::text)?.map(str::to_owned),
            dark_on_exit: table.read_or("dark_on_exit", false, ConfigValue::boolean)?,
            dark_when: conditions(&table, "dark_when")?,
            pages: pages.map(|value| page(&value, geometry)).collect::<Result<_>>()?,
            values: values.into_iter().map(user_value).collect::<Result<_>>()?,
        })
    }
}

fn page(value: &ConfigValue, geometry: &Geometry) -> Result<PageConfig> {
    let table = value.table(&PAGE_KEYS)?;
    let first_row = table.read_or("first_row", 1, |value| value.integer(1..=geometry.rows))? - 1;
    let big = table.read("big", locate)?;
    if big.is_none() {
        table.require("rows", "[\"{hostname}\"]")?;
    }
    let rows: Vec<_> =
        table.read_or("rows", Vec::new(), ConfigValue::array)?.iter().map(locate).collect::<Result<_>>()?;
    for row in rows.iter().chain(&big) {
        warn_of_double_braces(row);
    }
    let count = rows.len() + if big.is_some() { 2 } else { 0 };
    if count == 0 || first_row + count > geometry.rows {
        let cause = format!(
            "the page has {count} rows from row {}, and the display has {}",
            first_row + 1,
            geometry.rows
        );
        let cure = if count == 0 {
            "give it at least one row"
        } else {
            "move those that do not fit to another [[status.page]]; `big` takes two"
        };
        return Err(table.get("rows").or(table.get("big")).as_ref().unwrap_or(value).error(cause, cure));
    }
    let (when, is_urgent) =
        (conditions(&table, "when")?, table.read_or("urgent", false, ConfigValue::boolean)?);
    let flag_with = |key: &str, needed: &str, has_it: bool| match table.flag_if_on(key)? {
        Some(value) if !has_it => Err(value
            .error(format!("`{key}` needs {needed}"), format!("add that to the page, or remove `{key}`"))),
        flag => Ok(flag.is_some()),
    };
    Ok(PageConfig {
        first_row,
        big,
        rows,
        when_unknown: flag_with("when_unknown", "a `when`", !when.is_empty())?,
        when,
        each: table.read("each", locate)?,
        is_urgent,
        flashes: flag_with("flash", "`urgent = true`", is_urgent)?,
        until_pressed: flag_with("until_pressed", "`urgent = true`", is_urgent)?,
        colour: table.read("color", colour)?,
        dwell: table.read("dwell", Dwell::read)?,
    })
}

fn locate(value: &ConfigValue) -> Result<SourceText> {
    Ok(Located { value: value.text()?.to_owned(), origin: value.origin.clone() })
}

/// The expression or the list of expressions under `key`.
fn conditions(table: &ConfigTable, key: &str) -> Result<Vec<SourceText>> {
    table.read_or(key, Vec::new(), |value| {
        if value.as_text().is_some() {
            return Ok(vec![locate(value)?]);
        }
        match value.array() {
            Ok(list) if !list.is_empty() => list.iter().map(locate).collect(),
            _ => Err(value.error(
                format!("`{key}` must be an expression, or a list of some"),
                "write it in quotes, as in \"temp > 70\"",
            )),
        }
    })
}

/// Warns of a field that is written as in Jinja, which is valid and shows its own name.
fn warn_of_double_braces(row: &SourceText) {
    let mut insides = row.value.split("{{").skip(1).filter_map(|rest| Some(rest.split_once("}}")?.0.trim()));
    if let Some(inside) =
        insides.find(|inside| inside.starts_with(char::is_alphabetic) && !inside.contains('{'))
    {
        let inside = excerpt(inside);
        let cure = format!(
            "a field has single braces, as in `{{{inside}}}`; to compute, give a value an `expression`"
        );
        row.origin.warn(format!("this shows `{{ {inside} }}` as it is, and no value"), cure);
    }
}

fn colour(value: &ConfigValue) -> Result<Colour> {
    let names = Colour::NAMED.map(|(name, _)| name).join(", ");
    let colour = Colour::parse(value.text()?).filter(|colour| *colour != Colour([0; 3]));
    let cure = format!("write it as \"#ff8000\", or use one of: {names}");
    colour.ok_or_else(|| value.error("that is no colour of a light", cure))
}
