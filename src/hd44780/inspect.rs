//! Reading the module back: its memory, and whether its data lines work.

use anyhow::Result;

use super::{
    BLANK, Controllers, Driver, Frame, Geometry, Glyph, Instruction, LoadedGlyph, MEMORY_CELLS, Width,
};

const GLYPH_MEMORY: usize = 64;

/// What one controller holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ControllerMemory {
    pub address_counter: u8,
    /// The display memory, in the order that the address counter visits it.
    pub display_memory: Vec<u8>,
    pub glyph_memory: Vec<u8>,
}

/// Reads every controller, and leaves each address counter where it was.
pub fn read_contents(driver: &mut Driver) -> Result<Vec<ControllerMemory>> {
    let mut contents = Vec::new();
    for from in 0..driver.geometry.controllers() {
        let address_counter = driver.address_counter(from)?;
        let display_memory = read_run(driver, from, Instruction::SetDisplayAddress(0), MEMORY_CELLS)?;
        let glyph_memory = read_run(driver, from, Instruction::SetGlyphAddress(0), GLYPH_MEMORY)?;
        driver.send(Controllers::only(from), Instruction::SetDisplayAddress(address_counter))?;
        contents.push(ControllerMemory { address_counter, display_memory, glyph_memory });
    }
    Ok(contents)
}

/// `expected`, with the codes and dots that the module really holds.
pub fn observed_frame(geometry: &Geometry, contents: &[ControllerMemory], expected: &Frame) -> Frame {
    let font = geometry.font;
    let mut frame = expected.clone();
    frame.codes = contents.iter().flat_map(|each| each.display_memory.iter().copied()).collect();
    for slot in 0..font.slots() {
        let start = usize::from(font.address(slot));
        let dots = Glyph::from_rows(&contents[0].glyph_memory[start..start + font.height()]);
        let intact = expected.slots[slot].filter(|loaded| loaded.dots.rows(font) == dots.rows(font));
        let matters =
            expected.slots[slot].is_some() || frame.codes.iter().any(|&code| font.slot(code) == Some(slot));
        frame.slots[slot] = intact.or(matters.then_some(LoadedGlyph { dots, stands_for: None }));
    }
    frame
}

fn read_run(driver: &mut Driver, from: usize, start: Instruction, length: usize) -> Result<Vec<u8>> {
    driver.send(Controllers::only(from), start)?;
    (0..length).map(|_| driver.read(from)).collect()
}

/// The result of writing a pattern to the module and reading it back.
#[derive(Debug, PartialEq, Eq)]
pub enum MemoryTest {
    Passed,
    /// No data line ever changed.
    Silent,
    /// The lines that never changed: the n of DBn, and whether it stayed high.
    StuckLines(Vec<(usize, bool)>),
    WrongBytes(usize),
}

/// Writes a pattern over one controller's display memory and reads it back, then blanks it.
pub fn test_memory(driver: &mut Driver, controller: usize) -> Result<MemoryTest> {
    let found = echo(driver, controller, MEMORY_CELLS)?;
    let result = match found.iter().zip(pattern()).filter(|&(&found, wanted)| found != wanted).count() {
        0 => MemoryTest::Passed,
        wrong => find_stuck_lines(driver, controller)?.unwrap_or(MemoryTest::WrongBytes(wrong)),
    };
    fill(driver, controller, &[BLANK; MEMORY_CELLS])?;
    Ok(result)
}

/// Finds the data lines that never change. A bad line also spoils the instructions, so this relies on no
/// address or mode. It goes round the memory a few times, and whichever bytes come back, a good line is high
/// in some and low in others.
fn find_stuck_lines(driver: &mut Driver, controller: usize) -> Result<Option<MemoryTest>> {
    let found = echo(driver, controller, 4 * MEMORY_CELLS)?;
    let (lines, samples): (_, Vec<u8>) = match driver.width() {
        Width::Eight => (0..8, found),
        Width::Four => (4..8, found.iter().flat_map(|&byte| [byte, byte << 4]).collect()),
    };
    let level = |sample: u8, line: usize| sample >> line & 1 == 1;
    let mut stuck: Vec<_> = (lines.clone())
        .map(|line| (line, level(samples[0], line)))
        .filter(|&(line, high)| samples.iter().all(|&sample| level(sample, line) == high))
        .collect();
    if stuck.len() == lines.len() {
        return Ok(Some(MemoryTest::Silent));
    }
    // A fault in the upper half can put the controller in 4-bit mode, which idles the lower.
    if stuck.iter().any(|&(line, _)| line >= 4) {
        stuck.retain(|&(line, _)| line >= 4);
    }
    Ok((!stuck.is_empty()).then_some(MemoryTest::StuckLines(stuck)))
}

fn pattern() -> impl Iterator<Item = u8> {
    (0..=u8::MAX).cycle().map(|n| n.wrapping_mul(0x35) ^ 0xa5)
}

fn echo(driver: &mut Driver, controller: usize, length: usize) -> Result<Vec<u8>> {
    fill(driver, controller, &pattern().take(length).collect::<Vec<u8>>())?;
    read_run(driver, controller, Instruction::SetDisplayAddress(0), length)
}

fn fill(driver: &mut Driver, controller: usize, bytes: &[u8]) -> Result<()> {
    let to = Controllers::only(controller);
    driver.send(to, Instruction::SetDisplayAddress(0))?;
    bytes.iter().try_for_each(|&byte| driver.write(to, byte))
}
