//! The contacts of simulated keys, which a test closes and opens by writing to a named pipe.
//!
//! Each line of text ends in `closed` or `open`. It starts with `line N` for a switch on GPIO line N, with `key N` for
//! bit N of an MCP23017's port A, or with `contact ROW COLUMN` for the keypad's key between those two lines.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

use super::board::{SimBoard, Simulator};
use super::line::LineState;
use super::module::{Nanos, Violation};
use crate::hardware::bus::gpio::{Edge, Edges, Pull, pack};
use crate::os::monotonic;

impl Simulator {
    /// Makes the keys follow what is written to `pipe`.
    pub fn connect_contacts(&self, pipe: File) {
        self.board().contacts = Some(Arc::new(pipe));
    }

    /// Makes these wires inputs, and reports their edges. A switch goes to the rail that is opposite to `pull`.
    pub(super) fn watch_lines(&self, wires: Vec<u32>, pull: Pull) -> Box<dyn Edges> {
        let pulled_up = pull == Pull::Up;
        let mut board = self.board();
        for &wire in &wires {
            board.change_line(wire, |line| *line = LineState { output: None, pulled_up });
        }
        let watched = |&wire: &u32| WatchedLine { wire, is_switch_closed: false, was_high: pulled_up };
        let lines = wires.iter().map(watched).collect();
        Box::new(SimulatedEdges { simulator: self.clone(), pipe: board.contacts.clone(), lines })
    }
}

impl SimBoard {
    /// Takes in what has been written to the pipe.
    pub(super) fn read_contacts(&mut self) {
        let mut text = String::new();
        if let Some(mut pipe) = self.contacts.as_deref() {
            let _ = pipe.read_to_string(&mut text);
        }
        for line in text.lines() {
            let numbers: Vec<u32> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
            let is_closed = line.ends_with(" closed");
            match (line.split(' ').next(), &numbers[..]) {
                (Some("line"), &[wire]) => self.line_changes.push((wire, is_closed)),
                (Some("key"), &[bit @ ..8]) => self.state.registers.set_key(bit, is_closed),
                (Some("contact"), &[row, column]) => {
                    self.matrix.move_key([row, column], is_closed, self.state.now)
                }
                _ => {}
            }
        }
    }
}

struct SimulatedEdges {
    simulator: Simulator,
    pipe: Option<Arc<File>>,
    lines: Vec<WatchedLine>,
}

struct WatchedLine {
    wire: u32,
    is_switch_closed: bool,
    /// Its level when it was last looked at.
    was_high: bool,
}

impl WatchedLine {
    fn is_high(&self, board: &SimBoard) -> bool {
        if self.is_switch_closed {
            return !board.line(self.wire).pulled_up;
        }
        board.matrix.level(self.wire, board.state.now, |wire| board.line(wire))
    }
}

impl SimulatedEdges {
    /// Adds an edge for each line that has changed since it was last looked at.
    fn look(&mut self, board: &SimBoard, edges: &mut Vec<Edge>) {
        for (index, line) in self.lines.iter_mut().enumerate() {
            let is_high = line.is_high(board);
            if std::mem::replace(&mut line.was_high, is_high) != is_high {
                edges.push(Edge { index, is_low: !is_high, at: monotonic() });
            }
        }
    }
}

impl Edges for SimulatedEdges {
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.pipe.iter().map(|pipe| pipe.as_fd()).collect()
    }

    fn take(&mut self) -> io::Result<Vec<Edge>> {
        let simulator = self.simulator.clone();
        let mut board = simulator.board();
        if self.pipe.is_some() {
            // The pipe is written in real time, so the board's clock must keep up for a bounce to end.
            board.state.now = board.state.now.max(monotonic().as_nanos() as Nanos);
            board.read_contacts();
        }
        let mut edges = Vec::new();
        for (wire, is_closed) in std::mem::take(&mut board.line_changes) {
            match self.lines.iter_mut().find(|line| line.wire == wire) {
                Some(line) => line.is_switch_closed = is_closed,
                // The changes of other chips' lines are left for their own watchers.
                None => board.line_changes.push((wire, is_closed)),
            }
            self.look(&board, &mut edges);
        }
        self.look(&board, &mut edges);
        // A real contact's later bounces wake its reader, but nothing would here. So one more edge keeps the reader
        // scanning, or a scan between two bounces could be its last and miss the key.
        if self.pipe.is_some() && board.matrix.is_bouncing(board.state.now) {
            edges.push(Edge { index: 0, is_low: !self.lines[0].was_high, at: monotonic() });
        }
        Ok(edges)
    }

    /// Reads the levels. It fails after a short, since the process that reads keys runs no check of its own.
    fn levels(&mut self) -> io::Result<u32> {
        let mut board = self.simulator.board();
        board.watch_matrix();
        if board.state.module.violations.contains(&Violation::Short) {
            return Err(io::Error::other(Violation::Short.to_string()));
        }
        Ok(pack(self.lines.iter().map(|line| line.is_high(&board))))
    }
}
