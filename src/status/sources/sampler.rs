//! The built-in values that cannot block, and are read on every tick.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::built_in::system::RateCounters;
use super::built_in::{ReadMethod, clock, network};
use super::message::{FetchOutcome, Order, Report, SourceId};
use super::source::Source;
use crate::os::next_tick;
use crate::status::data::{Missing, Reading};

/// The shortest time over which a rate is measured. A shorter measurement is mostly noise.
const SHORTEST_SPAN: Duration = Duration::from_millis(200);
/// A clock is read this long after it should change, so that a slightly early wake-up does not show the old time.
const CLOCK_MARGIN: Duration = Duration::from_micros(500);
/// When a clock changes, a tick that is due within this time is taken early, so that one update serves both. With an
/// `interval` of whole seconds, the ticks then stay in step with the clock.
const TICK_TAKEN_EARLY: Duration = Duration::from_secs(1);
/// The delay added to the next tick, so that the clock's change comes first and takes that tick early too.
const TICK_BEHIND_CLOCK: Duration = Duration::from_millis(1);

#[derive(Default)]
pub struct Samplers {
    sources: BTreeMap<SourceId, Source>,
    /// A sampler for each source that is wanted.
    wanted: BTreeMap<SourceId, Sampler>,
    /// Sources that are no longer wanted. Each is reported as skipped, so that the store drops its stale sample.
    dropped: Vec<SourceId>,
    interval: Duration,
    next_tick: Option<Instant>,
}

impl Samplers {
    pub fn obey(&mut self, order: &Order, now: Instant) {
        match order {
            Order::Use { sources, interval } => {
                self.sources = sources.iter().filter(|(_, source)| source.is_sampled()).cloned().collect();
                self.wanted.retain(|id, _| self.sources.contains_key(id));
                self.interval = *interval;
                self.next_tick = Some(now);
            }
            Order::Want(wanted) => {
                for (&id, source) in &self.sources {
                    if !wanted.contains(&id) {
                        if self.wanted.remove(&id).is_some() {
                            self.dropped.push(id);
                        }
                    } else if !self.wanted.contains_key(&id) {
                        self.wanted.extend(Sampler::of(source, now).map(|sampler| (id, sampler)));
                    }
                }
            }
            Order::ReadNow(_) => {}
        }
    }

    /// Takes the samples that are due.
    pub fn collect(&mut self, now: Instant) -> Vec<Report> {
        let is_tick = self.take_tick(now);
        let skipped = self.dropped.drain(..).map(|id| (id, FetchOutcome::Skipped));
        let due = self.wanted.iter_mut().filter(|(_, sampler)| is_tick || sampler.is_due(now));
        let sampled = due.filter_map(|(&id, sampler)| Some((id, sampler.sample(now)?)));
        skipped.chain(sampled).map(|(source, outcome)| Report { source, at: now, outcome }).collect()
    }

    /// When to call [`Self::collect`] again.
    pub fn due(&self) -> Option<Instant> {
        self.wanted.values().filter_map(|sampler| sampler.due).chain(self.next_tick).min()
    }

    /// Returns whether a tick is due, on which every value is read. If so, schedules the next tick.
    fn take_tick(&mut self, now: Instant) -> bool {
        let Some(tick) = self.next_tick else { return false };
        let is_clock_due =
            self.wanted.values().any(|sampler| sampler.clock_period.is_some() && sampler.is_due(now));
        let is_whole_seconds = self.interval.subsec_nanos() == 0;
        if is_whole_seconds && tick < now + TICK_TAKEN_EARLY && is_clock_due {
            self.next_tick = Some(now + self.interval + TICK_BEHIND_CLOCK);
        } else if now >= tick {
            self.next_tick = Some(next_tick(tick, self.interval, now));
        } else {
            return false;
        }
        true
    }
}

struct Sampler {
    method: ReadMethod,
    argument: String,
    /// For a clock, the seconds between its changes.
    clock_period: Option<u64>,
    /// A rate's last sample, and when it was taken.
    last_counters: Option<(Instant, RateCounters)>,
    /// When the value must be read, even between ticks.
    due: Option<Instant>,
}

impl Sampler {
    /// A sampler that is due at once, or `None` if `source` is not a built-in value.
    fn of(source: &Source, now: Instant) -> Option<Self> {
        let Source::BuiltIn { value, argument, .. } = source else { return None };
        Some(Self {
            method: value.method,
            argument: argument.clone(),
            clock_period: if value.is_a_clock() { Some(clock::period(argument)) } else { None },
            last_counters: None,
            due: Some(now),
        })
    }

    fn is_due(&self, now: Instant) -> bool {
        self.due.is_some_and(|due| now >= due)
    }

    /// Takes a sample. Returns `None` if the value is a rate, and too little time has passed to measure it.
    fn sample(&mut self, now: Instant) -> Option<FetchOutcome> {
        if self.last_counters.as_ref().is_some_and(|(at, _)| now < *at + SHORTEST_SPAN) {
            return None;
        }
        self.due = self.clock_period.map(|period| Instant::now() + clock::until_next(period) + CLOCK_MARGIN);
        let reading = match self.method {
            ReadMethod::Text(read) => read(&self.argument).map(Reading::of_text),
            ReadMethod::Address => network::address(&self.argument).map(Reading::of_text),
            ReadMethod::Number(read, style) => read(&self.argument).map(|n| Reading::of_float(n, style)),
            ReadMethod::Rate(read, convert, style) => {
                let before = std::mem::replace(
                    &mut self.last_counters,
                    read(&self.argument).map(|after| (now, after)),
                );
                match (before, &self.last_counters) {
                    (_, None) => None,
                    (Some((_, before)), Some((_, after))) if before.owner == after.owner => {
                        Some(Reading::of_float(convert(after.rate_since(&before)), style))
                    }
                    _ => {
                        self.due = Some(now + SHORTEST_SPAN);
                        return None;
                    }
                }
            }
            ReadMethod::Disk | ReadMethod::UnitState => None,
        };
        Some(match reading {
            Some(reading) => FetchOutcome::Fetched(reading),
            None => FetchOutcome::Failed(Missing::because("this machine has none at the moment")),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::convert::identity;

    use super::*;
    use crate::status::data::Style;

    /// Counters that are written as the argument `OWNER AMOUNT TIME`.
    fn counters(argument: &str) -> Option<RateCounters> {
        let [owner, amount, time] = argument.split(' ').collect::<Vec<_>>().try_into().ok()?;
        Some(RateCounters { owner: owner.to_owned(), amount: amount.parse().ok()?, time: time.parse().ok()? })
    }

    #[test]
    fn no_rate_is_made_of_the_counters_of_two_interfaces() {
        let method = ReadMethod::Rate(counters, identity, Style::Rate);
        let mut sampler =
            Sampler { method, argument: String::new(), clock_period: None, last_counters: None, due: None };
        let mut now = Instant::now();
        let rates = ["wlan0 100 1", "wlan0 150 2", "eth0 120000000 3", "eth0 120000007 4"].map(|argument| {
            (sampler.argument, now) = (argument.to_owned(), now + Duration::from_secs(1));
            let Some(FetchOutcome::Fetched(rate)) = sampler.sample(now) else { return None };
            rate.shown().ok()
        });
        assert_eq!(rates, [None, Some("50".to_owned()), None, Some("7".to_owned())]);
    }
}
