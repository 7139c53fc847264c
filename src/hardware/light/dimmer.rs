//! Keeps the backlight line, and dims it from a thread of its own so that painting cannot make it flicker.

use std::io;
use std::num::NonZeroU64;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::hardware::bus::gpio::Lines;

/// The period of the pulses. 200 Hz is above what the eye follows, and slow enough for a sleeping thread to
/// keep.
const PERIOD: Duration = Duration::from_millis(5);

/// A thread that pulses the backlight's line.
pub struct Dimmer {
    percent: u8,
    running: Option<(Sender<u8>, JoinHandle<io::Result<()>>)>,
}

impl Dimmer {
    /// Starts pulsing `line` at this brightness.
    pub fn start(line: Box<dyn Lines>, active_low: bool, percent: u8) -> io::Result<Self> {
        let (sender, levels) = mpsc::channel();
        let thread = crate::os::spawn(move || pulse(line, active_low, percent, &levels))?;
        Ok(Self { percent, running: Some((sender, thread)) })
    }

    /// Changes the brightness. Returns false if the line has failed.
    pub fn set(&mut self, percent: u8) -> bool {
        let Some((sender, thread)) = &self.running else { return false };
        let is_unchanged = std::mem::replace(&mut self.percent, percent) == percent;
        !thread.is_finished() && (is_unchanged || sender.send(percent).is_ok())
    }
}

impl Drop for Dimmer {
    /// Returns once the line is free.
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.running.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

fn pulse(
    mut line: Box<dyn Lines>,
    active_low: bool,
    mut percent: u8,
    levels: &Receiver<u8>,
) -> io::Result<()> {
    // The timer's slack is turned down, since the default of 50 us is a whole percent.
    let _ = rustix::thread::set_current_timer_slack(NonZeroU64::new(1));
    let mut light = |lit: bool| line.set((lit != active_low).into());
    let mut start = Instant::now();
    loop {
        light(percent > 0)?;
        let next = if (1..100).contains(&percent) {
            // Both edges have fixed deadlines, so that waking late does not change the brightness.
            std::thread::sleep(
                (start + PERIOD * percent.into() / 100).saturating_duration_since(Instant::now()),
            );
            light(false)?;
            start += PERIOD;
            levels.recv_timeout(start.saturating_duration_since(Instant::now()))
        } else {
            levels.recv().map_err(RecvTimeoutError::from)
        };
        match next {
            Ok(level) => (percent, start) = (level, Instant::now()),
            Err(RecvTimeoutError::Timeout) if start.elapsed() > PERIOD => start = Instant::now(),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return light(percent > 0),
        }
    }
}
