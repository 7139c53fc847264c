//! The current reading of every value that is wanted.

use std::time::{Duration, Instant};

use anyhow::Result;
use tracing::warn;

use super::fetch::{Answer, Fetcher};
use super::knowledge::{Fetched, Knowledge};
use super::output;
use super::sampled::{Sample, Sampled};
use super::values::{Definition, ValueEntry, ValueTable};
use crate::os::{Waker, next_tick};
use crate::status::value::Reading;
use crate::status::value::expression::{Input, NoResult};

/// How long after one of a stream's failures no other is logged. Its good and bad lines may alternate quickly.
const STREAM_LOG_PAUSE: Duration = Duration::from_secs(600);

/// One value's state.
struct ValueState {
    knowledge: Knowledge,
    is_wanted: bool,
    /// The round in which `knowledge` last changed, and for an expression that in which it was last worked out.
    changed_in: u64,
    computed_in: u64,
    /// When its failure was logged, unless it has been good since.
    logged_at: Option<Instant>,
}

/// The latest reading of each value, and the means to renew it.
pub struct Readings {
    pub table: ValueTable,
    states: Vec<ValueState>,
    sampled: Vec<(usize, Sampled)>,
    /// The fetched values, in the order of the fetcher's jobs.
    fetched: Vec<Fetched>,
    /// The jobs whose readings can grow too old.
    ageing: Vec<usize>,
    pub(super) fetcher: Fetcher,
    interval: Duration,
    next_tick: Instant,
    /// The count of calls of [`Self::advance`].
    round: u64,
    /// Something has changed, or become wanted, since the expressions were last worked out.
    must_compute: bool,
    /// Why a value has no reading goes to the log.
    pub logs: bool,
}

impl Readings {
    /// Readings of which none is wanted yet. `waker` is woken when [`Self::advance`] has something to take in.
    pub fn new(table: ValueTable, interval: Duration, waker: Waker) -> Result<Self> {
        let mut sampled = Vec::new();
        let mut fetched = Vec::new();
        for (index, entry) in table.entries.iter().enumerate() {
            let Definition::Source(source) = &entry.definition else { continue };
            match Sampled::of(source) {
                Some(sampler) => sampled.push((index, sampler)),
                None => {
                    fetched.push(Fetched { index, source: source.clone(), fresh_at: None, failure: None })
                }
            }
        }
        let state = |_| ValueState {
            knowledge: Knowledge::Awaited,
            is_wanted: false,
            changed_in: 0,
            computed_in: 0,
            logged_at: None,
        };
        Ok(Self {
            states: table.entries.iter().map(state).collect(),
            fetcher: Fetcher::start(
                fetched.iter().map(|each| each.source.clone()).collect(),
                interval,
                waker,
            )?,
            ageing: (0..fetched.len())
                .filter(|&job| fetched[job].source.is_stream() || fetched[job].source.max_age().is_some())
                .collect(),
            table,
            sampled,
            fetched,
            interval,
            next_tick: Instant::now(),
            round: 0,
            must_compute: false,
            logs: true,
        })
    }

    /// What is known of the value with this index.
    pub fn knowledge(&self, index: usize) -> &Knowledge {
        &self.states[index].knowledge
    }

    /// Its reading, if it has one.
    pub fn get(&self, index: usize) -> Option<&Reading> {
        if let Knowledge::Known(reading) = self.knowledge(index) { Some(reading) } else { None }
    }

    /// Whether it is still worth waiting for.
    pub fn is_awaited(&self, index: usize) -> bool {
        matches!(self.knowledge(index), Knowledge::Awaited)
    }

    /// Reads only `values` from now on, and those that they are computed from.
    pub fn want(&mut self, mut values: Vec<usize>, now: Instant) {
        let mut is_wanted = vec![false; self.states.len()];
        while let Some(index) = values.pop() {
            if !is_wanted[index] {
                is_wanted[index] = true;
                values.extend(self.table.inputs(index));
            }
        }
        for (index, sampler) in self.sampled.iter_mut() {
            let state = &mut self.states[*index];
            if is_wanted[*index] && !state.is_wanted {
                sampler.restart(now);
                state.knowledge = Knowledge::Awaited;
                state.changed_in = self.round + 1;
            }
        }
        for stream in self.fetched.iter_mut().filter(|each| is_wanted[each.index] && each.source.is_stream())
        {
            stream.fresh_at.get_or_insert(now);
        }
        self.fetcher.want(self.fetched.iter().map(|each| is_wanted[each.index]));
        for (state, is_wanted) in self.states.iter_mut().zip(is_wanted) {
            state.is_wanted = is_wanted;
        }
        self.must_compute = true;
    }

    /// Takes in what has been fetched, samples what is due, and works out the expressions. Returns when to call
    /// it again.
    pub fn advance(&mut self, now: Instant) -> Instant {
        self.round += 1;
        for (job, answers) in self.fetcher.take_answers() {
            for answer in answers {
                self.take_in(job, answer, now);
            }
        }
        let next =
            [self.expire(now), self.sample(now)].into_iter().flatten().fold(self.next_tick, Instant::min);
        if self.must_compute {
            self.compute(now);
            self.must_compute = false;
        }
        next
    }

    fn take_in(&mut self, job: usize, answer: Answer, now: Instant) {
        let fetched = &mut self.fetched[job];
        let index = fetched.index;
        let was_known = matches!(self.states[fetched.index].knowledge, Knowledge::Known(_));
        fetched.failure = None;
        let knowledge = match answer {
            Answer::Skipped => {
                fetched.fresh_at = None;
                Knowledge::Awaited
            }
            Answer::Good(reading, came_at) => {
                fetched.fresh_at = Some(came_at);
                Knowledge::Known(reading)
            }
            Answer::Failed(failure) if was_known && fetched.source.max_age().is_some() => {
                fetched.failure = Some(format!("{failure:#}"));
                return;
            }
            Answer::Failed(failure) | Answer::Unusable(failure) => Knowledge::Missing(format!("{failure:#}")),
        };
        self.set(index, knowledge, true, now);
    }

    /// Drops the readings that have grown too old. Returns when the next one will have.
    fn expire(&mut self, now: Instant) -> Option<Instant> {
        let mut next = Vec::new();
        for position in 0..self.ageing.len() {
            let index = self.fetched[self.ageing[position]].index;
            while let Some((at, knowledge)) =
                self.fetched[self.ageing[position]].expiry(self.knowledge(index))
            {
                if at > now {
                    next.push(at);
                    break;
                }
                self.set(index, knowledge, true, now);
            }
        }
        next.into_iter().min()
    }

    /// Reads the built-in values that are due. Returns when one is next due between ticks.
    fn sample(&mut self, now: Instant) -> Option<Instant> {
        let mut sampled = std::mem::take(&mut self.sampled);
        // A tick that is less than a second away is taken with the clock's, so that one update serves both.
        let is_clock_due =
            sampled.iter().any(|(index, sampler)| self.states[*index].is_wanted && sampler.is_clock_due(now));
        let is_early_tick = is_clock_due
            && self.interval.subsec_nanos() == 0
            && self.next_tick < now + Duration::from_secs(1);
        let is_tick = now >= self.next_tick || is_early_tick;
        if is_tick {
            self.next_tick = next_tick(
                if is_early_tick { now + Duration::from_millis(1) } else { self.next_tick },
                self.interval,
                now,
            );
        }
        let mut next = Vec::new();
        for (index, sampler) in &mut sampled {
            if !self.states[*index].is_wanted {
                continue;
            }
            if is_tick || sampler.due.is_some_and(|due| now >= due) {
                if let Sample::Taken(reading) = sampler.sample(now) {
                    let missing = || Knowledge::Missing("this machine has none".to_owned());
                    self.set(*index, reading.map_or_else(missing, Knowledge::Known), false, now);
                }
            }
            next.extend(sampler.due);
        }
        self.sampled = sampled;
        next.into_iter().min()
    }

    /// Works out each wanted expression whose inputs have changed.
    fn compute(&mut self, now: Instant) {
        for position in 0..self.table.order.len() {
            let index = self.table.order[position];
            let Definition::Computed(expression, user) = &self.table.entries[index].definition else {
                continue;
            };
            let state = &self.states[index];
            let inputs = &expression.inputs;
            let is_current = state.computed_in > 0
                && inputs.iter().all(|&input| self.states[input].changed_in <= state.computed_in);
            if !state.is_wanted || is_current {
                continue;
            }
            let result = expression.evaluate(|input| match self.knowledge(input) {
                Knowledge::Known(reading) => Input::Known(reading),
                Knowledge::Missing(_) => Input::Missing,
                Knowledge::Awaited | Knowledge::Overdue => Input::Pending,
            });
            let result = result.and_then(|reading| match user {
                Some(user) => {
                    output::scaled(reading, user).map_err(|failure| NoResult::Failed(failure.to_string()))
                }
                None => Ok(reading),
            });
            // A missing input has been logged under its own name.
            let is_worth_logging = !matches!(result, Err(NoResult::Missing));
            let knowledge = match result {
                Ok(reading) => Knowledge::Known(reading),
                Err(NoResult::Pending) if inputs.iter().any(|&input| self.is_awaited(input)) => {
                    Knowledge::Awaited
                }
                Err(NoResult::Pending) => Knowledge::Overdue,
                Err(NoResult::Missing) => Knowledge::Missing("it uses a value that is missing".to_owned()),
                Err(NoResult::Failed(reason)) => Knowledge::Missing(reason),
            };
            self.set(index, knowledge, is_worth_logging, now);
            self.states[index].computed_in = self.round;
        }
    }

    /// Stores what is now known of a value, and logs the first of a run of failures.
    fn set(&mut self, index: usize, knowledge: Knowledge, is_worth_logging: bool, now: Instant) {
        let state = &mut self.states[index];
        let entry = &self.table.entries[index];
        if state.knowledge == knowledge {
            return;
        }
        let failure = if is_worth_logging && self.logs { why_unshown(entry, &knowledge) } else { None };
        let is_stream = matches!(&entry.definition, Definition::Source(source) if source.is_stream());
        match (failure, state.logged_at) {
            (Some(reason), None) => {
                warn!("{} has no value: {reason}", entry.label);
                state.logged_at = Some(now);
            }
            (None, Some(at))
                if matches!(knowledge, Knowledge::Known(_))
                    && (!is_stream || now >= at + STREAM_LOG_PAUSE) =>
            {
                state.logged_at = None
            }
            _ => {}
        }
        state.knowledge = knowledge;
        state.changed_in = self.round;
        self.must_compute = true;
    }
}

/// Why the value `entry` cannot be shown: it is missing, or the options of one of its fields do not fit it.
fn why_unshown(entry: &ValueEntry, knowledge: &Knowledge) -> Option<String> {
    let whole = match knowledge {
        Knowledge::Known(whole) => whole,
        Knowledge::Missing(reason) => return Some(reason.clone()),
        Knowledge::Awaited | Knowledge::Overdue => return None,
    };
    entry.fields.iter().find_map(|field| {
        let part = field.path.follow(whole)?;
        let fault = field.format.convert(part).err()?;
        let name = || format!("{}{}", entry.label.trim_matches(['{', '}']), field.path);
        Some(fault.explain(&part.shown().unwrap_or_else(name)))
    })
}
