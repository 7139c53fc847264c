//! A rotary encoder. Its two contacts close and open in turn, which makes a cycle of four quarters.

use std::time::Duration;

use super::Oddity;
use crate::key::Button;

/// How long a contact must be still to have stopped bouncing.
const SETTLED: Duration = Duration::from_millis(5);
/// How long the knob must be still to count as resting.
const RESTING: Duration = Duration::from_millis(500);

/// The decoder for one knob.
pub struct Encoder {
    /// Its clicks in one cycle: 1, 2 or 4.
    clicks: u8,
    closed: [bool; 2],
    /// Quarters since the last click. A bounce adds one and takes it away again.
    quarters: i8,
    /// The contact that moved last, and when.
    moved: (usize, Duration),
}

impl Encoder {
    /// A decoder for a knob whose two contacts are as `closed` says at `now`.
    pub fn new(clicks: u8, closed: [bool; 2], now: Duration) -> Self {
        Self { clicks, closed, quarters: 0, moved: (0, now) }
    }

    /// Whether the contacts are as they are in a click.
    fn is_in_a_click(&self) -> bool {
        match self.clicks {
            1 => self.closed == [false; 2],
            2 => self.closed[0] == self.closed[1],
            _ => true,
        }
    }

    /// Counts the click that the knob has reached, if it has come far enough.
    fn take_click(&mut self) -> Option<Button> {
        // Half a cycle will do for a whole one, in case some edges were lost.
        let needed = if self.clicks == 4 { 1 } else { 2 };
        let quarters = std::mem::take(&mut self.quarters);
        (quarters.abs() >= needed).then_some(if quarters > 0 { Button::Down } else { Button::Up })
    }

    /// Takes in a change of one contact at the time `at`. Returns a button when the knob has reached a click.
    pub fn observe(&mut self, contact: usize, is_closed: bool, at: Duration) -> Option<Button> {
        if self.closed[contact] == is_closed {
            return None;
        }
        // With four clicks every edge could be one, so it counts only once its contact has stopped bouncing.
        let earlier =
            if self.clicks == 4 && contact != self.moved.0 { self.take_click() } else { self.settle(at) };
        self.closed[contact] = is_closed;
        self.moved = (contact, at);
        let first_leads = (self.closed[0] != self.closed[1]) == (contact == 0);
        self.quarters += if first_leads { 1 } else { -1 };
        if self.clicks != 4 && self.is_in_a_click() { self.take_click() } else { earlier }
    }

    /// Takes in that nothing has moved until `now`.
    pub fn settle(&mut self, now: Duration) -> Option<Button> {
        if self.clicks == 4 && now >= self.moved.1 + SETTLED { self.take_click() } else { None }
    }

    /// Takes in the contacts as they were read with no edge left in the queue. They differ only if edges were lost.
    pub fn synchronise(&mut self, closed: [bool; 2], now: Duration) -> Option<Button> {
        match [0, 1].map(|contact| closed[contact] != self.closed[contact]) {
            [false, false] => self.settle(now),
            [true, false] => self.observe(0, closed[0], now),
            [false, true] => self.observe(1, closed[1], now),
            // It has gone half a cycle, and nothing says which way.
            [true, true] => {
                *self = Self::new(self.clicks, closed, now);
                None
            }
        }
    }

    /// When it should next be looked at, even with no edge.
    pub fn deadline(&self, now: Duration) -> Option<Duration> {
        if self.clicks == 4 && self.quarters != 0 {
            return Some(self.moved.1 + SETTLED);
        }
        (!self.is_in_a_click() && now < self.moved.1 + RESTING).then_some(self.moved.1 + RESTING)
    }

    /// What is wrong if it rests where it should have no click.
    pub fn oddity(&self, now: Duration) -> Option<Oddity> {
        let clicks = if self.closed == [true; 2] { 2 } else { 4 };
        (!self.is_in_a_click() && now >= self.moved.1 + RESTING).then_some(Oddity::KnobRestsClosed { clicks })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The contacts at so many quarters from a place where both are open.
    fn contacts(position: i32) -> [bool; 2] {
        [[false, false], [true, false], [true, true], [false, true]][position.rem_euclid(4) as usize]
    }

    /// A knob that is turned, and the decoder that watches it.
    struct Knob {
        decoder: Encoder,
        position: i32,
        now: Duration,
        seen: Vec<Button>,
        random: fastrand::Rng,
    }

    impl Knob {
        fn new(clicks: u8, seed: u64) -> Self {
            let mut random = fastrand::Rng::with_seed(seed);
            let position = random.i32(0..4) * (4 / i32::from(clicks));
            Self {
                decoder: Encoder::new(clicks, contacts(position), Duration::ZERO),
                position,
                now: Duration::ZERO,
                seen: Vec::new(),
                random,
            }
        }

        /// Turns it by one click, quickly or slowly, with bounces. Each edge is lost with the chance `loss`.
        fn click(&mut self, direction: i32, loss: f32) -> Button {
            // A hand needs a moment to turn back.
            self.now += SETTLED
                * u32::from(
                    self.seen.last() != Some(&button(direction))
                        || self.decoder.quarters * (direction as i8) < 0,
                );
            let pause = Duration::from_micros([50, 2000, 80_000][self.random.usize(..3)]);
            for _ in 0..4 / self.decoder.clicks {
                let before = contacts(self.position);
                let after = contacts(self.position + direction);
                let contact = usize::from(before[0] == after[0]);
                self.position += direction;
                for bounce in 0..1 + 2 * self.random.u8(..4) {
                    self.now += Duration::from_micros(self.random.u64(1..1500));
                    if self.random.f32() >= loss {
                        self.seen.extend(self.decoder.observe(
                            contact,
                            after[contact] == (bounce % 2 == 0),
                            self.now,
                        ));
                    }
                }
                self.now += pause;
            }
            button(direction)
        }

        fn rest(&mut self) -> Vec<Button> {
            for _ in 0..2 {
                self.now += RESTING;
                self.seen.extend(self.decoder.synchronise(contacts(self.position), self.now));
            }
            assert_eq!((self.decoder.deadline(self.now), self.decoder.oddity(self.now)), (None, None));
            std::mem::take(&mut self.seen)
        }

        fn turn_at_random(&mut self, loss: f32) -> Vec<Button> {
            (0..20)
                .map(|_| if self.random.u8(..4) == 0 { self.click(-1, loss) } else { self.click(1, loss) })
                .collect()
        }
    }

    fn button(direction: i32) -> Button {
        if direction > 0 { Button::Down } else { Button::Up }
    }

    #[test]
    fn every_kind_gives_one_press_a_click_with_bounce_fast_turns_and_reversals_also_after_lost_edges() {
        for (clicks, seed) in
            [1, 2, 4].into_iter().flat_map(|clicks| (0..200).map(move |seed| (clicks, seed)))
        {
            let mut knob = Knob::new(clicks, seed);
            for _ in 0..2 {
                assert_eq!(knob.turn_at_random(0.0), knob.rest(), "{clicks} clicks, seed {seed}");
                knob.turn_at_random(0.3);
                knob.rest();
            }
        }
    }

    #[test]
    fn a_knob_that_rests_between_its_clicks_is_noticed() {
        let oddity = |clicks: u8, position: i32| {
            Encoder::new(clicks, contacts(position), Duration::ZERO).oddity(RESTING)
        };
        assert_eq!(
            [oddity(1, 2), oddity(2, 1)],
            [2, 4].map(|clicks| Some(Oddity::KnobRestsClosed { clicks }))
        );
        assert_eq!([oddity(1, 0), oddity(2, 2), oddity(4, 3)], [None, None, None]);
    }
}
