//! The simulated module, the wires to it and the clock.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::controller::Family;
use super::expander::{ExpanderModel, Registers};
use super::faults::Faults;
use super::light_chip::{LightChipModel, MODELLED_CHIPS};
use super::line::LineState;
use super::matrix::KeyMatrix;
use super::module::{Levels, Module, Nanos, Speed, Violation};
use crate::error;
use crate::hardware::bus::i2c::Backpack;
use crate::hardware::bus::{Clock, Pins, Role};
use crate::hd44780::inspect::{ControllerMemory, observed_frame};
use crate::hd44780::{CursorStyle, Frame, Geometry, MEMORY_CELLS};

/// How long one change of a line takes. No real host is quicker than a Pi 5, whose writes can be this far
/// apart.
const ACCESS_TIME: Nanos = 50;

/// The part of the board that is saved between calls.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BoardState {
    /// A description of the wiring. A module that is rewired starts from power-on.
    wiring: String,
    pub(super) now: Nanos,
    pub module: Module,
    pub(super) lines: BTreeMap<u32, LineState>,
    pub(super) registers: Registers,
    #[serde(default, rename = "lamp")]
    pub light_chip: Option<LightChipModel>,
    /// The light that a light chip gives, or three lights on wires.
    #[serde(default)]
    pub rgb: [u8; 3],
    /// The exported channels.
    #[serde(default)]
    pub pwm: BTreeMap<u64, PwmState>,
    #[serde(default)]
    pub faults: Faults,
}

/// One exported channel of the simulated PWM chip.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct PwmState {
    pub period: u64,
    pub duty: u64,
    pub is_enabled: bool,
}

/// The module with its wires, and the chips around it.
#[derive(Default)]
pub(super) struct SimBoard {
    pub state: BoardState,
    /// GPIO offsets, or the expander's port bits.
    pub wires: Vec<(Role, u32)>,
    pub backlight_active_low: bool,
    pub expander: Option<ExpanderModel>,
    /// The wires of the red, green and blue lights.
    colour_wires: Option<[u32; 3]>,
    family: Family,
    /// Another process keeps the backlight line.
    pub backlight_held: bool,
    /// The pipe that moves the switches, in the process that reads them.
    pub contacts: Option<Arc<std::fs::File>>,
    /// The switches on GPIO lines that have moved since they were last read, and whether each closed.
    pub line_changes: Vec<(u32, bool)>,
    pub matrix: KeyMatrix,
}

/// A handle on one board. The chip, the I2C adapter and the clock all share it.
#[derive(Clone)]
pub struct Simulator(Arc<Mutex<SimBoard>>);

impl Simulator {
    pub fn new(speed: Speed) -> Self {
        let module = Module::powered_on(Family::default(), Levels::default(), speed, 0);
        let board = SimBoard { state: BoardState { module, ..BoardState::default() }, ..SimBoard::default() };
        Self(Arc::new(Mutex::new(board)))
    }

    /// The board, locked for this thread.
    pub(super) fn board(&self) -> MutexGuard<'_, SimBoard> {
        crate::os::lock(&self.0)
    }

    /// Chooses the controller, by its name in the configuration. Call it before the wiring.
    pub fn fit_controller(&self, name: &str) -> Result<()> {
        self.board().family = match name {
            "hd44780" | "aip31068" => Family::Hd44780,
            "st7032" => Family::St7032,
            "ws0010" => Family::Ws0010,
            _ => return Err(no_model(name)),
        };
        Ok(())
    }

    /// Puts a light chip on the I2C bus. Call it before the wiring.
    pub fn fit_light_chip(&self, chip: &str, address: u8) -> Result<()> {
        if !MODELLED_CHIPS.contains(&chip) {
            return Err(no_model(chip));
        }
        self.board().state.light_chip = Some(LightChipModel::powered_on(chip, address));
        Ok(())
    }

    /// Connects the module to GPIO lines, and powers it on.
    pub fn wire(&self, pins: &Pins<u32>) {
        let mut board = self.board();
        board.wires = pins.wired().map(|(role, &line)| (role, line)).collect();
        board.colour_wires = pins.colours;
        board.backlight_active_low = pins.backlight_active_low;
        board.plug_in();
    }

    /// Connects it through a backpack, or with none straight to the I2C bus, and powers it on.
    pub fn wire_i2c(&self, backpack: Option<&Backpack>) -> Result<()> {
        let Some(backpack) = backpack else {
            self.board().plug_in();
            return Ok(());
        };
        self.board().expander = Some(match backpack.expander.name {
            "pcf8574" => ExpanderModel::Pcf8574,
            "mcp23008" => ExpanderModel::Mcp23008,
            "mcp23017" => ExpanderModel::Mcp23017,
            name => return Err(no_model(name)),
        });
        self.wire(&backpack.pins.map(|&bit| bit.into()));
        Ok(())
    }

    /// Carries on from an earlier call. Returns false, changing nothing, if `saved` is of no use.
    pub fn resume(&self, mut saved: BoardState) -> bool {
        let mut board = self.board();
        let usable = saved.wiring == board.state.wiring
            && saved.now < Nanos::MAX / 2
            && saved.module.units.iter().all(|unit| unit.controller.is_valid());
        if usable {
            saved.module.speed = board.state.module.speed;
            board.state = saved;
        }
        usable
    }

    /// A copy of all that is saved between calls.
    pub fn state(&self) -> BoardState {
        self.board().state.clone()
    }

    /// Sets whether the chip reports the backlight's line as claimed by `hold`.
    pub fn set_backlight_held(&self, held: bool) {
        self.board().backlight_held = held;
    }

    /// Fails if the module was misused since the last check.
    pub fn check(&self) -> Result<()> {
        match std::mem::take(&mut self.board().state.module.violations).first() {
            None => Ok(()),
            Some(violation) => Err(error::device(
                format!("the simulated module was misused: {violation}"),
                "a real module would show garbage; remove or raise the figures under [timing]",
            )),
        }
    }

    /// What the module holds. `expected` only says which character a slot stands for.
    pub fn frame(&self, geometry: &Geometry, expected: &Frame) -> Frame {
        let board = self.board();
        let units = &board.state.module.units[..geometry.controllers()];
        let contents: Vec<ControllerMemory> = (units.iter().map(|unit| &unit.controller))
            .map(|controller| ControllerMemory {
                address_counter: controller.address,
                display_memory: (0..MEMORY_CELLS)
                    .map(|cell| controller.ddram[usize::from(geometry.address(cell))])
                    .collect(),
                glyph_memory: controller.cgram.clone(),
            })
            .collect();
        let mut frame = observed_frame(geometry, &contents, expected);
        frame.on = units[0].controller.is_showing();
        frame.shift = usize::from(units[0].controller.shift) % geometry.line_length();
        frame.cursor_style = CursorStyle::Off;
        for position in geometry.positions() {
            let size = (geometry.columns, geometry.rows, geometry.split);
            let Some((controller, address)) = board.state.module.cell(size, position.row, position.column)
            else {
                continue;
            };
            let style = CursorStyle::new(controller.underline, controller.blink);
            if style != CursorStyle::Off && !controller.in_cgram && controller.address == address {
                frame.cursor = geometry.place(position, frame.shift);
                frame.cursor_style = style;
            }
        }
        frame
    }
}

fn no_model(chip: &str) -> anyhow::Error {
    error::usage(format!("the simulator has no model of the {chip}"), "leave out --sim")
}

impl Clock for Simulator {
    fn now(&self) -> Duration {
        Duration::from_nanos(self.board().state.now)
    }

    fn wait_until(&self, deadline: Duration) {
        let now = &mut self.board().state.now;
        *now = (*now).max(deadline.as_nanos() as Nanos);
    }
}

impl SimBoard {
    fn plug_in(&mut self) {
        let modules_wires: Vec<_> =
            self.wires.iter().filter(|(role, _)| !matches!(role, Role::Colour(_))).collect();
        self.state.wiring = format!("{modules_wires:?} {:?}", self.expander);
        // A plain HD44780 adds nothing, so that its saved state keeps the name that every release gives it.
        let light_chip =
            self.state.light_chip.as_ref().map(|light_chip| (&light_chip.chip, light_chip.address));
        if self.family != Family::Hd44780 || light_chip.is_some() {
            self.state.wiring += &format!(" {:?} {light_chip:?}", self.family);
        }
        self.power_on();
    }

    /// Resets the module and the chips, as a power cycle does. The counts are kept.
    pub fn power_on(&mut self) {
        let state = &mut self.state;
        state.registers = Registers::default();
        if let Some(model) = &mut state.light_chip {
            *model = LightChipModel::powered_on(&model.chip, model.address);
        }
        state.rgb = [0; 3];
        let Module { speed, counts, .. } = state.module;
        self.state.module = Module::powered_on(self.family, self.levels(), speed, self.state.now);
        self.state.module.counts = counts;
    }

    /// Counts a change of a coloured light.
    pub fn note_colour(&mut self) {
        let lit =
            |wire: u32| if self.host_side(wire) == (!self.backlight_active_low, true) { 255 } else { 0 };
        let of_chip = self.state.light_chip.as_ref().map(|chip| chip.rgb);
        let rgb = of_chip.or(self.colour_wires.map(|wires| wires.map(lit))).unwrap_or_default();
        self.state.module.counts.light_edges += u64::from(std::mem::replace(&mut self.state.rgb, rgb) != rgb);
    }

    pub fn line(&self, offset: u32) -> LineState {
        self.state.lines.get(&offset).copied().unwrap_or(LineState::at_reset(offset))
    }

    pub fn change_line(&mut self, offset: u32, change: impl FnOnce(&mut LineState)) {
        self.watch_matrix();
        change(self.state.lines.entry(offset).or_insert(LineState::at_reset(offset)));
        self.propagate(ACCESS_TIME);
        self.watch_matrix();
    }

    /// Notes the keypad's shorts, and which of its wires are held low. Call it before and after a line changes.
    pub fn watch_matrix(&mut self) {
        let driven_low = self.matrix.wires().filter(|&wire| self.line(wire).output == Some(false)).collect();
        for wire in self.matrix.hold_low(driven_low, self.state.now) {
            let is_short = self.line(wire).output == Some(true);
            self.state.module.record_if(is_short, Violation::Short);
        }
    }

    /// The host's side of a wire: its level, and whether it is driven hard.
    fn host_side(&self, wire: u32) -> (bool, bool) {
        match self.expander {
            Some(expander) => self.state.registers.pin(expander, wire),
            None => self.line(wire).pin(),
        }
    }

    fn levels(&self) -> Levels {
        // The module pulls its open data pins up; other open pins are taken as grounded.
        let mut levels = Levels { data: 0xff, ..Levels::default() };
        for &(role, wire) in self.wires.iter().filter(|&&(role, _)| self.is_connected(role)) {
            let (high, _) = self.host_side(wire);
            match role {
                Role::Rs => levels.rs = high,
                Role::Rw => levels.rw = high,
                Role::E => levels.e[0] = high,
                Role::E2 => levels.e[1] = high,
                Role::Data(n) => levels.data &= !(u8::from(!high) << n),
                Role::Backlight => levels.lit = high != self.backlight_active_low,
                Role::Colour(_) => {}
            }
        }
        levels
    }

    /// Lets `elapsed` pass, then shows the module what the host now puts on the wires.
    pub fn propagate(&mut self, elapsed: Nanos) {
        self.state.now += elapsed;
        let levels = self.levels();
        let host_drives =
            self.wires.iter().any(|&(role, wire)| matches!(role, Role::Data(_)) && self.host_side(wire).1);
        let is_narrow_oled =
            self.family == Family::Ws0010 && !self.wires.iter().any(|&(role, _)| role == Role::Data(0));
        self.note_colour();
        let module = &mut self.state.module;
        let widenings = module.counts.widenings;
        module.drive(levels, self.state.now);
        // After a kill, the first of the five zeros may complete a Function Set for 8 bits. Nothing can
        // prevent that, so it is no violation.
        let was_meant = module.counts.widenings > widenings && module.units[0].zeros == 0;
        module.record_if(is_narrow_oled && was_meant, Violation::Widened);
        module.record_if(host_drives && module.is_driving(), Violation::Contention);
    }

    /// The level that the host reads on a wire.
    pub fn sense(&mut self, wire: u32) -> bool {
        let role = self.wires.iter().find(|&&(role, line)| line == wire && self.is_connected(role));
        let driven = match role {
            Some(&(Role::Data(n), _)) => {
                self.state.module.sample(self.state.now).map(|data| data >> n & 1 == 1)
            }
            _ => None,
        };
        driven.unwrap_or(self.host_side(wire).0)
    }

    /// Whether the wire to this pin of the module is whole.
    fn is_connected(&self, role: Role) -> bool {
        let faults = &self.state.faults;
        !faults.unplugged && !matches!(role, Role::Data(n) if faults.open_data.contains(&n))
    }

    /// Fails once the process counts as killed, so that it moves no more pins.
    pub fn process_is_alive(&self) -> std::io::Result<()> {
        match self.state.faults.killed_at {
            Some(strobes) if self.state.module.counts.strobes >= strobes => {
                Err(std::io::Error::other("killed"))
            }
            _ => Ok(()),
        }
    }
}
