//! The current reading of every value that the pages name.

use std::time::{Duration, Instant};

use anyhow::Result;
use tracing::warn;

use super::built_in::{BuiltIn, Reader};
use super::fetch::Fetcher;
use super::format::FieldFormat;
use super::reading::{Counters, Reading};
use super::source::ValueSource;
use super::template::Wanted;
use crate::config::status::StatusConfig;
use crate::os::{Waker, next_tick};

/// The shortest time over which a rate is measured. Over less, it is mostly noise.
const SHORTEST_SPAN: Duration = Duration::from_millis(200);

/// A value that cannot block, and is read on every tick.
struct Sampled {
    index: usize,
    reader: Reader,
    argument: String,
    /// A rate's last sample, and when it was taken.
    last_counters: Option<(Instant, Counters)>,
}

/// How a value's last fetch went.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FetchState {
    Awaited,
    Succeeded,
    Failed,
}

/// A value that comes from the fetcher.
struct Fetched {
    index: usize,
    number_formats: Vec<FieldFormat>,
    state: FetchState,
}

/// The latest reading of each value, and the means to renew it.
pub struct Readings {
    current: Vec<Option<Reading>>,
    sampled: Vec<Sampled>,
    /// The fetched values, in the order of the fetcher's jobs.
    fetched: Vec<Fetched>,
    unanswered: usize,
    fetcher: Fetcher,
    interval: Duration,
    due: Instant,
}

impl Readings {
    /// Starts reading the wanted values. `waker` is woken when [`Self::advance`] has something to take in.
    pub fn new(wanted: Vec<Wanted>, config: &StatusConfig, waker: Waker) -> Result<Self> {
        let current = vec![None; wanted.len()];
        let (mut sampled, mut fetched, mut jobs) = (Vec::new(), Vec::new(), Vec::new());
        for (index, Wanted { source, number_formats }) in wanted.into_iter().enumerate() {
            if let ValueSource::BuiltIn(
                &BuiltIn { reader: reader @ (Reader::Direct(_) | Reader::Rate(..)), .. },
                argument,
            ) = source
            {
                sampled.push(Sampled { index, reader, argument, last_counters: None });
            } else {
                jobs.push(source);
                fetched.push(Fetched { index, number_formats, state: FetchState::Awaited });
            }
        }
        let fetcher = Fetcher::start(jobs, config.interval, waker)?;
        let (unanswered, interval) = (fetched.len(), config.interval);
        Ok(Self { current, sampled, unanswered, fetched, fetcher, interval, due: Instant::now() })
    }

    /// The reading of the value with this index, if it has one.
    pub fn get(&self, index: usize) -> Option<&Reading> {
        self.current[index].as_ref()
    }

    /// Whether every value has had its chance to be known.
    pub fn is_complete(&self) -> bool {
        let is_known = |each: &Sampled| each.last_counters.is_none() || self.current[each.index].is_some();
        self.unanswered == 0 && self.sampled.iter().all(is_known)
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
        let sample = |each: &mut Sampled| each.sample(&mut self.current[each.index], is_tick, now);
        self.sampled.iter_mut().filter_map(sample).fold(self.due, Instant::min)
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
        if let (Some(failure), false) = (failure, fetched.state == FetchState::Failed) {
            warn!("{{{}}} has no value: {failure:#}", self.fetcher.jobs[job].name());
        }
        self.unanswered -= usize::from(fetched.state == FetchState::Awaited);
        fetched.state = if failure.is_some() { FetchState::Failed } else { FetchState::Succeeded };
        self.current[fetched.index] = answer.ok();
    }
}

impl Sampled {
    /// Reads the value if that is due. Returns when a new rate wants its second sample.
    fn sample(&mut self, reading: &mut Option<Reading>, is_tick: bool, now: Instant) -> Option<Instant> {
        let may_sample = self.last_counters.is_none_or(|(at, _)| now >= at + SHORTEST_SPAN);
        let lacks_second_sample = self.last_counters.is_some() && reading.is_none();
        match self.reader {
            Reader::Direct(read) if is_tick => *reading = read(&self.argument),
            Reader::Rate(read, show) if may_sample && (is_tick || lacks_second_sample) => {
                let sample = read(&self.argument);
                *reading =
                    self.last_counters.zip(sample).map(|((_, before), after)| show(after.rate_since(before)));
                self.last_counters = sample.map(|sample| (now, sample));
            }
            _ => {}
        }
        if reading.is_some() { None } else { self.last_counters.map(|(at, _)| at + SHORTEST_SPAN) }
    }
}
