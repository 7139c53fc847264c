//! The built-in values that cannot block, and are read on every tick.

use std::time::{Duration, Instant};

use super::Reader;
use super::clock;
use super::system::Counters;
use crate::status::data::{Missing, Reading};
use crate::status::sources::source::ValueSource;

/// The shortest time over which a rate is measured. Over less, it is mostly noise.
const SHORTEST_SPAN: Duration = Duration::from_millis(200);
/// How long after the wall clock's second a clock is read, so that a wake-up is never a little early.
const CLOCK_MARGIN: Duration = Duration::from_micros(500);

/// The reader of one built-in value.
pub struct Sampler {
    reader: Reader,
    argument: String,
    /// For a clock, the seconds between its changes.
    clock_period: Option<u64>,
    /// A rate's last sample, and when it was taken.
    last_counters: Option<(Instant, Counters)>,
    /// When it must be read, even between ticks.
    pub due: Option<Instant>,
}

impl Sampler {
    /// The sampler for `source`, if that is a value that cannot block.
    pub fn of(source: &ValueSource) -> Option<Self> {
        let ValueSource::BuiltIn(value, argument) = source else { return None };
        let (Reader::Direct(_) | Reader::Rate(..)) = value.reader else { return None };
        let clock_period = value.is_a_clock().then(|| clock::period(argument));
        Some(Self {
            reader: value.reader,
            argument: argument.clone(),
            clock_period,
            last_counters: None,
            due: None,
        })
    }

    /// Whether it is a clock that has to change now.
    pub fn is_clock_due(&self, now: Instant) -> bool {
        self.clock_period.is_some() && self.due.is_some_and(|due| now >= due)
    }

    /// Makes it start afresh at `now`, after a time in which nothing wanted it.
    pub fn restart(&mut self, now: Instant) {
        self.last_counters = None;
        self.due = Some(now);
    }

    /// Takes a reading. `None` means that a rate needs a later sample.
    pub fn sample(&mut self, now: Instant) -> Option<Reading> {
        let reading = match self.reader {
            Reader::Rate(..) if self.last_counters.is_some_and(|(at, _)| now < at + SHORTEST_SPAN) => {
                return None;
            }
            Reader::Rate(read, show) => {
                let after = read(&self.argument);
                let before = std::mem::replace(&mut self.last_counters, after.map(|after| (now, after)));
                self.due = None;
                if before.is_none() && after.is_some() {
                    self.due = Some(now + SHORTEST_SPAN);
                    return None;
                }
                before.zip(after).map(|((_, before), after)| show(after.rate_since(before)))
            }
            Reader::Direct(read) => {
                self.due =
                    self.clock_period.map(|period| Instant::now() + clock::until_next(period) + CLOCK_MARGIN);
                read(&self.argument)
            }
            Reader::Disk | Reader::Program(..) => None,
        };
        Some(
            reading
                .unwrap_or_else(|| Reading::Missing(Missing::because("this machine has none at the moment"))),
        )
    }
}
