//! The GPIO lines of switches or of a keypad: their names for people, and claiming them.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use anyhow::Result;

use super::claimed::retry_while_busy;
use crate::error;
use crate::hardware::bus::gpio::conflict::NamedPin;
use crate::hardware::bus::gpio::{ChipSet, Numbering};

/// The name under which the lines are claimed.
pub(super) const READER: &str = "lcdctl-buttons";

/// A line, and the words for what is wired to it.
#[derive(Clone)]
pub struct KeyLine<T> {
    pub line: T,
    /// Its name in a list, such as `up` or `keypad row 1`.
    pub label: String,
    /// Its name in a sentence, such as `the up button`.
    pub role: String,
    /// Its dotted key in the configuration.
    pub setting: String,
}

/// The lines of one table of the configuration, on opened chips.
pub struct KeyLines {
    pub chips: ChipSet,
    /// How the table numbers them, for messages.
    pub numbering: Numbering,
    pub lines: Vec<KeyLine<u32>>,
    /// The configuration's name, for cures.
    pub file: String,
}

impl KeyLines {
    /// Each line's number in [`Self::chips`].
    pub fn numbers(&self) -> Vec<u32> {
        self.lines.iter().map(|wired| wired.line).collect()
    }

    /// Each line's chip and offset.
    pub fn nodes_and_offsets(&self) -> Vec<(PathBuf, u32)> {
        self.lines.iter().map(|wired| self.chips.node_and_offset(wired.line)).collect()
    }

    /// The lines that are on a Pi's header.
    pub fn header_pins(&self) -> Vec<NamedPin> {
        let pin = |wired: &KeyLine<u32>| {
            let gpio = self.chips.pi_gpio(wired.line)?;
            Some(NamedPin {
                gpio,
                numbering: self.numbering,
                role: wired.role.clone(),
                key: wired.setting.clone(),
            })
        };
        self.lines.iter().filter_map(pin).collect()
    }

    /// The name of `line` for messages, with its chip if there are several.
    pub fn name(&self, line: u32) -> String {
        let (chip, offset) = self.chips.chip_and_offset(line);
        match self.chips.pi_gpio(line) {
            Some(gpio) if self.numbering != Numbering::Gpio => self.numbering.describe(gpio),
            _ if self.chips.chips.len() > 1 => format!("line {offset} of {}", chip.info().path.display()),
            _ => format!("line {offset}"),
        }
    }

    /// An error for the first line that something other than lcdctl's own reader has.
    pub fn in_use(&self) -> Option<anyhow::Error> {
        let holder = |line: u32| self.chips.line(line).ok()?.holder.filter(|holder| holder != READER);
        let (wired, holder) = self.lines.iter().find_map(|wired| Some((wired, holder(wired.line)?)))?;
        let KeyLine { line, label, role, setting } = wired;
        let cause = format!("cannot claim {} ({label}): it is held by \"{holder}\"", self.name(*line));
        let cure = format!(
            "stop what holds it, or wire {role} to a free line and change `{setting}` in {}",
            self.file
        );
        Some(error::device(cause, cure))
    }

    /// Runs `request`, which claims some of the lines, and explains its failure.
    pub(super) fn claim<T>(&self, request: impl Fn(&ChipSet) -> io::Result<T>) -> Result<T> {
        let claimed = match request(&self.chips) {
            Err(reason) if reason.kind() == ErrorKind::ResourceBusy => {
                if let Some(fault) = self.in_use() {
                    return Err(fault);
                }
                retry_while_busy(|| request(&self.chips))
            }
            claimed => claimed,
        };
        claimed.map_err(|reason| {
            let cure = "they need Linux 5.5 and lines with interrupts, and can belong to only one display's configuration";
            error::device(format!("cannot watch the keys on {}: {reason}", self.chips.paths()), cure)
        })
    }
}
