//! The contacts of simulated switches, which a test closes and opens by writing to a named pipe.
//!
//! Each line of text is `line N closed` or `line N open` for a switch on GPIO line N, or the same
//! with `key` for bit N of an MCP23017's port A.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

use super::board::{SimBoard, Simulator};
use crate::hardware::bus::gpio::{Edge, Edges, Pull, pack};

impl Simulator {
    /// Makes the switches follow what is written to `pipe`.
    pub fn connect_contacts(&self, pipe: File) {
        self.board().contacts = Some(Arc::new(pipe));
    }

    /// Reports the edges of the switches on these wires. Each switch goes to the rail that is opposite to `pull`.
    pub(super) fn watch_lines(&self, offsets: Vec<u32>, pull: Pull) -> io::Result<Box<dyn Edges>> {
        let pipe = self.board().contacts.clone().ok_or(io::ErrorKind::Unsupported)?;
        let is_closed = vec![false; offsets.len()];
        Ok(Box::new(SimulatedEdges {
            simulator: self.clone(),
            pipe,
            offsets,
            is_closed,
            closes_low: pull == Pull::Up,
        }))
    }
}

impl SimBoard {
    /// Takes in what has been written to the pipe.
    pub(super) fn read_contacts(&mut self) {
        let mut text = String::new();
        if let Some(mut pipe) = self.contacts.as_deref() {
            let _ = pipe.read_to_string(&mut text);
        }
        for words in text.lines().map(|line| line.split(' ').collect::<Vec<_>>()) {
            let [kind, number, state] = words[..] else { continue };
            match (kind, number.parse::<u32>()) {
                ("line", Ok(offset)) => self.line_changes.push((offset, state == "closed")),
                ("key", Ok(bit @ ..8)) => self.state.registers.set_key(bit, state == "closed"),
                _ => {}
            }
        }
    }
}

struct SimulatedEdges {
    simulator: Simulator,
    pipe: Arc<File>,
    offsets: Vec<u32>,
    is_closed: Vec<bool>,
    closes_low: bool,
}

impl Edges for SimulatedEdges {
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.pipe.as_fd()]
    }

    fn take(&mut self) -> io::Result<Vec<Edge>> {
        let mut board = self.simulator.board();
        let mut edges = Vec::new();
        board.read_contacts();
        // The changes of other chips' lines are left for their own watchers.
        board.line_changes.retain(|&(offset, is_closed)| {
            let Some(index) = self.offsets.iter().position(|&watched| watched == offset) else { return true };
            self.is_closed[index] = is_closed;
            edges.push(Edge { index, is_low: is_closed == self.closes_low, at: crate::os::monotonic() });
            false
        });
        Ok(edges)
    }

    fn levels(&mut self) -> io::Result<u32> {
        Ok(pack(self.is_closed.iter().map(|&is_closed| is_closed != self.closes_low)))
    }
}
