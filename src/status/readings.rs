//! The current reading of every value that the pages name.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use tracing::warn;

use super::fetch::{Fetcher, Job};
use super::format::FieldFormat;
use super::reading::Reading;
use super::template::Wanted;
use super::value::Value;
use super::{clock, network, next_tick, system, thermal};
use crate::config::status::StatusConfig;
use crate::display::since_boot;
use crate::text;
use crate::wake::Waker;

/// A rate over a shorter time than this is mostly noise.
const SHORTEST_SPAN: Duration = Duration::from_millis(200);

/// A value that cannot block, and is read on every tick.
struct Sampled {
    index: usize,
    value: Value,
    /// For a rate, which is one counter's growth against another's.
    last_counters: Option<(Instant, (f64, f64))>,
}

/// A value that comes from the fetcher.
struct Fetched {
    index: usize,
    number_formats: Vec<FieldFormat>,
    /// `None` until its first answer.
    is_failing: Option<bool>,
}

pub struct Readings {
    current: Vec<Option<Reading>>,
    sampled: Vec<Sampled>,
    /// In the order of the fetcher's jobs.
    fetched: Vec<Fetched>,
    unanswered: usize,
    fetcher: Fetcher,
    interval: Duration,
    due: Instant,
}

impl Readings {
    /// `waker` is woken when [`Self::advance`] has something to take in.
    pub fn new(wanted: Vec<Wanted>, config: &StatusConfig, waker: Waker) -> Result<Self> {
        let current = vec![None; wanted.len()];
        let (mut sampled, mut fetched, mut jobs) = (Vec::new(), Vec::new(), Vec::new());
        for (index, Wanted { value, number_formats }) in wanted.into_iter().enumerate() {
            jobs.push(match value {
                Value::Disk(path) => Job::Disk(path),
                Value::Unit(unit) => Job::Unit(unit),
                Value::User(user) => Job::User(Arc::clone(&config.values[user])),
                value => {
                    sampled.push(Sampled { index, value, last_counters: None });
                    continue;
                }
            });
            fetched.push(Fetched { index, number_formats, is_failing: None });
        }
        let fetcher = Fetcher::start(jobs, config.interval, waker)?;
        Ok(Self {
            current,
            sampled,
            unanswered: fetched.len(),
            fetched,
            fetcher,
            interval: config.interval,
            due: Instant::now(),
        })
    }

    pub fn get(&self, index: usize) -> Option<&Reading> {
        self.current[index].as_ref()
    }

    /// Whether every value has had its chance to be known.
    pub fn is_complete(&self) -> bool {
        self.unanswered == 0
            && self
                .sampled
                .iter()
                .all(|each| each.last_counters.is_none() || self.current[each.index].is_some())
    }

    /// Takes in what has been fetched and samples what is due. Returns when the next sample is.
    pub fn advance(&mut self, now: Instant) -> Instant {
        while let Ok((job, answer)) = self.fetcher.answers.try_recv() {
            self.take_in(job, answer);
        }
        let is_tick = now >= self.due;
        if is_tick {
            self.due = next_tick(self.due, self.interval, now);
        }
        let early = self
            .sampled
            .iter_mut()
            .filter_map(|each| each.sample(&mut self.current[each.index], is_tick, now));
        early.fold(self.due, Instant::min)
    }

    fn take_in(&mut self, job: usize, answer: Result<Reading>) {
        let fetched = &mut self.fetched[job];
        let not_a_number = match &answer {
            Ok(Reading::Text(text)) => (fetched.number_formats.iter())
                .find_map(|format| format.number_in(text).err())
                .map(|fault| anyhow::anyhow!(fault.explain(text))),
            _ => None,
        };
        let failure = answer.as_ref().err().or(not_a_number.as_ref());
        let was_failing = fetched.is_failing.replace(failure.is_some());
        if let Some(failure) = failure.filter(|_| was_failing != Some(true)) {
            warn!("{{{}}} has no value: {failure:#}", self.fetcher.jobs[job].name());
        }
        self.unanswered -= usize::from(was_failing.is_none());
        self.current[fetched.index] = answer.ok();
    }
}

impl Sampled {
    /// Returns when a new rate wants its second sample.
    fn sample(&mut self, reading: &mut Option<Reading>, is_tick: bool, now: Instant) -> Option<Instant> {
        if !matches!(self.value, Value::Cpu | Value::Rate { .. }) {
            if is_tick {
                *reading = read_directly(&self.value);
            }
            return None;
        }
        let last = &mut self.last_counters;
        let may_sample = last.is_none_or(|(at, _)| now >= at + SHORTEST_SPAN);
        if may_sample && (is_tick || last.is_some() && reading.is_none()) {
            let sample = counters(&self.value);
            *reading = last.zip(sample).map(|((_, before), after)| rate(&self.value, before, after));
            *last = sample.map(|sample| (now, sample));
        }
        last.filter(|_| reading.is_none()).map(|(at, _)| at + SHORTEST_SPAN)
    }
}

fn read_directly(value: &Value) -> Option<Reading> {
    let as_text = |text: String| Reading::Text(text::one_line(&text));
    match value {
        Value::Hostname => Some(as_text(system::hostname())),
        Value::Ip(interface) => network::address(interface.as_deref()).map(as_text),
        Value::Time(format) => clock::formatted(format, &jiff::ZonedDateTime::now()).ok().map(as_text),
        Value::Uptime => Some(as_text(system::uptime(since_boot()))),
        Value::Load(which) => system::load(*which).map(|load| Reading::number(load, 2)),
        Value::Temperature => thermal::temperature().map(|degrees| Reading::number(degrees, 0)),
        Value::Memory => system::memory_percent().map(|percent| Reading::number(percent, 0)),
        Value::Cpu | Value::Rate { .. } | Value::Disk(_) | Value::Unit(_) | Value::User(_) => None,
    }
}

fn counters(value: &Value) -> Option<(f64, f64)> {
    match value {
        Value::Rate { interface, sent } => {
            Some((network::bytes(interface.as_deref(), *sent)?, since_boot().as_secs_f64()))
        }
        _ => system::cpu_ticks(),
    }
}

fn rate(value: &Value, before: (f64, f64), after: (f64, f64)) -> Reading {
    // A counter that was reset shows as no activity.
    let rate = if after.1 > before.1 { (after.0 - before.0).max(0.0) / (after.1 - before.1) } else { 0.0 };
    if *value == Value::Cpu { Reading::number((100.0 * rate).min(100.0), 0) } else { Reading::Rate(rate) }
}
