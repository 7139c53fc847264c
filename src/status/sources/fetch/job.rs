//! One fetched value, as the fetching threads and the thread that draws share it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use humantime::format_duration;

use super::read::Contents;
use crate::error::excerpt;
use crate::status::data::document::Document;
use crate::status::data::{Missing, Reading};
use crate::status::sources::source::ValueSource;

/// A value that is fetched in the background. It outlasts a reload if its source stays the same.
pub struct Job {
    pub source: ValueSource,
    /// It marks the processes that this job starts.
    pub id: u64,
    is_wanted: AtomicBool,
    news: Mutex<News>,
}

/// What the fetches have come to. Nothing queues up here, however long the display stays locked.
#[derive(Default)]
struct News {
    /// The last good reading, and when it came.
    good: Option<(Reading, Instant)>,
    /// Why the last fetch failed, if it did.
    failure: Option<Missing>,
    /// When the fetch that is under way is late.
    late_at: Option<Instant>,
    /// Why a stream's last line did not count.
    stray_line: Option<Missing>,
    /// A file's time, when it was first seen to have it, and how old it was then.
    file_change: Option<(SystemTime, Instant, Duration)>,
    has_warned_of_a_repeat: bool,
}

impl Job {
    pub fn new(source: ValueSource) -> Arc<Self> {
        Arc::new(Self { source, id: fastrand::u64(..), is_wanted: false.into(), news: Mutex::default() })
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::SeqCst)
    }

    pub fn set_wanted(&self, is_wanted: bool) {
        self.is_wanted.store(is_wanted, Ordering::SeqCst);
    }

    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Its reading at `now`, and when time alone may change that.
    pub fn reading(&self, now: Instant) -> (Reading, Option<Instant>) {
        let news = self.news();
        let is_late = news.late_at.is_some_and(|late_at| now >= late_at);
        let late_at = news.late_at.filter(|_| !is_late);
        let failure = if is_late { Some(self.lateness(&news)) } else { news.failure.clone() };
        let missing =
            |reason: Missing| (Reading::Missing(Missing::FetchFailed(reason.to_string().into())), None);
        match (&news.good, self.source.max_age(), failure) {
            // A value that is fetched again and again grows old only while its fetches fail.
            (Some((reading, came_at)), Some(max_age), failure)
                if failure.is_some() || self.source.is_stream() =>
            {
                if now < *came_at + max_age {
                    (reading.clone(), Some(*came_at + max_age))
                } else {
                    missing(failure.unwrap_or_else(|| too_old(max_age)))
                }
            }
            (_, _, Some(failure)) => missing(failure),
            (Some((reading, _)), ..) => (reading.clone(), late_at),
            (None, ..) => (Reading::Missing(Missing::Pending), late_at),
        }
    }

    fn lateness(&self, news: &News) -> Missing {
        let timeout = format_duration(self.source.timeout());
        match news.stray_line.as_ref().or(news.failure.as_ref()) {
            Some(reason) if self.source.is_stream() => Missing::because(format!(
                "no line has counted within its `timeout` of {timeout}, since {reason}"
            )),
            _ if self.source.is_stream() => {
                Missing::because(format!("it has printed no line within its `timeout` of {timeout}"))
            }
            _ => Missing::because(format!("it does not answer within its `timeout` of {timeout}")),
        }
    }

    /// Notes that a read or a stream has begun, which nothing can stop when it is late. A stream that has had a line
    /// is never late again.
    pub(super) fn expect_by(&self, late_at: Instant) {
        let mut news = self.news();
        if !self.source.is_stream() || news.good.is_none() && news.failure.is_none() {
            news.late_at.get_or_insert(late_at);
        }
    }

    /// Notes how a fetch has ended. `max_age` may keep the reading before a failure. Returns whether it has failed.
    pub(super) fn note(&self, result: Result<Document, Missing>, now: Instant) -> bool {
        let result = result.map(|document| {
            self.warn_of_repeat(document.repeated_key.as_deref());
            document.whole
        });
        let mut news = self.news();
        news.late_at = None;
        news.failure = result.as_ref().err().cloned();
        if let Ok(reading) = result {
            news.good = Some((reading, now));
        }
        news.failure.is_some()
    }

    /// Notes a failure that also ends the reading before it, since the source has said something newer.
    pub(super) fn note_unusable(&self, reason: Missing) {
        let mut news = self.news();
        (news.good, news.failure, news.late_at) = (None, Some(reason), None);
    }

    pub(super) fn note_stray_line(&self, reason: Missing) {
        self.news().stray_line = Some(reason);
    }

    /// Notes how a read has ended. Returns whether it has failed.
    pub(super) fn note_read(&self, result: Result<Contents, Missing>, now: Instant) -> bool {
        let modified = result.as_ref().ok().and_then(|contents| contents.modified);
        if let Some((modified, max_age)) = modified.zip(self.source.max_age()) {
            if self.age_of_file(modified, now) > max_age {
                self.note_unusable(too_old(max_age));
                return true;
            }
        }
        self.note(self.source.interpret(result.map(|contents| contents.bytes)), now)
    }

    /// The time since the file changed. The wall clock is asked only once for each change, since the file's time may
    /// lie in the future, and the clock may be set.
    fn age_of_file(&self, modified: SystemTime, now: Instant) -> Duration {
        let mut news = self.news();
        news.file_change.take_if(|(known, ..)| *known != modified);
        let (_, seen_at, age) =
            *news.file_change.get_or_insert((modified, now, modified.elapsed().unwrap_or_default()));
        age + (now - seen_at)
    }

    fn warn_of_repeat(&self, key: Option<&str>) {
        let Some(key) = key else { return };
        if !std::mem::replace(&mut self.news().has_warned_of_a_repeat, true) {
            let (name, key) = (self.source.name(), excerpt(key));
            tracing::warn!(
                "{{{name}}} has the key `{key}` more than once, and the last one counts\nhelp: for another, pick its part out with `pattern`"
            );
        }
    }

    /// Forgets the reading, which is out of date because nothing wanted it when it was due.
    pub(super) fn forget(&self) {
        let mut news = self.news();
        (news.good, news.failure, news.late_at) = (None, None, None);
    }
}

fn too_old(max_age: Duration) -> Missing {
    Missing::because(format!("nothing new has come for {}, which is its `max_age`", format_duration(max_age)))
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::config::Config;

    /// The job for a value with these `keys`.
    pub fn job(keys: &str) -> Arc<Job> {
        let text = format!("[display]\ncolumns = 16\nrows = 2\n[status.values]\nv = {{ {keys} }}");
        Job::new(ValueSource::User(
            Config::parse("test", &text, true).unwrap().status.values[0].value.clone(),
        ))
    }

    pub fn shown(job: &Job, now: Instant) -> String {
        job.reading(now).0.shown().unwrap_or_else(|reason| format!("({reason})"))
    }

    fn seconds(count: u64) -> Duration {
        Duration::from_secs(count)
    }

    #[test]
    fn a_silent_stream_is_missing_after_its_timeout_whatever_its_max_age() {
        let (stream, start) =
            (job("command = 'x', stream = true, timeout = '2s', max_age = '20s'"), Instant::now());
        stream.expect_by(start + seconds(2));
        assert_eq!(stream.reading(start), (Reading::Missing(Missing::Pending), Some(start + seconds(2))));
        assert_eq!(shown(&stream, start + seconds(2)), "(it has printed no line within its `timeout` of 2s)");
    }

    #[test]
    fn max_age_keeps_a_reading_through_failures_and_a_hung_read_and_no_longer() {
        let (file, start) = (job("file = 'x', max_age = '1m'"), Instant::now());
        file.note(Ok(Reading::of_text("90").into()), start);
        assert_eq!(shown(&file, start + seconds(999)), "90");
        file.note(Err(Missing::because("gone")), start + seconds(1));
        assert_eq!([59, 60].map(|at| shown(&file, start + seconds(at))), ["90", "(gone)"]);
        file.expect_by(start + seconds(7));
        assert_eq!(shown(&file, start + seconds(59)), "90");
        assert!(shown(&file, start + seconds(60)).contains("does not answer"));
    }

    #[test]
    fn a_file_from_the_future_ages_from_when_it_was_seen_to_change() {
        let (file, start) = (job("file = 'x', max_age = '10s'"), Instant::now());
        let ahead = SystemTime::now() + seconds(3600);
        let is_fresh = |(modified, at): (SystemTime, u64)| {
            !file.note_read(
                Ok(Contents { bytes: b"90".to_vec(), modified: Some(modified) }),
                start + seconds(at),
            )
        };
        let reads =
            [(ahead, 0), (ahead, 10), (ahead, 11), (ahead + seconds(1), 12), (ahead - seconds(7200), 13)];
        assert_eq!(reads.map(is_fresh), [true, true, false, true, false]);
    }
}
