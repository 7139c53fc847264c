//! Switches and an encoder on GPIO lines. While nothing is pressed, only an edge wakes the reader.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use anyhow::{Context, Result};

use super::encoder::Encoder;
use super::key_lines::READER;
use super::switch::Switch;
use super::{ClaimedKeys, KeyLines, Oddity};
use crate::hardware::bus::gpio::{Edge, Edges, Pull};
use crate::key::{Button, Key, KeyEvent, Motion};
use crate::os::monotonic;

/// What is on the lines of `[buttons]`: a switch on each, and then perhaps an encoder on the last two.
#[derive(Clone)]
pub struct SwitchLayout {
    /// The key of each switch.
    pub keys: Vec<Key>,
    /// The encoder's clicks in one electrical cycle, if there is an encoder.
    pub encoder_clicks: Option<u8>,
    /// The switches go to ground, and not to 3.3 V.
    pub active_low: bool,
}

/// Switches and an encoder on claimed lines.
pub struct Switches {
    edges: Box<dyn Edges>,
    switches: Vec<Switch>,
    encoder: Option<Encoder>,
    active_low: bool,
}

impl Switches {
    pub fn claim(lines: &KeyLines, layout: &SwitchLayout) -> Result<Self> {
        let (numbers, active_low) = (lines.numbers(), layout.active_low);
        let pull = if active_low { Pull::Up } else { Pull::Down };
        let mut edges = lines.claim(|chips| chips.watch(&numbers, pull, READER))?;
        // A line that floated until now needs a moment to follow its pull.
        std::thread::sleep(Duration::from_millis(1));
        edges.take()?;
        let levels = edges.levels()?;
        let is_closed = |index: usize| (levels >> index & 1 == 0) == active_low;
        let switch = |(index, key): (usize, &Key)| {
            Switch::new(key.clone(), lines.name(numbers[index]), is_closed(index), monotonic())
        };
        let count = layout.keys.len();
        let encoder = |clicks| Encoder::new(clicks, [is_closed(count), is_closed(count + 1)], monotonic());
        Ok(Self {
            edges,
            switches: layout.keys.iter().enumerate().map(switch).collect(),
            encoder: layout.encoder_clicks.map(encoder),
            active_low,
        })
    }

    /// The edges that have come, and the levels after the last of them. The levels are needed too, because the
    /// kernel drops edges when its queue is full. There are none if the lines never keep still.
    fn edges_and_levels(&mut self) -> std::io::Result<(Vec<Edge>, Option<u32>)> {
        const TRIES: usize = 4;
        let mut edges = self.edges.take()?;
        let mut levels = None;
        for _ in 0..TRIES {
            let read = self.edges.levels()?;
            let later = self.edges.take()?;
            if later.is_empty() {
                levels = Some(read);
                break;
            }
            edges.extend(later);
        }
        edges.sort_by_key(|edge| edge.at);
        Ok((edges, levels))
    }
}

impl ClaimedKeys for Switches {
    fn read(&mut self, events: &mut Vec<KeyEvent>) -> Result<Option<Duration>> {
        let ((edges, levels), now) =
            (self.edges_and_levels().context("cannot read the buttons")?, monotonic());
        let count = self.switches.len();
        let click = |at| move |button: Button| KeyEvent::new(button, Motion::Click, "the encoder", at);
        for edge in edges {
            let is_closed = edge.is_low == self.active_low;
            // Before Linux 5.7 the stamp is the wall clock's, and far ahead.
            let at = edge.at.min(now);
            match (self.switches.get_mut(edge.index), &mut self.encoder) {
                (Some(switch), _) => switch.observe(is_closed, at, events),
                (None, Some(encoder)) => {
                    events.extend(encoder.observe(edge.index - count, is_closed, at).map(click(at)))
                }
                (None, None) => {}
            }
        }
        let Some(levels) = levels else { return Ok(Some(now + Duration::from_millis(1))) };
        let is_closed = |index: usize| (levels >> index & 1 == 0) == self.active_low;
        for (index, switch) in self.switches.iter_mut().enumerate() {
            switch.observe(is_closed(index), now, events);
        }
        if let Some(encoder) = &mut self.encoder {
            events.extend(encoder.synchronise([is_closed(count), is_closed(count + 1)], now).map(click(now)));
        }
        let knob_deadline = self.encoder.as_ref().and_then(|encoder| encoder.deadline(now));
        Ok(self.switches.iter().filter_map(Switch::deadline).chain(knob_deadline).min())
    }

    fn oddities(&self) -> Vec<Oddity> {
        let pressed =
            |key: &Key| Oddity::AlreadyPressed { button: key.to_string(), active_low: self.active_low };
        let knob_oddity = self.encoder.as_ref().and_then(|encoder| encoder.oddity(monotonic()));
        self.switches.iter().filter_map(Switch::closed_since_start).map(pressed).chain(knob_oddity).collect()
    }

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.edges.files()
    }
}
