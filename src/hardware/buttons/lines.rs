//! Switches and an encoder on GPIO lines. While nothing is pressed, only an edge wakes the reader.

use std::io::ErrorKind;
use std::os::fd::BorrowedFd;
use std::time::Duration;

use anyhow::{Context, Result};

use super::encoder::Encoder;
use super::switch::Switch;
use super::{Button, ButtonSource, Event, Motion, Oddity};
use crate::error;
use crate::hardware::bus::gpio::{ChipSet, Edge, Edges, Numbering, Pull};
use crate::os::monotonic;

/// The name under which the lines are claimed.
const READER: &str = "lcdctl-buttons";

/// The line of each wired button.
#[derive(Clone)]
pub struct ButtonLines<T> {
    pub switches: Vec<(Button, T)>,
    pub encoder: Option<[T; 2]>,
    /// The encoder's clicks in one electrical cycle.
    pub encoder_clicks: u8,
    /// The switches go to ground, and not to 3.3 V.
    pub active_low: bool,
    /// How the configuration numbers the lines, for messages.
    pub numbering: Numbering,
}

impl<T> ButtonLines<T> {
    /// Each line with its key in the configuration. The encoder's come last.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, &T)> {
        let switches = self.switches.iter().map(|(button, line)| (button.name(), line));
        switches.chain(self.encoder.iter().flatten().map(|line| ("encoder", line)))
    }

    /// The same buttons, with each line converted.
    pub fn try_map<U>(&self, mut convert: impl FnMut(&T) -> Result<U>) -> Result<ButtonLines<U>> {
        let switches = self
            .switches
            .iter()
            .map(|(button, line)| Ok((*button, convert(line)?)))
            .collect::<Result<_>>()?;
        let encoder = self
            .encoder
            .as_ref()
            .map(|[first, second]| anyhow::Ok([convert(first)?, convert(second)?]))
            .transpose()?;
        Ok(ButtonLines {
            switches,
            encoder,
            numbering: self.numbering,
            encoder_clicks: self.encoder_clicks,
            active_low: self.active_low,
        })
    }
}

impl ButtonLines<u32> {
    /// The line's name for messages.
    pub fn line_name(&self, chips: &ChipSet, line: u32) -> String {
        match chips.pi_gpio(line) {
            Some(gpio) if self.numbering != Numbering::Gpio => self.numbering.describe(gpio),
            _ => format!("line {}", chips.place(line).1),
        }
    }

    /// An error for the first line that something other than lcdctl's own reader has.
    pub fn in_use(&self, chips: &ChipSet, file: &str) -> Option<anyhow::Error> {
        let holder = |line: u32| chips.line(line).ok()?.holder.filter(|holder| holder != READER);
        let (key, line, holder) = self.named().find_map(|(key, &line)| Some((key, line, holder(line)?)))?;
        let chip = chips.place(line).0.info().path.display();
        let name = self.line_name(chips, line);
        let cause = format!("cannot claim {name} ({key}) on {chip}: it is held by \"{holder}\"");
        let cure = format!(
            "stop what holds it, or wire the button to a free line and change `buttons.{key}` in {file}"
        );
        Some(error::device(cause, cure))
    }
}

/// Switches and an encoder on claimed lines.
pub struct LineButtons {
    edges: Box<dyn Edges>,
    switches: Vec<Switch>,
    encoder: Option<Encoder>,
    active_low: bool,
}

impl LineButtons {
    /// Claims the lines. `file` is the configuration's name, for cures.
    pub fn claim(chips: &ChipSet, lines: &ButtonLines<u32>, file: &str) -> Result<Self> {
        let offsets: Vec<u32> = lines.named().map(|(_, &offset)| offset).collect();
        let pull = if lines.active_low { Pull::Up } else { Pull::Down };
        let mut watched = chips.watch(&offsets, pull, READER);
        // The kernel can drop a killed reader's lock before it has freed its lines.
        for _ in 0..100 {
            if !watched.as_ref().is_err_and(|reason| reason.kind() == ErrorKind::ResourceBusy) {
                break;
            }
            if let Some(fault) = lines.in_use(chips, file) {
                return Err(fault);
            }
            std::thread::sleep(Duration::from_millis(5));
            watched = chips.watch(&offsets, pull, READER);
        }
        let mut edges = watched.map_err(|reason| {
            let cure = "they need Linux 5.5 and lines with interrupts, and can belong to only one display's configuration";
            error::device(format!("cannot watch the buttons on {reason}"), cure)
        })?;
        // A line that floated until now needs a moment to follow its pull.
        std::thread::sleep(Duration::from_millis(1));
        edges.take()?;
        let levels = edges.levels()?;
        let count = lines.switches.len();
        let active_low = lines.active_low;
        let is_closed = |index: usize| (levels >> index & 1 == 0) == active_low;
        let switch = |index: usize| Switch::new(lines.switches[index].0, is_closed(index), monotonic());
        let encoder = lines.encoder.map(|_| {
            Encoder::new(lines.encoder_clicks, [is_closed(count), is_closed(count + 1)], monotonic())
        });
        Ok(Self { edges, switches: (0..count).map(switch).collect(), encoder, active_low })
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

impl ButtonSource for LineButtons {
    fn read(&mut self, events: &mut Vec<Event>) -> Result<Option<Duration>> {
        let ((edges, levels), now) =
            (self.edges_and_levels().context("cannot read the buttons")?, monotonic());
        let count = self.switches.len();
        let turn = |button: Button| Event { button, motion: Motion::Turn };
        for edge in edges {
            // Before Linux 5.7 the stamp is the wall clock's, and far ahead.
            let is_closed = edge.is_low == self.active_low;
            let at = edge.at.min(now);
            match (self.switches.get_mut(edge.index), &mut self.encoder) {
                (Some(switch), _) => switch.observe(is_closed, at, events),
                (None, Some(encoder)) => {
                    events.extend(encoder.observe(edge.index - count, is_closed, at).map(turn))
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
            events.extend(encoder.synchronise([is_closed(count), is_closed(count + 1)], now).map(turn));
        }
        let knob_deadline = self.encoder.as_ref().and_then(|encoder| encoder.deadline(now));
        Ok(self.switches.iter().filter_map(Switch::deadline).chain(knob_deadline).min())
    }

    fn oddities(&self) -> Vec<Oddity> {
        let pressed = |button: Button| Oddity::AlreadyPressed {
            button: button.name().to_owned(),
            active_low: self.active_low,
        };
        let knob_oddity = self.encoder.as_ref().and_then(|encoder| encoder.oddity(monotonic()));
        self.switches.iter().filter_map(Switch::closed_since_start).map(pressed).chain(knob_oddity).collect()
    }

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.edges.files()
    }
}
