//! What every value is at one moment.
//!
//! A value that nothing wants is pending. A wanted one that has a source is what its [`life`] says, and any other is
//! what [`compute()`] makes of its inputs. [`log`] says why one is missing.

mod compute;
mod life;
mod log;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;
use std::time::Instant;

use self::compute::compute;
use self::life::{History, Life};
use self::log::{MissingLog, Subject};
use crate::status::data::{Answer, Missing, Pending, PerValue, Reading, ValueId};
use crate::status::program::page::Page;
use crate::status::program::table::{Definition, ItemPart, ValueTable};
use crate::status::sources::source::Source;
use crate::status::sources::{Outcome, Report, SourceId};

/// One value's answer, and what is needed to tell when that is out of date.
struct Slot {
    answer: Answer,
    source: Option<SourceId>,
    is_wanted: bool,
    /// The round in which `answer` last changed.
    changed_in: u64,
    /// The round in which `answer` was last worked out, if it has been wanted ever since.
    updated_in: Option<u64>,
}

/// A source, and what has come of it. It outlasts a reload as long as the same thing is read.
struct Supply {
    value: ValueId,
    source: Source,
    history: History,
    /// A read has been ordered, and no report has come since.
    awaits_a_read: bool,
}

pub struct Store {
    values: Rc<ValueTable>,
    slots: PerValue<Slot>,
    supplies: BTreeMap<SourceId, Supply>,
    last_source_id: SourceId,
    /// The count of calls of [`Self::update`].
    round: u64,
    log: MissingLog,
}

impl Store {
    /// A store in which nothing is wanted yet.
    pub fn new(values: Rc<ValueTable>) -> Self {
        let mut store = Self {
            values: Rc::clone(&values),
            slots: PerValue::default(),
            supplies: BTreeMap::new(),
            last_source_id: SourceId::default(),
            round: 0,
            log: MissingLog::default(),
        };
        store.reload(values);
        store
    }

    /// Goes by another table, in which nothing is wanted yet. A value keeps its history if its recipe is the same.
    pub fn reload(&mut self, values: Rc<ValueTable>) {
        let mut former: HashMap<String, (SourceId, Supply)> = std::mem::take(&mut self.supplies)
            .into_iter()
            .map(|(id, supply)| (supply.source.name(), (id, supply)))
            .collect();
        self.slots = values.entries.map(|_| Slot {
            answer: Err(Pending::UNKNOWN),
            source: None,
            is_wanted: false,
            changed_in: 0,
            updated_in: None,
        });
        for (value, entry) in values.entries.iter() {
            let Definition::Source(source) = &entry.definition else { continue };
            let (id, history) = match former.remove(&source.name()) {
                Some((id, kept)) if kept.source.recipe() == source.recipe() => (id, kept.history),
                _ => {
                    self.last_source_id.0 += 1;
                    (self.last_source_id, History::default())
                }
            };
            self.slots[value].source = Some(id);
            self.supplies.insert(id, Supply { value, source: source.clone(), history, awaits_a_read: false });
        }
        self.values = values;
    }

    /// Every source, wanted or not.
    pub fn sources(&self) -> Vec<(SourceId, Source)> {
        self.supplies.iter().map(|(&id, supply)| (id, supply.source.clone())).collect()
    }

    pub fn wanted_sources(&self) -> BTreeSet<SourceId> {
        self.slots.iter().filter(|(_, slot)| slot.is_wanted).filter_map(|(_, slot)| slot.source).collect()
    }

    /// Wants only `values` from now on, and those that they are computed from. Returns whether that is a change.
    pub fn want(&mut self, values: Vec<ValueId>) -> bool {
        let mut has_changed = false;
        for (value, &is_wanted) in self.values.with_inputs(values).iter() {
            has_changed |= std::mem::replace(&mut self.slots[value].is_wanted, is_wanted) != is_wanted;
        }
        has_changed
    }

    pub fn record(&mut self, Report { source, at, outcome }: Report) {
        let Some(supply) = self.supplies.get_mut(&source) else { return };
        supply.awaits_a_read = false;
        // A value that is wanted again is being fetched by now, and must not drop out until then.
        if !(matches!(outcome, Outcome::Skipped) && self.slots[supply.value].is_wanted) {
            supply.history.record(outcome, at, supply.source.timing());
        }
    }

    /// Brings every answer up to `now`.
    pub fn update(&mut self, now: Instant) {
        self.round += 1;
        for &value in &self.values.order {
            let answer = match self.slots[value] {
                Slot { is_wanted: false, .. } => Err(Pending::UNKNOWN),
                Slot { source: Some(source), .. } => self.supplies[&source].answer(now),
                _ if self.is_up_to_date(value) => continue,
                _ => compute(&self.values.entries[value].definition, &|input| self.answer(input).clone()),
            };
            let slot = &mut self.slots[value];
            if slot.answer != answer {
                slot.changed_in = self.round;
            }
            slot.answer = answer;
            slot.updated_in = if slot.is_wanted { Some(self.round) } else { None };
        }
    }

    /// Whether none of the inputs of `value` has changed since it was worked out.
    fn is_up_to_date(&self, value: ValueId) -> bool {
        let inputs = self.values.entries[value].inputs();
        let is_unchanged_since = |round| inputs.iter().all(|&input| self.slots[input].changed_in <= round);
        self.slots[value].updated_in.is_some_and(is_unchanged_since)
    }

    /// Logs why a fetch, a `when` or an `each` has no value. Any other is logged by the field that shows it, since that
    /// may have a `default`; so is a built-in value that this machine lacks, such as an address.
    pub fn log_reasons(&mut self, now: Instant) {
        for (value, entry) in self.values.entries.iter() {
            let subject = match &entry.definition {
                Definition::Source(source) if source.is_stream() => Subject::Stream,
                Definition::Source(source) if !source.is_sampled() => Subject::Fetch,
                Definition::Condition(_) | Definition::List(_) => Subject::Use,
                _ => continue,
            };
            if let Ok(reading) = &self.slots[value].answer {
                self.log.note(&entry.label, subject, reading.present().err().as_ref(), now);
            }
        }
    }

    pub fn answer(&self, value: ValueId) -> &Answer {
        &self.slots[value].answer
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

    /// The answers as `page` has them while it shows the item at `place`, counted from 0.
    pub fn answers_for(&self, page: &Page, place: usize) -> impl Fn(ValueId) -> Answer + use<'_> {
        let items = page.each.and_then(|list| self.items(list).ok()).unwrap_or_default();
        let mut of_item: HashMap<ValueId, Answer> = HashMap::new();
        for &value in &page.per_item {
            let input = |input| of_item.get(&input).unwrap_or(self.answer(input)).clone();
            let answer = match (&self.values.entries[value].definition, items.get(place)) {
                (Definition::OfItem(ItemPart::Item), Some(item)) => Ok(item.clone()),
                (Definition::OfItem(ItemPart::Index), Some(_)) => Ok(Reading::of_count(place + 1)),
                (Definition::OfItem(ItemPart::Count), _) => Ok(Reading::of_count(items.len())),
                (definition, _) => compute(definition, &input),
            };
            of_item.insert(value, answer);
        }
        move |value| of_item.get(&value).unwrap_or(self.answer(value)).clone()
    }

    /// Takes the files that must be read now, because their readings are running out.
    pub fn take_reads_due(&mut self, now: Instant) -> Vec<SourceId> {
        let mut due = Vec::new();
        for (&id, supply) in &mut self.supplies {
            if supply.must_be_read_at().is_some_and(|time| now >= time) {
                supply.awaits_a_read = true;
                due.push(id);
            }
        }
        due
    }

    /// When time alone next changes an answer, or makes a read due.
    pub fn due(&self, now: Instant) -> Option<Instant> {
        let times = |supply: &Supply| {
            [supply.history.changes_at(supply.source.timing(), now), supply.must_be_read_at()]
        };
        self.supplies.values().flat_map(times).flatten().min()
    }

    /// Notes that the field `label` has shown a reading, or why it has shown `--`.
    pub fn note_field(&mut self, label: &str, failure: Option<&Missing>, now: Instant) {
        self.log.note(label, Subject::Use, failure, now);
    }

    /// Takes the warnings that have not been logged yet.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.log.take_warnings()
    }
}

impl Supply {
    fn answer(&self, now: Instant) -> Answer {
        match self.history.life(self.source.timing(), now) {
            Life::Pending => Err(Pending::UNKNOWN),
            Life::Present(reading) => Ok(reading),
            Life::Failed(reason) if self.source.is_sampled() => Ok(Reading::Missing(reason)),
            Life::Failed(reason) => Ok(Reading::Missing(Missing::FetchFailed(reason.to_string().into()))),
        }
    }

    fn must_be_read_at(&self) -> Option<Instant> {
        if self.awaits_a_read { None } else { self.history.must_be_read_at(self.source.timing()) }
    }
}
