//! The current reading of every value that the pages name.

use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::background::{Background, Notify};
use super::command::{self, Running};
use super::value::{Reading, Value};
use super::{network, next_tick, system, thermal};
use crate::config::status::{UserSource, UserValue};
use crate::display::since_boot;
use crate::text;

/// For built-in values that can hang.
const TIMEOUT: Duration = Duration::from_secs(5);
/// The same values change seldom, and a unit costs a process each time.
const BUILT_IN_PERIOD: Duration = Duration::from_secs(5);
/// A rate over a shorter time than this is mostly noise.
const SHORTEST_SPAN: Duration = Duration::from_millis(200);

enum Source {
    /// Read on every tick.
    Direct(Option<Reading>),
    /// One counter's growth against another's, between two samples.
    Rate {
        last: Option<(Instant, (f64, f64))>,
        reading: Option<Reading>,
    },
    Background(Background),
}

pub struct Readings {
    sources: Vec<(Value, Source)>,
    interval: Duration,
    due: Instant,
}

impl Readings {
    /// `notify` is called from another thread when [`Self::advance`] has something to take in.
    pub fn new<'a>(
        values: impl Iterator<Item = &'a Value>,
        interval: Duration,
        notify: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let notify: Notify = Arc::new(notify);
        let mut sources: Vec<(Value, Source)> = Vec::new();
        for value in values {
            if !sources.iter().any(|(known, _)| known == value) {
                sources.push((value.clone(), source_of(value, interval, &notify)));
            }
        }
        Self { sources, interval, due: Instant::now() }
    }

    pub fn get(&self, value: &Value) -> Option<&Reading> {
        match &self.sources.iter().find(|(known, _)| known == value)?.1 {
            Source::Direct(reading) | Source::Rate { reading, .. } => reading.as_ref(),
            Source::Background(background) => background.reading(),
        }
    }

    /// Whether every value has had its chance to be known.
    pub fn is_complete(&self) -> bool {
        self.sources.iter().all(|(_, source)| match source {
            Source::Direct(_) => true,
            Source::Rate { last, reading } => last.is_none() || reading.is_some(),
            Source::Background(background) => background.has_answered(),
        })
    }

    /// Samples whatever is due, and returns when the next thing is.
    pub fn advance(&mut self, now: Instant) -> Instant {
        let is_tick = now >= self.due;
        if is_tick {
            self.due = next_tick(self.due, self.interval, now);
        }
        let wakes = self.sources.iter_mut().filter_map(|(value, source)| match source {
            Source::Background(background) => background.advance(now),
            Source::Direct(reading) => {
                if is_tick {
                    *reading = read_directly(value);
                }
                None
            }
            Source::Rate { last, reading } => {
                let may_sample = last.is_none_or(|(at, _)| now >= at + SHORTEST_SPAN);
                if may_sample && (is_tick || last.is_some() && reading.is_none()) {
                    let sample = counters(value);
                    *reading = last.zip(sample).map(|((_, before), after)| rate(value, before, after));
                    *last = sample.map(|sample| (now, sample));
                }
                last.filter(|_| reading.is_none()).map(|(at, _)| at + SHORTEST_SPAN)
            }
        });
        wakes.fold(self.due, Instant::min)
    }
}

fn source_of(value: &Value, interval: Duration, notify: &Notify) -> Source {
    let seldom = interval.max(BUILT_IN_PERIOD);
    Source::Background(match value.clone() {
        Value::Disk(path) => Background::new("disk".to_owned(), seldom, TIMEOUT, notify, move |_| {
            Ok(Reading::Number(system::disk_percent(&path)?, 0))
        }),
        Value::Unit(unit) => {
            Background::new(format!("unit:{unit}"), seldom, TIMEOUT, notify, move |running| {
                system::unit_state(&unit, TIMEOUT, running).map(Reading::Text)
            })
        }
        Value::User(user) => {
            Background::new(user.name.clone(), user.every, user.timeout, notify, move |running| {
                fetch_users(&user, running)
            })
        }
        Value::Cpu | Value::Rate { .. } => return Source::Rate { last: None, reading: None },
        _ => return Source::Direct(None),
    })
}

fn read_directly(value: &Value) -> Option<Reading> {
    let as_text = |text: String| Reading::Text(text::clean(&text));
    match value {
        Value::Hostname => Some(as_text(system::hostname())),
        Value::Ip(interface) => network::address(interface.as_deref()).map(as_text),
        Value::Time(format) => {
            jiff::fmt::strtime::format(format, &jiff::ZonedDateTime::now()).ok().map(as_text)
        }
        Value::Uptime => Some(as_text(system::uptime(since_boot()))),
        Value::Load(which) => system::load(*which).map(|load| Reading::Number(load, 2)),
        Value::Temperature => thermal::temperature().map(|degrees| Reading::Number(degrees, 0)),
        Value::Memory => system::memory_percent().map(|percent| Reading::Number(percent, 0)),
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
    if *value == Value::Cpu { Reading::Number((100.0 * rate).min(100.0), 0) } else { Reading::Bytes(rate) }
}

fn fetch_users(user: &UserValue, running: &Running) -> Result<Reading> {
    let line = match &user.source {
        UserSource::File(path) => command::first_line_of_file(path)?,
        UserSource::Command(script) => {
            let mut shell = Command::new("/bin/sh");
            shell.arg("-c").arg(script);
            command::first_line(shell, user.timeout, running)?
        }
    };
    let Some(scale) = user.scale else { return Ok(Reading::Text(line)) };
    let number = line.parse::<f64>().ok().map(|number| number * scale).filter(|number| number.is_finite());
    Ok(Reading::Number(
        number.context("it is not a number, so it cannot be scaled")?,
        usize::from(scale.fract() != 0.0),
    ))
}
