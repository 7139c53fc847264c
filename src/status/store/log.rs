//! Logs each reason for a `--` once.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::status::data::Missing;

/// How long after a warning the log suppresses repeats that could otherwise flood it.
const QUIET_PERIOD: Duration = Duration::from_secs(600);
/// The most distinct reasons for one label before the quiet period applies. An error with a timestamp never repeats.
const MOST_REASONS: usize = 8;

/// What a label names, which decides when a repeated reason is logged again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum LabelKind {
    /// A command or a file. Every failure that follows a success is logged.
    Fetch,
    /// A stream. Good and bad lines may alternate quickly, so a reason is repeated only after the quiet period.
    Stream,
    /// A field, a `when` or an `each`. Treated as a stream is, but reasons that differ only in digits count as one.
    OnPage,
}

struct LoggedReasons {
    reasons: Vec<String>,
    last_at: Instant,
    has_recovered: bool,
}

/// The reasons already logged for each label, and the queue of warnings that are still to be logged.
#[derive(Default)]
pub struct MissingLog {
    logged: HashMap<LabelKind, HashMap<String, LoggedReasons>>,
    warnings: Vec<String>,
}

impl MissingLog {
    /// Records that `label` has a value, or the `failure` that explains why it has none.
    pub fn note(&mut self, label: &str, kind: LabelKind, failure: Option<&Missing>, now: Instant) {
        let Some(reason) = failure else {
            if let Some(logged) = self.logged.get_mut(&kind).and_then(|labels| labels.get_mut(label)) {
                logged.has_recovered = true;
            }
            return;
        };
        // A failed fetch has already been logged under the name of the fetched value.
        if kind == LabelKind::OnPage && matches!(reason, Missing::FetchFailed(_)) {
            return;
        }
        let nothing_yet = || LoggedReasons { reasons: Vec::new(), last_at: now, has_recovered: false };
        let logged = self.logged.entry(kind).or_default().entry(label.to_owned()).or_insert_with(nothing_yet);
        let is_quiet_over = now >= logged.last_at + QUIET_PERIOD;
        if logged.has_recovered && (is_quiet_over || kind == LabelKind::Fetch) {
            logged.reasons.clear();
        }
        let fingerprint = fingerprint(reason, kind);
        if logged.reasons.contains(&fingerprint) {
            return;
        }
        if logged.reasons.len() == MOST_REASONS {
            if !is_quiet_over {
                return;
            }
            logged.reasons.remove(0);
        }
        logged.reasons.push(fingerprint);
        logged.last_at = now;
        logged.has_recovered = false;
        self.warnings.push(format!("{label} has no value: {reason}"));
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}

/// The text by which two reasons are judged to be the same.
fn fingerprint(reason: &Missing, kind: LabelKind) -> String {
    match reason {
        // The full message costs a search of the table, and changes whenever the other keys do.
        Missing::NoKey(_, key) => format!("no key {key}"),
        _ if kind == LabelKind::OnPage => reason.to_string().replace(|c: char| c.is_ascii_digit(), ""),
        _ => reason.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The reasons that get logged if one of `reasons` comes each minute. An empty one stands for a good value.
    fn logged(kind: LabelKind, reasons: &[&str]) -> Vec<String> {
        let (mut log, start) = (MissingLog::default(), Instant::now());
        for (minute, reason) in (0..).zip(reasons) {
            let failure = (!reason.is_empty()).then(|| Missing::because(reason));
            log.note("v", kind, failure.as_ref(), start + Duration::from_secs(60 * minute));
        }
        log.take_warnings().iter().map(|warning| warning.replace("v has no value: ", "")).collect()
    }

    #[test]
    fn each_new_reason_is_logged_once_and_again_after_a_value() {
        let reasons = ["gone", "gone", "denied", "gone", "401", "503", "", "gone"];
        assert_eq!(logged(LabelKind::Fetch, &reasons), ["gone", "denied", "401", "503", "gone"]);
        assert_eq!(logged(LabelKind::Stream, &reasons), ["gone", "denied", "401", "503"]);
        assert_eq!(logged(LabelKind::OnPage, &reasons), ["gone", "denied", "401"]);
    }

    #[test]
    fn what_flaps_or_never_repeats_is_logged_every_ten_minutes() {
        assert_eq!(logged(LabelKind::OnPage, &["bad", ""].repeat(15)).len(), 3);
        let minutes: Vec<String> = (0..30).map(|minute| minute.to_string()).collect();
        let logged = logged(LabelKind::Fetch, &Vec::from_iter(minutes.iter().map(String::as_str)));
        assert_eq!(logged.join(" "), "0 1 2 3 4 5 6 7 17 27");
    }
}
