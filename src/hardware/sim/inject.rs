//! What the tests do to a board between two calls.

use super::board::Simulator;
use super::faults::Faults;
use super::module::Levels;

impl Simulator {
    pub fn set_faults(&self, faults: Faults) {
        self.board().state.faults = faults;
    }

    /// Cycles the power, and lets the module's power-on time pass.
    pub fn cycle_power(&self) {
        let mut board = self.board();
        board.power_on();
        board.state.now += 40_000_000;
    }

    /// Gives the module one stray strobe, and lets its instruction end.
    pub fn glitch(&self, random: &mut fastrand::Rng) {
        let state = &mut self.board().state;
        let pins = Levels { data: random.u8(..) | 0x0f, rs: random.bool(), ..Levels::default() };
        state.module.latch(0, pins, state.now);
        state.module.violations.clear();
        state.now += 5_000_000;
    }

    /// Makes the memory, the modes, the shift and the nibble phase random.
    pub fn scramble(&self, random: &mut fastrand::Rng) {
        for unit in &mut self.board().state.module.units {
            random.fill(&mut unit.controller.ddram);
            random.fill(&mut unit.controller.cgram);
            for kind in [0x04, 0x08, 0x20, 0x80u8] {
                unit.controller.execute(kind | random.u8(..kind));
            }
            unit.controller.extras.contrast = random.u8(..64);
            unit.controller.extras.graphics = random.bool();
            unit.controller.shift = random.u8(..80);
            unit.half = (!unit.controller.eight_bit && random.bool()).then(|| random.u8(..) & 0xf0);
        }
    }
}
