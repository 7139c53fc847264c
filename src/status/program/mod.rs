//! A configuration's pages and values, compiled. Nothing here changes while `status` runs.

mod field_advice;
pub mod format;
mod given;
pub mod page;
pub mod table;
pub mod template;

use std::collections::HashSet;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

pub use self::given::GivenOutput;
use self::page::Page;
use self::table::ValueTable;
use self::template::Template;
use crate::config::Config;
use crate::config::status::Dwell;
use crate::content::charset::Rom;
use crate::content::text;
use crate::status::data::ValueId;

/// What a run of `status` is for, which decides the values that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The pages take turns.
    Rotation,
    /// Only the page that comes first shows, as for `--once`.
    FirstPage,
    /// Every page is drawn, whether it applies or not, as for `--all`.
    EveryPage,
    /// Every value is read, whether a page has it or not, as for `--list`.
    EveryValue,
    /// Only one expression is worked out, once, as for `--get`.
    OneResult,
    /// Only one expression is worked out, again and again, as for `--watch`.
    EachResult,
}

/// Everything that `status` takes from the configuration and the command line.
pub struct Program {
    pub purpose: Purpose,
    pub values: Rc<ValueTable>,
    pub pages: Vec<Page>,
    /// Every row that any page names. A page blanks those of them that it does not use.
    pub rows: Vec<usize>,
    /// The lines of `on_exit`.
    pub on_exit: Option<Vec<Template>>,
    /// The conditions of `dark_when`.
    pub dark_when: Vec<ValueId>,
    /// The expression of `--get` or `--watch`.
    pub query: Option<ValueId>,
    pub interval: Duration,
    /// The dwell of a post.
    pub dwell: Dwell,
    pub give_way_ms: u64,
    /// The time for one step of a row that scrolls.
    pub scroll_ms: u64,
    pub rom: Rom,
}

impl Program {
    /// Fails if the configuration's pages or values have a mistake.
    pub fn check(config: &Config) -> Result<()> {
        Self::compile(config, Purpose::Rotation, &[]).map(drop)
    }

    /// Compiles the configuration's pages, or the default ones.
    pub fn compile(config: &Config, purpose: Purpose, given: &[GivenOutput]) -> Result<Self> {
        Self::with_query(config, purpose, given, None)
    }

    /// Does as [`Self::compile`], and also compiles the expression `query`, if there is one.
    pub fn with_query(
        config: &Config,
        purpose: Purpose,
        given: &[GivenOutput],
        query: Option<&str>,
    ) -> Result<Self> {
        let (status, geometry) = (&config.status, config.geometry);
        let mut values = ValueTable::new(status)?;
        let pages =
            status.pages.iter().map(|page| Page::compile(page, status.dwell, &mut values, geometry.font));
        let mut pages: Vec<Page> = pages.collect::<Result<_>>()?;
        let mut identities = HashSet::new();
        for page in pages.iter_mut().filter(|page| page.is_urgent) {
            while !identities.insert(page.identity) {
                page.identity = page.identity.wrapping_add(1);
            }
        }
        let on_exit = status.on_exit.as_deref().map(|exit_text| {
            let compiled =
                text::lines(exit_text).map(|line| Template::parse(line, &mut values, geometry.font));
            compiled
                .collect::<Result<Vec<_>>>()
                .unwrap_or_else(|_| text::lines(exit_text).map(Template::plain).collect())
        });
        let dark_when = values.add_conditions(&status.dark_when)?;
        let query = query.map(|source| values.add_query(source)).transpose()?;
        if pages.is_empty() {
            values.unhide_built_ins();
            for rows in default_rows(geometry.columns, geometry.rows).chunks(geometry.rows) {
                let rows = rows.iter().map(|row| Template::parse(row, &mut values, geometry.font));
                pages.push(Page::of_rows(rows.collect::<Result<_>>()?, status.dwell, &values));
            }
        }
        let used = if purpose == Purpose::EveryValue {
            values.add_every_built_in()?;
            values.entries.ids().collect()
        } else {
            let of_exit = on_exit.iter().flatten().flat_map(Template::values);
            pages
                .iter()
                .flat_map(Page::values)
                .chain(of_exit)
                .chain(dark_when.iter().copied())
                .chain(query)
                .collect()
        };
        given::substitute(given, used, &mut values)?;
        Ok(Self {
            purpose,
            values: Rc::new(values),
            rows: (0..geometry.rows).filter(|row| pages.iter().any(|page| page.has_row(*row))).collect(),
            pages,
            on_exit,
            dark_when,
            query,
            interval: status.interval,
            dwell: status.dwell,
            give_way_ms: status.give_way.as_millis() as u64,
            scroll_ms: config.periods().scroll_ms,
            rom: config.rom,
        })
    }
}

/// The default pages' rows: host name, address, load and temperature, arranged to fill whole pages if possible.
fn default_rows(columns: usize, rows: usize) -> &'static [&'static str] {
    match (columns, rows) {
        (..16, _) => &["{hostname}", "{ip}", "L {load}", "T {temp}°C"],
        (28.., 2) => &["{hostname} {ip}", "Load {load}  Temp {temp}°C"],
        (_, 1 | 3) => &["{hostname}", "{ip}", "Load {load} {temp|width=4}°C"],
        _ => &["{hostname}", "{ip}", "Load {load}", "Temp {temp}°C"],
    }
}
