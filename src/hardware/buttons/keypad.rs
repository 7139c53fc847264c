//! A matrix keypad: when to scan it, and which scans to believe.
//!
//! It is scanned from an edge until the edges have stopped and every key is at rest, and otherwise nothing runs. A key that moves during a scan can
//! make it show one that is not down, so a pattern counts only once two scans in a row have seen it.

use std::io;
use std::os::fd::BorrowedFd;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result};

use super::matrix::{Matrix, Pattern};
use super::switch::{PRESS, Switch};
use super::{ClaimedKeys, KeyLines, Oddity};
use crate::hardware::bus::Clock;
use crate::key::{Key, KeyEvent};
use crate::os::monotonic;

/// The time between scans. A key that two of them have seen has been down for long enough to be a press.
const SCAN_PERIOD: Duration = PRESS;

/// The keys of a keypad, row by row. Its lines are the rows, and then the columns.
pub type KeypadLayout = Vec<Vec<Key>>;

/// A claimed keypad.
pub struct Keypad {
    matrix: Matrix,
    /// A switch for each key, row by row.
    switches: Vec<Vec<Switch>>,
    state: ScanState,
    /// The first edge before the scan that first saw the present pattern. Its keys were pressed or released no earlier.
    changed_at: Duration,
}

enum ScanState {
    /// Every key is at rest, and only an edge brings a scan.
    Idle,
    /// The last scan saw this, at this time.
    Scanning(Pattern, Duration),
}

impl Keypad {
    /// Claims the lines at `now`. `clock` times the waits within a scan.
    pub fn claim(
        lines: &KeyLines,
        layout: &KeypadLayout,
        clock: Rc<dyn Clock>,
        now: Duration,
    ) -> Result<Self> {
        let mut matrix = Matrix::claim(lines, layout.len(), clock)?;
        let pattern = matrix.scan().context("cannot read the keypad")?;
        let names: Vec<String> = lines.numbers().into_iter().map(|line| lines.name(line)).collect();
        let (row_names, column_names) = names.split_at(layout.len());
        let switch = |row: usize, column: usize| {
            let (on_row, on_column) = (&row_names[row], &column_names[column]);
            let origin = format!("keypad row {} on {on_row}, column {} on {on_column}", row + 1, column + 1);
            Switch::new(layout[row][column].clone(), origin, pattern.is_closed(row, column), now)
        };
        let switches_of = |row| (0..column_names.len()).map(|column| switch(row, column)).collect();
        let switches = (0..layout.len()).map(switches_of).collect();
        Ok(Self { matrix, switches, state: ScanState::Scanning(pattern, now), changed_at: now })
    }

    /// Does as [`ClaimedKeys::read`], at the time `now`.
    pub fn read_at(&mut self, now: Duration, events: &mut Vec<KeyEvent>) -> io::Result<Option<Duration>> {
        // The edges are taken before the scan, so that a key which the scan has just missed leaves one.
        let first_edge = self.matrix.first_edge()?;
        match self.state {
            ScanState::Idle if first_edge.is_none() => return Ok(None),
            ScanState::Scanning(_, at) if now < at + SCAN_PERIOD => return Ok(Some(at + SCAN_PERIOD)),
            _ => {}
        }
        let pattern = self.matrix.scan()?;
        match std::mem::replace(&mut self.state, ScanState::Idle) {
            ScanState::Scanning(former, former_at) if former == pattern && !pattern.may_have_a_ghost() => {
                self.observe(&pattern, former_at, events);
                self.observe(&pattern, now, events);
                if first_edge.is_none() && self.switches.iter().flatten().all(Switch::is_at_rest) {
                    return Ok(None);
                }
            }
            _ => self.changed_at = first_edge.unwrap_or(now),
        }
        self.state = ScanState::Scanning(pattern, now);
        Ok(Some(now + SCAN_PERIOD))
    }

    fn observe(&mut self, pattern: &Pattern, at: Duration, events: &mut Vec<KeyEvent>) {
        let earlier = events.len();
        for (row, switches) in self.switches.iter_mut().enumerate() {
            for (column, switch) in switches.iter_mut().enumerate() {
                switch.observe(pattern.is_closed(row, column), at, events);
            }
        }
        for change in events[earlier..].iter_mut().filter(|event| event.held().is_zero()) {
            change.at = change.at.min(self.changed_at);
        }
    }
}

impl ClaimedKeys for Keypad {
    fn read(&mut self, events: &mut Vec<KeyEvent>) -> Result<Option<Duration>> {
        self.read_at(monotonic(), events).context("cannot read the keypad")
    }

    fn oddities(&self) -> Vec<Oddity> {
        let is_stuck = self.switches.iter().flatten().any(|switch| switch.closed_since_start().is_some());
        if is_stuck { vec![Oddity::KeypadAlreadyPressed] } else { Vec::new() }
    }

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.matrix.files()
    }
}
