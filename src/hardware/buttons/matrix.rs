//! The pins of a keypad, each of whose keys joins a row to a column.
//!
//! The usual membranes have no diodes, so two keys in one column join their rows. A row is therefore low or
//! released, and never driven high. Between scans every row is low, so that any key makes an edge on a column.

use std::io;
use std::os::fd::BorrowedFd;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::KeyLines;
use super::key_lines::READER;
use crate::hardware::bus::Clock;
use crate::hardware::bus::gpio::{Edges, Lines, Mode, Pull, Request};

/// How long a released line takes to rise through its pull-up, with room for metres of cable.
const SETTLE: Duration = Duration::from_micros(200);

/// What one scan has seen: for each row, a bit for each column that it is joined to.
#[derive(PartialEq, Eq)]
pub struct Pattern(Vec<u32>);

impl Pattern {
    pub fn is_closed(&self, row: usize, column: usize) -> bool {
        self.0[row] >> column & 1 == 1
    }

    /// Whether it has three corners of a rectangle. Three such keys join the fourth corner's lines too, so any
    /// one of the corners may be a key that is not down.
    pub fn may_have_a_ghost(&self) -> bool {
        let mut pairs = (self.0.iter().enumerate())
            .flat_map(|(row, first)| self.0[row + 1..].iter().map(move |second| (first, second)));
        pairs.any(|(first, second)| first & second != 0 && (first | second).count_ones() > 1)
    }
}

/// The claimed rows and columns.
pub struct Matrix {
    rows: Box<dyn Lines>,
    columns: Box<dyn Edges>,
    row_count: usize,
    column_count: usize,
    clock: Rc<dyn Clock>,
}

impl Matrix {
    /// Claims `lines`, of which the first `row_count` are the rows. No line is driven until all have been let go,
    /// since another program may have left one high.
    pub fn claim(lines: &KeyLines, row_count: usize, clock: Rc<dyn Clock>) -> Result<Self> {
        let numbers = lines.numbers();
        let (rows, columns) = numbers.split_at(row_count);
        // A released row needs its pull-up too: a Pi pulls most pins down, and the two pulls would give half the supply.
        let request =
            Request { offsets: rows, mode: Mode::OpenDrain, pull: Some(Pull::Up), consumer: READER };
        clock.prefer_sleep(true);
        Ok(Self {
            columns: lines.claim(|chips| chips.watch(columns, Pull::Up, READER))?,
            rows: lines.claim(|chips| chips.request(request))?,
            row_count,
            column_count: columns.len(),
            clock,
        })
    }

    /// Takes each row low by itself, and sees which columns follow. It makes edges of its own if a key is down.
    pub fn scan(&mut self) -> io::Result<Pattern> {
        let mut pattern = Vec::new();
        for row in 0..self.row_count {
            self.rows.set(!(1 << row))?;
            self.clock.wait(SETTLE);
            pattern.push(!self.columns.levels()? & ((1 << self.column_count) - 1));
        }
        self.rows.set(0)?;
        Ok(Pattern(pattern))
    }

    /// When a column first changed since the last call, if one has.
    pub fn first_edge(&mut self) -> io::Result<Option<Duration>> {
        Ok(self.columns.take()?.iter().map(|edge| edge.at).min())
    }

    /// The files that are readable when a column has changed.
    pub fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.columns.files()
    }
}
