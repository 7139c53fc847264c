//! The configuration's pages, compiled.

use std::time::Duration;

use anyhow::Result;

use super::table::{EachValues, ValueTable};
use super::template::Template;
use crate::config::Config;
use crate::config::status::{PageConfig, SourceText};
use crate::content::screen::Colour;
use crate::content::text;
use crate::hd44780::Font;
use crate::status::Readings;
use crate::status::data::Reading;

#[derive(Default)]
pub struct Page {
    /// Its first row, counted from 0.
    pub first_row: usize,
    /// The template for its first two rows, in big digits.
    pub big: Option<Template>,
    /// The templates for the rows after those.
    pub rows: Vec<Template>,
    /// The indices of the values of its `when`.
    pub conditions: Vec<usize>,
    pub each: Option<EachValues>,
    pub is_urgent: bool,
    pub colour: Option<Colour>,
    pub dwell: Option<Duration>,
}

impl Page {
    fn compile(config: &PageConfig, values: &mut ValueTable, font: Font) -> Result<Self> {
        let conditions = compile_conditions(&config.when, values)?;
        let each = config
            .each
            .as_ref()
            .map(|each| values.add_each(&each.value).map_err(|fault| each.origin.locate(&fault)));
        values.each = each.transpose()?;
        let located = config.big.iter().chain(&config.rows);
        let templates = located
            .map(|row| Template::parse(&row.value, values, font).map_err(|fault| row.origin.locate(&fault)));
        let mut rows: Vec<Template> = templates.collect::<Result<_>>()?;
        let big = config.big.is_some().then(|| rows.remove(0));
        Ok(Self {
            first_row: config.first_row,
            big,
            rows,
            conditions,
            each: values.each.take(),
            is_urgent: config.is_urgent,
            colour: config.colour,
            dwell: config.dwell,
        })
    }

    /// The row of the first of [`Self::rows`].
    pub fn first_plain_row(&self) -> usize {
        self.first_row + if self.big.is_some() { 2 } else { 0 }
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.big.iter().chain(&self.rows)
    }

    /// The indices of the values that it shows.
    pub fn values(&self) -> impl Iterator<Item = usize> {
        self.templates().flat_map(Template::values)
    }

    /// Whether one of its conditions holds, or it has none.
    pub fn holds(&self, readings: &Readings) -> bool {
        self.conditions.is_empty() || any_holds(&self.conditions, readings)
    }

    pub fn always_applies(&self) -> bool {
        self.conditions.is_empty() && self.each.is_none()
    }

    /// Whether a first fetch that is under way may yet make it apply.
    pub fn is_undecided(&self, readings: &Readings) -> bool {
        if self.holds(readings) {
            self.each.is_some_and(|each| readings.is_pending(each.list))
        } else {
            self.conditions.iter().any(|&condition| readings.is_pending(condition))
        }
    }

    /// How many items its `each` has, if it has an `each`.
    pub fn item_count(&self, readings: &Readings) -> Option<usize> {
        Some(if let Reading::List(list) = readings.get(self.each?.list) { list.items.len() } else { 0 })
    }

    /// Makes its fields show the item at `place` of its `each`, counted from 0.
    pub fn choose_item(&self, place: usize, readings: &mut Readings) {
        let Some(each) = self.each else { return };
        let Reading::List(list) = readings.get(each.list).clone() else { return };
        let Some(item) = list.items.get(place) else { return };
        readings.set_of_item(each.item, item.clone());
        readings.set_of_item(each.index, Reading::of_count(place + 1));
        readings.set_of_item(each.count, Reading::of_count(list.items.len()));
    }
}

fn compile_conditions(sources: &[SourceText], values: &mut ValueTable) -> Result<Vec<usize>> {
    sources
        .iter()
        .map(|when| values.add_condition(&when.value).map_err(|fault| when.origin.locate(&fault)))
        .collect()
}

/// Whether one of the values at `conditions` is true.
pub fn any_holds(conditions: &[usize], readings: &Readings) -> bool {
    conditions.iter().any(|&condition| *readings.get(condition) == Reading::Truth(true))
}

/// All the pages.
pub struct Pages {
    pub pages: Vec<Page>,
    /// Every row that any page names. A page that lacks one of them blanks it.
    pub rows: Vec<usize>,
    /// The lines of `on_exit`.
    pub on_exit: Option<Vec<Template>>,
    /// The indices of the values of `dark_when`.
    pub dark_when: Vec<usize>,
}

impl Pages {
    /// Compiles the configuration's pages, or the default ones. Also returns the table of their values.
    pub fn compile(config: &Config) -> Result<(Self, ValueTable)> {
        let (status, geometry) = (&config.status, config.geometry);
        let mut values = ValueTable::new(status)?;
        let mut pages: Vec<Page> = status
            .pages
            .iter()
            .map(|page| Page::compile(page, &mut values, geometry.font))
            .collect::<Result<_>>()?;
        let on_exit = status.on_exit.as_deref().map(|exit_text| {
            let compiled =
                text::lines(exit_text).map(|line| Template::parse(line, &mut values, geometry.font));
            compiled
                .collect::<Result<_>>()
                .unwrap_or_else(|_| text::lines(exit_text).map(Template::plain).collect())
        });
        let dark_when = compile_conditions(&status.dark_when, &mut values)?;
        if pages.is_empty() {
            values.forget_users();
            for rows in default_rows(geometry.columns, geometry.rows).chunks(geometry.rows) {
                let rows = rows.iter().map(|row| Template::parse(row, &mut values, geometry.font));
                pages.push(Page { rows: rows.collect::<Result<_>>()?, ..Page::default() });
            }
        }
        let is_named = |row: &usize| {
            pages.iter().any(|page| (page.first_row..page.first_plain_row() + page.rows.len()).contains(row))
        };
        Ok((Self { rows: (0..geometry.rows).filter(is_named).collect(), pages, on_exit, dark_when }, values))
    }

    /// Drops all that cannot be the first page to show, so that its values are not fetched.
    pub fn keep_only_first(&mut self) {
        let mut has_a_sure_one = false;
        self.pages.retain(|page| {
            let may_be_first = page.is_urgent || !has_a_sure_one;
            has_a_sure_one |= page.always_applies();
            may_be_first
        });
        self.on_exit = None;
        self.dark_when.clear();
    }
}

/// Host name, address, load and temperature, in rows that fill whole pages where they can.
fn default_rows(columns: usize, rows: usize) -> &'static [&'static str] {
    match (columns, rows) {
        (..16, _) => &["{hostname}", "{ip}", "L {load}", "T {temp}°C"],
        (28.., 2) => &["{hostname} {ip}", "Load {load}  Temp {temp}°C"],
        (_, 1 | 3) => &["{hostname}", "{ip}", "Load {load} {temp|width=4}°C"],
        _ => &["{hostname}", "{ip}", "Load {load}", "Temp {temp}°C"],
    }
}
