//! The current reading of every value that is wanted.

mod log;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use self::log::{FLAPPING_PAUSE, MissingLog};
use crate::os::{Waker, next_tick};
use crate::status::data::{Missing, Reading};
use crate::status::program::table::{Definition, ValueTable};
use crate::status::sources::built_in::sampler::Sampler;
use crate::status::sources::fetch::{Fetcher, Job};
use crate::status::sources::output;

/// A clock changes on the wall clock's second. A tick that is due within this time is taken along with that change, so
/// that one update serves both. Ticks of whole seconds then stay in step with the clock.
const TICK_TAKEN_EARLY: Duration = Duration::from_secs(1);
/// How far such ticks are set behind the clock, so that the clock's change always comes first and takes them along.
const TICK_BEHIND_CLOCK: Duration = Duration::from_millis(1);

/// What renews a value.
enum Supply {
    Sampled(Sampler),
    Fetched(Arc<Job>),
    Computed,
}

struct ValueState {
    supply: Supply,
    reading: Reading,
    is_wanted: bool,
    /// The round in which `reading` last changed.
    changed_in: u64,
    /// The round in which an expression was last worked out.
    computed_in: Option<u64>,
}

/// The latest reading of each value, and the means to renew it.
pub struct Readings {
    pub table: ValueTable,
    states: Vec<ValueState>,
    pub(super) fetcher: Fetcher,
    interval: Duration,
    next_tick: Instant,
    /// The count of calls of [`Self::advance`].
    round: u64,
    /// `None` if reasons are not to be logged.
    pub log: Option<MissingLog>,
}

impl Readings {
    /// Readings of which none is wanted yet. `waker` is woken when [`Self::advance`] has something to take in.
    pub fn new(table: ValueTable, interval: Duration, waker: Waker) -> Result<Self> {
        let mut readings = Self {
            table: ValueTable::default(),
            states: Vec::new(),
            fetcher: Fetcher::new(waker),
            interval,
            next_tick: Instant::now(),
            round: 0,
            log: Some(MissingLog::default()),
        };
        readings.reload(table, interval)?;
        Ok(readings)
    }

    /// Goes by another table. A value whose source is unchanged keeps its reading, and a stream keeps running.
    pub fn reload(&mut self, table: ValueTable, interval: Duration) -> Result<()> {
        let mut former = HashMap::new();
        for (entry, state) in std::mem::take(&mut self.table.entries).into_iter().zip(self.states.drain(..)) {
            if let Definition::Source(source) = entry.definition {
                former.insert(source.name(), (source, state));
            }
        }
        for entry in &table.entries {
            let supply = match &entry.definition {
                Definition::Source(source) => {
                    if let Some((_, kept)) = former.remove(&source.name()).filter(|(old, _)| old == source) {
                        self.states.push(kept);
                        continue;
                    }
                    Sampler::of(source)
                        .map_or_else(|| Supply::Fetched(Job::new(source.clone())), Supply::Sampled)
                }
                _ => Supply::Computed,
            };
            let reading = Reading::Missing(Missing::Pending);
            self.states.push(ValueState {
                supply,
                reading,
                is_wanted: false,
                changed_in: 0,
                computed_in: None,
            });
        }
        self.table = table;
        self.interval = interval;
        self.next_tick = Instant::now();
        let job = |state: &ValueState| {
            if let Supply::Fetched(job) = &state.supply { Some(job.clone()) } else { None }
        };
        self.fetcher.set_jobs(self.states.iter().filter_map(job).collect(), interval)
    }

    pub fn get(&self, index: usize) -> &Reading {
        &self.states[index].reading
    }

    /// Sets a page's `item`, `index` or `count`.
    pub(super) fn set_of_item(&mut self, index: usize, reading: Reading) {
        self.states[index].reading = reading;
    }

    /// Whether its first fetch is still under way.
    pub fn is_pending(&self, index: usize) -> bool {
        matches!(self.get(index), Reading::Missing(Missing::Pending))
    }

    /// Reads only `values` from now on, and those that they are computed from.
    pub fn want(&mut self, mut values: Vec<usize>, now: Instant) {
        let mut wanted = vec![false; self.states.len()];
        while let Some(index) = values.pop() {
            if !wanted[index] {
                wanted[index] = true;
                values.extend(self.table.inputs(index));
            }
        }
        for (state, is_wanted) in self.states.iter_mut().zip(wanted) {
            match &mut state.supply {
                Supply::Sampled(sampler) if is_wanted && !state.is_wanted => {
                    sampler.restart(now);
                    state.reading = Reading::Missing(Missing::Pending);
                    state.changed_in = self.round + 1;
                }
                Supply::Fetched(job) => job.set_wanted(is_wanted),
                _ => {}
            }
            state.is_wanted = is_wanted;
        }
        self.fetcher.note_wanted();
    }

    /// Renews each wanted value that is due, and those that depend on it. Returns when to call it again.
    pub fn advance(&mut self, now: Instant) -> Instant {
        self.round += 1;
        let is_tick = self.take_tick(now);
        let mut next = self.next_tick;
        for position in 0..self.table.order.len() {
            let index = self.table.order[position];
            if !self.states[index].is_wanted {
                continue;
            }
            let (reading, due) = match &mut self.states[index].supply {
                Supply::Sampled(sampler) if is_tick || sampler.due.is_some_and(|due| now >= due) => {
                    (sampler.sample(now), sampler.due)
                }
                Supply::Sampled(sampler) => (None, sampler.due),
                Supply::Fetched(job) => {
                    let (reading, changes_at) = job.reading(now);
                    (Some(reading), changes_at)
                }
                Supply::Computed => (self.compute(index), None),
            };
            next = due.map_or(next, |due| next.min(due));
            if let Some(reading) = reading {
                self.set(index, reading);
            }
        }
        next
    }

    /// Whether the built-in values are to be read now. If so, it sets the next tick.
    fn take_tick(&mut self, now: Instant) -> bool {
        let is_clock_due = |state: &ValueState| matches!(&state.supply, Supply::Sampled(sampler) if state.is_wanted && sampler.is_clock_due(now));
        let is_whole_seconds = self.interval.subsec_nanos() == 0;
        if is_whole_seconds && self.next_tick < now + TICK_TAKEN_EARLY && self.states.iter().any(is_clock_due)
        {
            self.next_tick = now + self.interval + TICK_BEHIND_CLOCK;
        } else if now >= self.next_tick {
            self.next_tick = next_tick(self.next_tick, self.interval, now);
        } else {
            return false;
        }
        true
    }

    /// Works out an expression, unless none of its inputs has changed since it last was.
    fn compute(&mut self, index: usize) -> Option<Reading> {
        let is_unchanged_since =
            |round| self.table.inputs(index).iter().all(|&input| self.states[input].changed_in <= round);
        if self.states[index].computed_in.is_some_and(is_unchanged_since) {
            return None;
        }
        self.states[index].computed_in = Some(self.round);
        let input = |input: usize| self.get(input).clone();
        let result = match &self.table.entries[index].definition {
            Definition::Computed(expression, user) => {
                output::scaled(expression.evaluate(&input), &user.recipe)
            }
            Definition::Condition(expression) => expression.evaluate(&input).is_true().map(Reading::Truth),
            Definition::List(expression) => only_a_list(expression.evaluate(&input)),
            // It is set again before it shows, and must not pass for a value that is still to come.
            Definition::OfItem => Err(Missing::Null),
            Definition::Source(_) => return None,
        };
        Some(result.unwrap_or_else(Reading::Missing))
    }

    /// Stores a reading. A failed fetch or condition is logged here, and any other absence by the field that shows it.
    fn set(&mut self, index: usize, reading: Reading) {
        let (state, entry) = (&mut self.states[index], &self.table.entries[index]);
        if std::mem::replace(&mut state.reading, reading) == state.reading {
            return;
        }
        state.changed_in = self.round;
        let Some(log) = &mut self.log else { return };
        match (&state.supply, &entry.definition, state.reading.present()) {
            (Supply::Fetched(job), _, Err(reason @ Missing::FetchFailed(_))) => {
                log.warn(
                    &entry.label,
                    &reason,
                    if job.source.is_stream() { FLAPPING_PAUSE } else { Duration::ZERO },
                );
            }
            (Supply::Fetched(_), _, Ok(_)) => log.note_value(&entry.label),
            (_, Definition::Condition(_) | Definition::List(_), result) => {
                log.note_use(&entry.label, result.err().as_ref())
            }
            _ => {}
        }
    }
}

/// Passes the result of a page's `each` if it is a list.
fn only_a_list(reading: Reading) -> Result<Reading, Missing> {
    match reading.present()? {
        Reading::List(_) => Ok(reading),
        Reading::Table(_) => Err(Missing::because(
            "it is a table, and `each` needs a list\nhelp: add `|items`, and show `{item[0]}` and `{item[1]}`",
        )),
        _ => Err(Missing::because(
            "it is one value, and `each` needs a list\nhelp: give its source a `parse`, or add `|split`",
        )),
    }
}
