//! GPIO chips in front of the simulated module.

use std::io;

use super::board::Simulator;
use crate::hardware::bus::gpio::{
    self, Chip, ChipInfo, ChipSource, LineInfo, Lines, Mode, Pull, Request, header,
};

/// The board's wires that each chip has.
const WIRES_PER_CHIP: u32 = 1024;
/// The name of a chip that has the named lines which no other chip was given for.
const CHIP_FOR_NAMES: &str = "names";

/// A simulated machine's chips. It has whichever the configuration asks for.
pub struct SimulatedChips {
    simulator: Simulator,
    chips: Vec<SimulatedChip>,
}

impl SimulatedChips {
    pub fn new(simulator: Simulator) -> Self {
        Self { simulator, chips: Vec::new() }
    }

    /// Makes sure that there is a chip called `wanted`, or else a Pi's header, and that `line_name` can be found.
    pub fn add(&mut self, wanted: Option<&str>, line_name: Option<&str>) {
        let needs_another_chip =
            wanted.is_none() && line_name.is_some_and(|name| header::number_in(name).is_none());
        let wanted = if needs_another_chip { Some(CHIP_FOR_NAMES) } else { wanted };
        let index = self.position(wanted).unwrap_or_else(|| {
            self.chips.push(self.next_chip(wanted));
            self.chips.len() - 1
        });
        if wanted.is_none_or(header::is_pi) {
            return;
        }
        if let Some(name) = line_name {
            self.chips[index].extra_names.push(name.to_owned());
            self.chips[index].info.lines += 1;
        }
    }

    fn next_chip(&self, wanted: Option<&str>) -> SimulatedChip {
        let is_header = wanted.is_none_or(header::is_pi);
        let (label, numbered) = if is_header { ("pinctrl-bcm2711", 58) } else { ("simulated", 512) };
        // The board exists only while the lock is held, so no claim lasts.
        let info = ChipInfo {
            path: path_of(wanted).into(),
            label: label.to_owned(),
            lines: numbered,
            interface: "simulator",
            has_lasting_claims: false,
        };
        SimulatedChip {
            simulator: self.simulator.clone(),
            info,
            first_wire: self.chips.len() as u32 * WIRES_PER_CHIP,
            numbered,
            extra_names: Vec::new(),
        }
    }

    fn position(&self, wanted: Option<&str>) -> Option<usize> {
        self.chips.iter().position(|chip| chip.info.path == std::path::Path::new(&path_of(wanted)))
    }

    /// The board's wire for a chip and an offset.
    pub fn wire_of(&self, (chip, offset): (&dyn Chip, u32)) -> u32 {
        self.chips.iter().find(|own| own.info.path == chip.info().path).map_or(0, |own| own.first_wire)
            + offset
    }
}

/// What stands for a chip's path. All the names for a Pi's header give the same.
fn path_of(wanted: Option<&str>) -> String {
    let name =
        if header::is_usual_chip(wanted) { None } else { wanted.and_then(|name| name.rsplit('/').next()) };
    let is_plain = |&c: &char| c.is_ascii_alphanumeric() || "._-".contains(c);
    let name: String = name.unwrap_or("gpiochip0").chars().filter(is_plain).take(40).collect();
    format!("simulated-{name}")
}

impl ChipSource for SimulatedChips {
    fn open(&self, wanted: Option<&str>) -> anyhow::Result<Box<dyn Chip>> {
        let known = self.position(wanted).map(|index| self.chips[index].clone());
        Ok(Box::new(known.unwrap_or_else(|| self.next_chip(wanted))))
    }

    fn open_all(&self) -> Vec<anyhow::Result<Box<dyn Chip>>> {
        // A name that is wanted on two tables' chips must not seem to be on two chips.
        vec![self.open(Some(CHIP_FOR_NAMES))]
    }
}

#[derive(Clone)]
struct SimulatedChip {
    simulator: Simulator,
    info: ChipInfo,
    /// The board's wire for its line 0.
    first_wire: u32,
    /// How many lines have only a number. The lines with extra names follow them.
    numbered: u32,
    extra_names: Vec<String>,
}

impl SimulatedChip {
    fn wires(&self, offsets: &[u32]) -> Vec<u32> {
        offsets.iter().map(|offset| self.first_wire + offset).collect()
    }
}

impl Chip for SimulatedChip {
    fn info(&self) -> &ChipInfo {
        &self.info
    }

    fn line(&self, offset: u32) -> io::Result<LineInfo> {
        let board = self.simulator.board();
        let extra = offset.checked_sub(self.numbered).and_then(|n| self.extra_names.get(n as usize));
        let wire = self.first_wire + offset;
        let is_held =
            board.backlight_held && board.wires.iter().any(|&(role, other)| role.is_light() && other == wire);
        let numbered_name = if self.info.path.ends_with(path_of(Some(CHIP_FOR_NAMES))) {
            String::new()
        } else {
            format!("GPIO{offset}")
        };
        Ok(LineInfo {
            name: extra.cloned().unwrap_or(numbered_name),
            holder: is_held.then(|| gpio::HOLDER.to_owned()),
            is_output: board.line(wire).output.is_some(),
        })
    }

    fn watch(&self, offsets: &[u32], pull: Pull, _: &str) -> io::Result<Box<dyn gpio::Edges>> {
        Ok(self.simulator.watch_lines(self.wires(offsets), pull))
    }

    fn request(&self, request: Request) -> io::Result<Box<dyn Lines>> {
        let mut board = self.simulator.board();
        let offsets = self.wires(request.offsets);
        for (n, &offset) in offsets.iter().enumerate() {
            board.process_is_alive()?;
            board.change_line(offset, |line| {
                line.pulled_up = request.pull.map_or(line.pulled_up, |pull| pull == Pull::Up);
                line.output = match request.mode {
                    Mode::AsIs => line.output,
                    Mode::Input | Mode::OpenDrain => None,
                    Mode::Output(levels) => Some(levels >> n & 1 == 1),
                };
            });
        }
        let is_open_drain = request.mode == Mode::OpenDrain;
        Ok(Box::new(SimulatedLines { simulator: self.simulator.clone(), offsets, is_open_drain }))
    }
}

struct SimulatedLines {
    simulator: Simulator,
    offsets: Vec<u32>,
    is_open_drain: bool,
}

impl Lines for SimulatedLines {
    /// Sets the lines in turn, as real chips do.
    fn set(&mut self, levels: u32) -> io::Result<()> {
        let mut board = self.simulator.board();
        board.process_is_alive()?;
        for (n, &offset) in self.offsets.iter().enumerate() {
            let is_high = levels >> n & 1 == 1;
            let level = if is_high && self.is_open_drain { None } else { Some(is_high) };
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
        if board.state.faults.lines_float {
            for &offset in &self.offsets {
                board.change_line(offset, |line| line.output = None);
            }
        }
    }
}
