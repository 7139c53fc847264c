//! The current answer for every value.
//!
//! A value that nothing wants is pending. A wanted value gets its answer from [`history`] if it has a source, and
//! otherwise from [`compute()`]. [`log`] warns of values that are missing.

mod compute;
mod history;
mod log;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;
use std::time::Instant;

use self::compute::compute;
use self::history::{FetchState, History};
pub use self::log::LabelKind;
use self::log::MissingLog;
use crate::status::data::{Answer, Missing, Pending, PerValue, Reading, ValueId};
use crate::status::program::page::Page;
use crate::status::program::table::{Definition, ItemPart, ValueTable};
use crate::status::sources::source::Source;
use crate::status::sources::{FetchOutcome, Report, SourceId};

/// One value's answer, and what is needed to tell when the answer is stale.
struct CachedAnswer {
    answer: Answer,
    source: Option<SourceId>,
    is_wanted: bool,
    /// The round in which `answer` last changed.
    changed_in: u64,
    /// The round in which `answer` was last computed. Cleared while the value is not wanted.
    updated_in: Option<u64>,
}

/// A source and its history. The history survives a reload that leaves the source's recipe unchanged.
struct TrackedSource {
    value: ValueId,
    source: Source,
    history: History,
    /// A read has been ordered, and no report has come since.
    awaits_a_read: bool,
}

pub struct Store {
    values: Rc<ValueTable>,
    cache: PerValue<CachedAnswer>,
    sources: BTreeMap<SourceId, TrackedSource>,
    last_source_id: SourceId,
    /// The number of calls to [`Self::update`] so far.
    round: u64,
    pub log: MissingLog,
}

impl Store {
    pub fn new(values: Rc<ValueTable>) -> Self {
        let mut store = Self {
            values: Rc::clone(&values),
            cache: PerValue::default(),
            sources: BTreeMap::new(),
            last_source_id: SourceId::default(),
            round: 0,
            log: MissingLog::default(),
        };
        store.reload(values);
        store
    }

    /// Switches to another table, with no value wanted yet. A source keeps its history if its recipe is unchanged.
    pub fn reload(&mut self, values: Rc<ValueTable>) {
        let mut former: HashMap<String, (SourceId, TrackedSource)> = std::mem::take(&mut self.sources)
            .into_iter()
            .map(|(id, tracked)| (tracked.source.name(), (id, tracked)))
            .collect();
        self.cache = values.entries.map(|_| CachedAnswer {
            answer: Err(Pending::UNKNOWN),
            source: None,
            is_wanted: false,
            changed_in: 0,
            updated_in: None,
        });
        for (value, source) in values.sources() {
            let (id, history) = match former.remove(&source.name()) {
                Some((id, kept)) if kept.source.recipe() == source.recipe() => (id, kept.history),
                _ => {
                    self.last_source_id.0 += 1;
                    (self.last_source_id, History::default())
                }
            };
            self.cache[value].source = Some(id);
            let source = source.clone();
            self.sources.insert(id, TrackedSource { value, source, history, awaits_a_read: false });
        }
        self.values = values;
    }

    /// Every source, wanted or not.
    pub fn sources(&self) -> Vec<(SourceId, Source)> {
        self.sources.iter().map(|(&id, tracked)| (id, tracked.source.clone())).collect()
    }

    pub fn wanted_sources(&self) -> BTreeSet<SourceId> {
        let wanted = self.sources.iter().filter(|(_, tracked)| self.cache[tracked.value].is_wanted);
        wanted.map(|(&id, _)| id).collect()
    }

    /// Marks exactly `values` and their inputs as wanted. Returns whether the set of wanted values has changed.
    pub fn want(&mut self, values: Vec<ValueId>) -> bool {
        let mut has_changed = false;
        for (value, &is_wanted) in self.values.with_inputs(values).iter() {
            has_changed |= std::mem::replace(&mut self.cache[value].is_wanted, is_wanted) != is_wanted;
        }
        has_changed
    }

    pub fn record(&mut self, Report { source, at, outcome }: Report) {
        let Some(tracked) = self.sources.get_mut(&source) else { return };
        tracked.awaits_a_read = false;
        // Ignore a skip if the value is wanted again, so that its old reading lasts until the new fetch ends.
        if !(matches!(outcome, FetchOutcome::Skipped) && self.cache[tracked.value].is_wanted) {
            tracked.history.record(outcome, at);
        }
    }

    /// Brings every answer up to `now`.
    pub fn update(&mut self, now: Instant) {
        self.round += 1;
        for &value in &self.values.order {
            let answer = match self.cache[value] {
                CachedAnswer { is_wanted: false, .. } => Err(Pending::UNKNOWN),
                CachedAnswer { source: Some(source), .. } => self.sources[&source].answer(now),
                _ if self.is_up_to_date(value) => continue,
                _ => compute(&self.values.entries[value].definition, &|input| self.answer(input).clone()),
            };
            let cached = &mut self.cache[value];
            if cached.answer != answer {
                cached.changed_in = self.round;
            }
            cached.answer = answer;
            cached.updated_in = if cached.is_wanted { Some(self.round) } else { None };
        }
    }

    /// Whether `value` has been computed, and none of its inputs has changed since.
    fn is_up_to_date(&self, value: ValueId) -> bool {
        let inputs = self.values.entries[value].inputs();
        let is_unchanged_since = |round| inputs.iter().all(|&input| self.cache[input].changed_in <= round);
        self.cache[value].updated_in.is_some_and(is_unchanged_since)
    }

    /// Logs why a fetched value, a `when` or an `each` is missing. Computed and sampled values are logged instead by
    /// the field that shows them, because that field may have a `default`.
    pub fn log_reasons(&mut self, now: Instant) {
        for (value, entry) in self.values.entries.iter() {
            let kind = match &entry.definition {
                Definition::Source(source) if source.is_stream() => LabelKind::Stream,
                Definition::Source(source) if !source.is_sampled() => LabelKind::Fetch,
                Definition::Condition(_) | Definition::List(_) | Definition::Query(_) => LabelKind::OnPage,
                _ => continue,
            };
            if let Ok(reading) = &self.cache[value].answer {
                self.log.note(&entry.label, kind, reading.present().err().as_ref(), now);
            }
        }
    }

    pub fn answer(&self, value: ValueId) -> &Answer {
        &self.cache[value].answer
    }

    pub fn is_any_pending(&self, values: &[ValueId]) -> bool {
        values.iter().any(|&value| self.answer(value).is_err())
    }

    /// The items of a page's `each`. A list that is missing has none.
    pub fn items(&self, list: ValueId) -> Result<&[Reading], Pending> {
        match self.answer(list) {
            Ok(Reading::List(list)) => Ok(&list.items),
            Ok(_) => Ok(&[]),
            Err(pending) => Err(*pending),
        }
    }

    /// A lookup of the answers while `page` shows its item at `index`, counted from 0.
    pub fn answers_for(&self, page: &Page, index: usize) -> impl Fn(ValueId) -> Answer + use<'_> {
        let items = page.each.and_then(|list| self.items(list).ok()).unwrap_or_default();
        let mut of_item: HashMap<ValueId, Answer> = HashMap::new();
        for &value in &page.per_item {
            let input = |input| of_item.get(&input).unwrap_or(self.answer(input)).clone();
            let answer = match (&self.values.entries[value].definition, items.get(index)) {
                (Definition::OfItem(ItemPart::Item), Some(item)) => Ok(item.clone()),
                (Definition::OfItem(ItemPart::Index), Some(_)) => Ok(Reading::of_count(index + 1)),
                (Definition::OfItem(ItemPart::Count), _) => Ok(Reading::of_count(items.len())),
                (definition, _) => compute(definition, &input),
            };
            of_item.insert(value, answer);
        }
        move |value| of_item.get(&value).unwrap_or(self.answer(value)).clone()
    }

    /// Returns the files that must be read now because their readings are expiring. Each is returned once per report.
    pub fn take_reads_due(&mut self, now: Instant) -> Vec<SourceId> {
        let mut due = Vec::new();
        for (&id, tracked) in &mut self.sources {
            if tracked.must_be_read_at().is_some_and(|time| now >= time) {
                tracked.awaits_a_read = true;
                due.push(id);
            }
        }
        due
    }

    /// When an answer may next change without a report, or a read next falls due.
    pub fn due(&self, now: Instant) -> Option<Instant> {
        let times = |tracked: &TrackedSource| {
            [tracked.history.changes_at(tracked.source.timing(), now), tracked.must_be_read_at()]
        };
        self.sources.values().flat_map(times).flatten().min()
    }
}

impl TrackedSource {
    fn answer(&self, now: Instant) -> Answer {
        match self.history.state(self.source.timing(), now) {
            FetchState::Pending => Err(Pending::UNKNOWN),
            FetchState::Present(reading) => Ok(reading),
            FetchState::Failed(reason) if self.source.is_sampled() => Ok(Reading::Missing(reason)),
            FetchState::Failed(reason) => {
                Ok(Reading::Missing(Missing::FetchFailed(reason.to_string().into())))
            }
        }
    }

    fn must_be_read_at(&self) -> Option<Instant> {
        if self.awaits_a_read { None } else { self.history.must_be_read_at(self.source.timing()) }
    }
}
