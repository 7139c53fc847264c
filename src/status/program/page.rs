//! One page, compiled.

use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::Result;

use super::table::{ItemAccess, ValueTable};
use super::template::Template;
use crate::config::status::{Dwell, PageConfig};
use crate::content::screen::Colour;
use crate::hd44780::Font;
use crate::status::data::ValueId;

pub struct Page {
    /// What tells this page from the others, whatever else is edited: its `when`, its `each`, and how many urgent
    /// pages before it have the same.
    pub identity: u64,
    /// Counted from 0.
    pub first_row: usize,
    /// The template for the page's first two rows, in big digits.
    pub big: Option<Template>,
    /// The templates for the ordinary rows, which follow any big digits.
    pub rows: Vec<Template>,
    /// The conditions of `when`, of which one must hold.
    pub conditions: Vec<ValueId>,
    pub when_unknown: bool,
    pub each: Option<ValueId>,
    /// The values that the rows need, apart from those that differ from item to item.
    pub needs: Vec<ValueId>,
    /// The values that are computed for each item, each listed after its inputs.
    pub per_item: Vec<ValueId>,
    pub is_urgent: bool,
    pub flashes: bool,
    pub until_pressed: bool,
    pub colour: Option<Colour>,
    pub dwell: Dwell,
}

impl Page {
    /// Compiles a page. `usual_dwell` applies unless the page sets its own `dwell`.
    pub(super) fn compile(
        config: &PageConfig,
        usual_dwell: Dwell,
        values: &mut ValueTable,
        font: Font,
    ) -> Result<Self> {
        let conditions = values.add_conditions(&config.when)?;
        let each = config.each.as_ref().map(|each| values.add_list(each)).transpose()?;
        if each.is_some() {
            values.item_access = ItemAccess::Rows;
        }
        let located = config.big.iter().chain(&config.rows);
        let templates = located
            .map(|row| Template::parse(&row.value, values, font).map_err(|fault| row.origin.locate(&fault)));
        let templates = templates.collect::<Result<_>>()?;
        values.item_access = ItemAccess::None;
        let mut page = Self::of_rows(templates, config.dwell.unwrap_or(usual_dwell), values);
        let big = if config.big.is_some() { Some(page.rows.remove(0)) } else { None };
        let mut hasher = DefaultHasher::new();
        (
            Vec::from_iter(config.when.iter().map(|when| &when.value)),
            config.each.as_ref().map(|each| &each.value),
        )
            .hash(&mut hasher);
        Ok(Self {
            identity: hasher.finish(),
            when_unknown: config.when_unknown,
            flashes: config.flashes,
            until_pressed: config.until_pressed,
            first_row: config.first_row,
            big,
            conditions,
            each,
            is_urgent: config.is_urgent,
            colour: config.colour,
            ..page
        })
    }

    /// An ordinary page that always applies.
    pub(super) fn of_rows(rows: Vec<Template>, dwell: Dwell, values: &ValueTable) -> Self {
        let (needs, per_item) = values.split_by_item(rows.iter().flat_map(Template::values).collect());
        Self {
            identity: 0,
            when_unknown: false,
            flashes: false,
            until_pressed: false,
            first_row: 0,
            big: None,
            rows,
            conditions: Vec::new(),
            each: None,
            needs,
            per_item,
            is_urgent: false,
            colour: None,
            dwell,
        }
    }

    /// The display row on which [`Self::rows`] start.
    pub fn first_plain_row(&self) -> usize {
        self.first_row + if self.big.is_some() { 2 } else { 0 }
    }

    pub fn has_row(&self, row: usize) -> bool {
        (self.first_row..self.first_plain_row() + self.rows.len()).contains(&row)
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.big.iter().chain(&self.rows)
    }

    /// Every value that the page's `when`, `each` and rows need.
    pub fn values(&self) -> impl Iterator<Item = ValueId> {
        self.conditions.iter().chain(&self.each).chain(&self.needs).chain(&self.per_item).copied()
    }

    pub fn always_applies(&self) -> bool {
        self.conditions.is_empty() && self.each.is_none()
    }
}
