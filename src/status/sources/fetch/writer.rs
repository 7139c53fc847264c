//! Waiting for the writer of a file that is empty.
//!
//! `sensor >file` empties the file long before it writes, and in a loop the file may be whole only for a moment. So a
//! fetch that finds it empty reads it again and again, for up to `timeout`. Meanwhile the value stays as it was.

use std::time::{Duration, Instant, SystemTime};

/// The time between two such reads. A file that is whole for 100 ms is found so.
pub const READ_AGAIN_AFTER: Duration = Duration::from_millis(40);

#[derive(Default)]
pub struct WriterWait {
    /// The time of the last read, and the modification time that it found.
    last_read: Option<(Instant, SystemTime)>,
    has_had_content: bool,
    /// The last report said that the file is empty.
    has_reported_empty: bool,
    /// The end of the wait that is under way.
    until: Option<Instant>,
}

impl WriterWait {
    /// Takes in a read of a file that was `modified` so long ago. Returns whether to read again rather than report.
    pub fn must_wait(
        &mut self,
        modified: SystemTime,
        is_empty: bool,
        timeout: Duration,
        now: Instant,
    ) -> bool {
        let mut age = modified.elapsed().unwrap_or_default();
        if let Some((read_at, _)) =
            self.last_read.replace((now, modified)).filter(|&(_, last)| last != modified)
        {
            // The change came after that read, whatever a skewed clock says.
            age = age.min(now - read_at);
        }
        self.has_had_content |= !is_empty;
        // A file that has never had content is only waited for once, since it may be a heartbeat by `touch`.
        let may_be_filled = is_empty && (self.has_had_content || !self.has_reported_empty);
        if may_be_filled && now < *self.until.get_or_insert(now + timeout.saturating_sub(age)) {
            return true;
        }
        (self.until, self.has_reported_empty) = (None, is_empty);
        false
    }

    /// Ends the wait for a writer that has already failed once, so that the next read is reported.
    pub fn hurry(&mut self, now: Instant) {
        if self.has_reported_empty {
            self.until = Some(now);
        }
    }
}
