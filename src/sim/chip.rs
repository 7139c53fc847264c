//! A GPIO chip in front of the simulated module.

use std::io;

use super::board::{SimBoard, Simulator};
use super::line::LineState;
use super::module::Nanos;
use crate::bus::Role;
use crate::bus::gpio::{self, Chip, ChipInfo, LineInfo, Lines, Mode, Pull, Request, header};

/// How long one change of a line takes. No real host is quicker than a Pi 5, whose writes can be this far
/// apart.
const ACCESS_TIME: Nanos = 50;

impl SimBoard {
    fn change_line(&mut self, offset: u32, change: impl FnOnce(&mut LineState)) {
        let mut line = self.line(offset);
        change(&mut line);
        self.state.lines.insert(offset, line);
        self.propagate(ACCESS_TIME);
    }
}

impl Simulator {
    /// The GPIO chip. It is a Pi's header unless `name` asks for another, which has all of `line_names`.
    pub fn chip(&self, name: Option<&str>, line_names: Vec<String>) -> Box<dyn Chip> {
        let (label, numbered, extra_names) = match name.filter(|name| !header::is_pi(name)) {
            None => ("pinctrl-bcm2711", 58, Vec::new()),
            Some(_) => ("simulated", 512, line_names),
        };
        let info = ChipInfo {
            path: "the simulated chip".into(),
            label: label.to_owned(),
            lines: numbered + extra_names.len() as u32,
            interface: "simulator",
            // The board exists only while the lock is held.
            has_lasting_claims: false,
        };
        Box::new(SimulatedChip { simulator: self.clone(), info, numbered, extra_names })
    }
}

struct SimulatedChip {
    simulator: Simulator,
    info: ChipInfo,
    /// How many lines are named GPIOn. The lines with extra names follow them.
    numbered: u32,
    extra_names: Vec<String>,
}

impl Chip for SimulatedChip {
    fn info(&self) -> &ChipInfo {
        &self.info
    }

    fn line(&self, offset: u32) -> io::Result<LineInfo> {
        let board = self.simulator.board();
        let extra = offset.checked_sub(self.numbered).and_then(|n| self.extra_names.get(n as usize));
        let is_held = board.backlight_held && board.wires.contains(&(Role::Backlight, offset));
        Ok(LineInfo {
            name: extra.cloned().unwrap_or_else(|| format!("GPIO{offset}")),
            holder: is_held.then(|| gpio::HOLDER.to_owned()),
            is_output: board.line(offset).output.is_some(),
        })
    }

    fn watch(&self, offsets: &[u32], _: &str) -> io::Result<Box<dyn gpio::Edges>> {
        self.simulator.watch_lines(offsets)
    }

    fn request(&self, request: Request) -> io::Result<Box<dyn Lines>> {
        let mut board = self.simulator.board();
        for (n, &offset) in request.offsets.iter().enumerate() {
            board.process_is_alive()?;
            board.change_line(offset, |line| {
                line.pulled_up = request.pull.map_or(line.pulled_up, |pull| pull == Pull::Up);
                line.output = match request.mode {
                    Mode::AsIs => line.output,
                    Mode::Input => None,
                    Mode::Output(levels) => Some(levels >> n & 1 == 1),
                };
            });
        }
        Ok(Box::new(SimulatedLines { simulator: self.simulator.clone(), offsets: request.offsets.to_vec() }))
    }
}

struct SimulatedLines {
    simulator: Simulator,
    offsets: Vec<u32>,
}

impl Lines for SimulatedLines {
    /// Sets the lines in turn, as real chips do.
    fn set(&mut self, levels: u32) -> io::Result<()> {
        let mut board = self.simulator.board();
        board.process_is_alive()?;
        for (n, &offset) in self.offsets.iter().enumerate() {
            let level = Some(levels >> n & 1 == 1);
            if board.line(offset).output != level {
                board.change_line(offset, |line| line.output = level);
            }
        }
        Ok(())
    }

    fn get(&mut self) -> io::Result<u32> {
        let mut board = self.simulator.board();
        Ok(gpio::pack(self.offsets.iter().map(|&offset| board.sense(offset))))
    }
}

impl Drop for SimulatedLines {
    fn drop(&mut self) {
        let mut board = self.simulator.board();
        if !board.keeps_freed_lines() {
            for &offset in &self.offsets {
                board.change_line(offset, |line| line.output = None);
            }
        }
    }
}
