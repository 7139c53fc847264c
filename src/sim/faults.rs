//! Things that go wrong with a real board, for the tests to inflict.

use std::io;

use serde::{Deserialize, Serialize};

use super::board::{Board, Simulator};
use super::module::Levels;
use crate::bus::Role;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Faults {
    /// The process moves no more pins once the module has counted this many strobes.
    pub killed_at: Option<u64>,
    /// Freed lines become inputs.
    pub lines_float: bool,
    /// The n of each DBn whose wire is broken.
    pub open_data: Vec<usize>,
    pub unplugged: bool,
}

impl Board {
    pub fn is_connected(&self, role: Role) -> bool {
        let faults = &self.state.faults;
        !faults.unplugged && !matches!(role, Role::Data(n) if faults.open_data.contains(&n))
    }

    pub fn keeps_freed_lines(&self) -> bool {
        !self.state.faults.lines_float
    }

    pub fn process_is_alive(&self) -> io::Result<()> {
        match self.state.faults.killed_at {
            Some(strobes) if self.state.module.counts.strobes >= strobes => Err(io::Error::other("killed")),
            _ => Ok(()),
        }
    }
}

impl Simulator {
    pub fn set_faults(&self, faults: Faults) {
        self.board().state.faults = faults;
    }

    /// A power cycle that has had time to end.
    pub fn cycle_power(&self) {
        let mut board = self.board();
        board.power_on();
        board.state.now += 40_000_000;
    }

    /// One stray strobe, whose instruction has had time to end.
    pub fn glitch(&self, random: &mut fastrand::Rng) {
        let state = &mut self.board().state;
        let pins = Levels { data: random.u8(..) | 0x0f, rs: random.bool(), ..Levels::default() };
        state.module.latch(0, pins, state.now);
        state.module.violations.clear();
        state.now += 5_000_000;
    }

    /// Random memory, modes, shift and nibble phase.
    pub fn scramble(&self, random: &mut fastrand::Rng) {
        for unit in &mut self.board().state.module.units {
            random.fill(&mut unit.controller.ddram);
            random.fill(&mut unit.controller.cgram);
            for kind in [0x04, 0x08, 0x20, 0x80u8] {
                unit.controller.execute(kind | random.u8(..kind));
            }
            unit.controller.shift = random.u8(..80);
            unit.half = (!unit.controller.eight_bit && random.bool()).then(|| random.u8(..) & 0xf0);
        }
    }
}
