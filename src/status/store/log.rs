//! Saying each reason for a `--` once.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::status::data::Missing;

/// How long after a warning the log holds back what could otherwise fill it.
const PAUSE: Duration = Duration::from_secs(600);
/// The most reasons that are said for one label without a pause. A command's error may have the time in it.
const MOST_REASONS: usize = 8;

/// What it is that may have no value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    /// A command or a file. Each time that it fails anew is logged.
    Fetch,
    /// Its good and bad lines may alternate quickly, so a reason is said again only after a pause.
    Stream,
    /// A field, a `when` or an `each`. Likewise; and a reason that differs only in its digits is no new one.
    Use,
}

/// What has been said of one label.
struct Said {
    reasons: Vec<String>,
    last_at: Instant,
    has_had_a_value_since: bool,
}

/// What has been logged, and what is still to be.
#[derive(Default)]
pub struct MissingLog {
    said: HashMap<Subject, HashMap<String, Said>>,
    warnings: Vec<String>,
}

impl MissingLog {
    /// Notes that `label` has a value, or else why it has none.
    pub fn note(&mut self, label: &str, subject: Subject, failure: Option<&Missing>, now: Instant) {
        let Some(reason) = failure else {
            if let Some(said) = self.said.get_mut(&subject).and_then(|labels| labels.get_mut(label)) {
                said.has_had_a_value_since = true;
            }
            return;
        };
        // A failed fetch has already been logged under the name of the fetched value.
        if subject == Subject::Use && matches!(reason, Missing::FetchFailed(_)) {
            return;
        }
        let nothing_yet = || Said { reasons: Vec::new(), last_at: now, has_had_a_value_since: false };
        let said = self.said.entry(subject).or_default().entry(label.to_owned()).or_insert_with(nothing_yet);
        let has_paused = now >= said.last_at + PAUSE;
        if said.has_had_a_value_since && (has_paused || subject == Subject::Fetch) {
            said.reasons.clear();
        }
        let gist = gist(reason, subject);
        if said.reasons.contains(&gist) {
            return;
        }
        if said.reasons.len() == MOST_REASONS {
            if !has_paused {
                return;
            }
            said.reasons.remove(0);
        }
        said.reasons.push(gist);
        said.last_at = now;
        said.has_had_a_value_since = false;
        self.warnings.push(format!("{label} has no value: {reason}"));
    }

    /// Takes the warnings that have not been logged yet.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}

/// What tells `reason` from others.
fn gist(reason: &Missing, subject: Subject) -> String {
    match reason {
        // Its whole message takes a search of the table, and changes with the other keys.
        Missing::NoKey(_, key) => format!("no key {key}"),
        _ if subject == Subject::Use => reason.to_string().replace(|c: char| c.is_ascii_digit(), ""),
        _ => reason.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The reasons that are logged, where one comes each minute and an empty one is a value.
    fn logged(subject: Subject, reasons: &[&str]) -> Vec<String> {
        let (mut log, start) = (MissingLog::default(), Instant::now());
        for (minute, reason) in (0..).zip(reasons) {
            let failure = (!reason.is_empty()).then(|| Missing::because(reason));
            log.note("v", subject, failure.as_ref(), start + Duration::from_secs(60 * minute));
        }
        log.take_warnings().iter().map(|warning| warning.replace("v has no value: ", "")).collect()
    }

    #[test]
    fn each_new_reason_is_logged_once_and_again_after_a_value() {
        let reasons = ["gone", "gone", "denied", "gone", "401", "503", "", "gone"];
        assert_eq!(logged(Subject::Fetch, &reasons), ["gone", "denied", "401", "503", "gone"]);
        assert_eq!(logged(Subject::Stream, &reasons), ["gone", "denied", "401", "503"]);
        assert_eq!(logged(Subject::Use, &reasons), ["gone", "denied", "401"]);
    }

    #[test]
    fn what_flaps_or_never_repeats_is_logged_every_ten_minutes() {
        assert_eq!(logged(Subject::Use, &["bad", ""].repeat(15)).len(), 3);
        let minutes: Vec<String> = (0..30).map(|minute| minute.to_string()).collect();
        let said = logged(Subject::Fetch, &Vec::from_iter(minutes.iter().map(String::as_str)));
        assert_eq!(said.join(" "), "0 1 2 3 4 5 6 7 17 27");
    }
}
