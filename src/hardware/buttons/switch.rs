//! One switch. It goes by the times of its edges, so a reader that is late misses nothing.

use std::time::Duration;

use crate::key::{HELD_EVERY, Key, KeyEvent, Motion};

/// How long a switch must be closed to count as pressed. A shorter time is noise.
pub const PRESS: Duration = Duration::from_millis(5);
/// How long it must be open to count as released. A shorter time is a bounce.
const RELEASE: Duration = Duration::from_millis(20);

/// The debouncer for one switch.
pub struct Switch {
    key: Key,
    /// Where it is wired, for its events.
    origin: String,
    is_closed: bool,
    since: Duration,
    state: SwitchState,
}

#[derive(Clone, Copy, PartialEq)]
enum SwitchState {
    Up,
    Down {
        pressed_at: Duration,
        reported_at: Duration,
    },
    /// It was down before anyone was listening.
    DownAtStart,
}

impl Switch {
    /// A switch that is closed or open at `now`.
    pub fn new(key: Key, origin: String, is_closed: bool, now: Duration) -> Self {
        let state = if is_closed { SwitchState::DownAtStart } else { SwitchState::Up };
        Self { key, origin, is_closed, since: now, state }
    }

    /// Takes in that it is closed or open from `at` on, and adds any event to `events`.
    pub fn observe(&mut self, is_closed: bool, at: Duration, events: &mut Vec<KeyEvent>) {
        let lasted = at.saturating_sub(self.since);
        match (self.is_closed, self.state) {
            (true, SwitchState::Up) if lasted >= PRESS => {
                self.state = SwitchState::Down { pressed_at: self.since, reported_at: self.since };
                events.push(self.event(Motion::Press, self.since));
            }
            (true, SwitchState::Down { pressed_at, reported_at })
                if is_closed && at >= reported_at + HELD_EVERY =>
            {
                self.state = SwitchState::Down { pressed_at, reported_at: at };
                events.push(self.event(Motion::Held(at - pressed_at), at));
            }
            (false, state) if lasted >= RELEASE => {
                if matches!(state, SwitchState::Down { .. }) {
                    events.push(self.event(Motion::Release, self.since));
                }
                self.state = SwitchState::Up;
            }
            _ => {}
        }
        if is_closed != self.is_closed {
            self.is_closed = is_closed;
            self.since = at.max(self.since);
        }
    }

    fn event(&self, motion: Motion, at: Duration) -> KeyEvent {
        KeyEvent::new(self.key.clone(), motion, &self.origin, at)
    }

    /// When its level should next be observed, even with no edge.
    pub fn deadline(&self) -> Option<Duration> {
        match (self.is_closed, self.state) {
            (true, SwitchState::Up) => Some(self.since + PRESS),
            (true, SwitchState::Down { reported_at, .. }) => Some(reported_at + HELD_EVERY),
            (false, SwitchState::Down { .. } | SwitchState::DownAtStart) => Some(self.since + RELEASE),
            (true, SwitchState::DownAtStart) | (false, SwitchState::Up) => None,
        }
    }

    /// Its key, if it has been closed ever since the start.
    pub fn closed_since_start(&self) -> Option<&Key> {
        (self.state == SwitchState::DownAtStart).then_some(&self.key)
    }

    /// Whether it is open, and has stopped bouncing.
    pub fn is_at_rest(&self) -> bool {
        !self.is_closed && self.state == SwitchState::Up
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The events of a line that changes at these microseconds, for a reader that looks only afterwards.
    fn events(starts_closed: bool, edges: &[u64]) -> Vec<Motion> {
        let mut switch = Switch::new(Key::Character('1'), String::new(), starts_closed, Duration::ZERO);
        let mut events = Vec::new();
        let mut is_closed = starts_closed;
        for &at in edges {
            is_closed = !is_closed;
            switch.observe(is_closed, Duration::from_micros(at), &mut events);
        }
        switch.observe(is_closed, Duration::from_secs(10), &mut events);
        events.iter().map(|event| event.motion).collect()
    }

    #[test]
    fn each_bouncing_tap_is_one_press() {
        let mut random = fastrand::Rng::with_seed(12);
        for _ in 0..500 {
            let taps = random.usize(1..6);
            let mut edges = Vec::new();
            for change in 0..2 * taps as u64 {
                let mut at = 50_000 * (change + 1);
                for _ in 0..1 + 2 * random.u8(..5) {
                    edges.push(at);
                    at += random.u64(1..2500);
                }
            }
            assert_eq!(events(false, &edges), [Motion::Press, Motion::Release].repeat(taps), "{edges:?}");
        }
    }

    #[test]
    fn noise_and_a_switch_that_was_down_already_are_no_press() {
        assert_eq!(events(false, &[50_000, 50_300, 90_000, 91_000]), []);
        assert_eq!(events(true, &[50_000, 50_300, 51_000]), []);
    }

    #[test]
    fn a_switch_that_stays_down_says_for_how_long() {
        let mut switch = Switch::new(Key::Character('1'), String::new(), false, Duration::ZERO);
        let mut events = Vec::new();
        switch.observe(true, Duration::from_secs(1), &mut events);
        for _ in 0..3 {
            switch.observe(true, switch.deadline().unwrap(), &mut events);
        }
        assert_eq!(events.iter().map(|event| event.held().as_millis()).collect::<Vec<_>>(), [0, 50, 100]);
    }
}
