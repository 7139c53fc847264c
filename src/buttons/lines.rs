//! Switches and an encoder on GPIO lines. While nothing is pressed, only an edge wakes the reader.

use std::io::ErrorKind;
use std::os::fd::BorrowedFd;
use std::time::Duration;

use anyhow::{Context, Result};

use super::encoder::Encoder;
use super::switch::Switch;
use super::{Button, ButtonSource, Event, Motion};
use crate::bus::gpio::{Chip, Edges};
use crate::error;
use crate::os::monotonic;

/// The name under which the lines are claimed.
const READER: &str = "lcdctl-buttons";

/// The line of each wired button.
#[derive(Clone)]
pub struct ButtonLines<T> {
    pub switches: Vec<(Button, T)>,
    pub encoder: Option<[T; 2]>,
}

impl<T> ButtonLines<T> {
    /// Each line with its key in the configuration. The encoder's come last.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, &T)> {
        let switches = self.switches.iter().map(|(button, line)| (button.name(), line));
        switches.chain(self.encoder.iter().flatten().map(|line| ("encoder", line)))
    }

    /// The same buttons, with each line converted.
    pub fn try_map<U>(&self, convert: impl Fn(&T) -> Result<U>) -> Result<ButtonLines<U>> {
        let switches = self.switches.iter().map(|(button, line)| Ok((*button, convert(line)?)));
        let encoder =
            self.encoder.as_ref().map(|[first, second]| anyhow::Ok([convert(first)?, convert(second)?]));
        Ok(ButtonLines { switches: switches.collect::<Result<_>>()?, encoder: encoder.transpose()? })
    }
}

impl ButtonLines<u32> {
    /// An error for the first line that something other than lcdctl's own reader has.
    pub fn in_use(&self, chip: &dyn Chip, file: &str) -> Option<anyhow::Error> {
        let holder = |offset: u32| chip.line(offset).ok()?.holder.filter(|holder| holder != READER);
        let (key, offset, holder) =
            self.named().find_map(|(key, &offset)| Some((key, offset, holder(offset)?)))?;
        let chip = chip.info().path.display();
        let cause = format!("cannot claim line {offset} ({key}) on {chip}: it is held by \"{holder}\"");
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
}

impl LineButtons {
    /// Claims the lines. `file` is the configuration's name, for cures.
    pub fn claim(chip: &dyn Chip, lines: &ButtonLines<u32>, file: &str) -> Result<Self> {
        let offsets: Vec<u32> = lines.named().map(|(_, &offset)| offset).collect();
        let mut watched = chip.watch(&offsets, READER);
        // The kernel can drop a killed reader's lock before it has freed its lines.
        for _ in 0..100 {
            if !watched.as_ref().is_err_and(|reason| reason.kind() == ErrorKind::ResourceBusy) {
                break;
            }
            lines.in_use(chip, file).map_or(Ok(()), Err)?;
            std::thread::sleep(Duration::from_millis(5));
            watched = chip.watch(&offsets, READER);
        }
        let mut edges = watched.map_err(|reason| {
            let cure = "they need Linux 5.5 and lines with interrupts, and can belong to only one display's configuration";
            error::device(format!("cannot watch the buttons on {}: {reason}", chip.info().path.display()), cure)
        })?;
        // A line that floated until now needs a moment to follow its pull-up.
        std::thread::sleep(Duration::from_millis(1));
        edges.take()?;
        let levels = edges.levels()?;
        let (is_low, count) = (|index: usize| levels >> index & 1 == 0, lines.switches.len());
        let switch = |index: usize| Switch::new(lines.switches[index].0, is_low(index), monotonic());
        let encoder = lines.encoder.map(|_| Encoder::new([is_low(count), is_low(count + 1)]));
        Ok(Self { edges, switches: (0..count).map(switch).collect(), encoder })
    }
}

impl ButtonSource for LineButtons {
    fn read(&mut self, events: &mut Vec<Event>) -> Result<Option<Duration>> {
        let (edges, now) = (self.edges.take().context("cannot read the buttons")?, monotonic());
        let count = self.switches.len();
        for edge in edges {
            match (self.switches.get_mut(edge.index), &mut self.encoder) {
                // Before Linux 5.7 the stamp is the wall clock's, and far ahead.
                (Some(switch), _) => switch.observe(edge.is_low, edge.at.min(now), events),
                (None, Some(encoder)) => events.extend(
                    encoder
                        .observe(edge.index - count, edge.is_low)
                        .map(|button| Event { button, motion: Motion::Turn }),
                ),
                (None, None) => {}
            }
        }
        // The levels are read too, because the kernel drops edges when its queue is full.
        let levels = self.edges.levels().context("cannot read the buttons")?;
        for (index, switch) in self.switches.iter_mut().enumerate() {
            switch.observe(levels >> index & 1 == 0, now, events);
        }
        Ok(self.switches.iter().filter_map(Switch::deadline).min())
    }

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.edges.files()
    }
}
