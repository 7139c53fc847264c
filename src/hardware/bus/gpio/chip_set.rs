//! Lines on several chips, used as if they were on one.

use std::io;
use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::rc::Rc;

use super::{Chip, Edge, Edges, LineInfo, Lines, Mode, Pull, Request, header};

/// The numbers that each chip of a set has for its lines.
const NUMBERS_PER_CHIP: u32 = 1 << 16;

/// Some open chips. A line goes by one number, which on the first chip is its offset.
#[derive(Clone, Default)]
pub struct ChipSet {
    pub chips: Vec<Rc<dyn Chip>>,
}

/// The lines of a request that are on one chip.
struct ChipShare<'a> {
    chip: &'a dyn Chip,
    offsets: Vec<u32>,
    /// The index of each in the whole request.
    indices: Vec<usize>,
}

impl ChipSet {
    /// The number for a line. Its chip joins the set if it is new.
    pub fn number(&mut self, chip: &Rc<dyn Chip>, offset: u32) -> u32 {
        let known = self.chips.iter().position(|known| known.info().path == chip.info().path);
        if known.is_none() {
            self.chips.push(Rc::clone(chip));
        }
        known.unwrap_or(self.chips.len() - 1) as u32 * NUMBERS_PER_CHIP + offset
    }

    /// The chip and the offset of `line`.
    pub fn chip_and_offset(&self, line: u32) -> (&dyn Chip, u32) {
        (self.chips[(line / NUMBERS_PER_CHIP) as usize].as_ref(), line % NUMBERS_PER_CHIP)
    }

    /// The node and the offset of `line`, by which it can be compared with a line of another set.
    pub fn node_and_offset(&self, line: u32) -> (PathBuf, u32) {
        let (chip, offset) = self.chip_and_offset(line);
        (chip.info().path.clone(), offset)
    }

    /// The GPIO number of `line`, if it is on a Pi's header chip.
    pub fn pi_gpio(&self, line: u32) -> Option<u32> {
        let (chip, offset) = self.chip_and_offset(line);
        header::is_pi(&chip.info().label).then_some(offset)
    }

    /// The paths of the chips, for messages.
    pub fn paths(&self) -> String {
        self.chips.iter().map(|chip| chip.info().path.display().to_string()).collect::<Vec<_>>().join(", ")
    }

    pub fn line(&self, line: u32) -> io::Result<LineInfo> {
        let (chip, offset) = self.chip_and_offset(line);
        chip.line(offset)
    }

    /// The chips of `lines` in the order in which they first occur, so that the first line is claimed first.
    fn shares(&self, lines: &[u32]) -> Vec<ChipShare<'_>> {
        let mut shares: Vec<ChipShare> = Vec::new();
        for (index, (chip, offset)) in lines.iter().map(|&line| self.chip_and_offset(line)).enumerate() {
            match shares.iter_mut().find(|share| std::ptr::addr_eq(share.chip, chip)) {
                Some(share) => {
                    share.offsets.push(offset);
                    share.indices.push(index);
                }
                None => shares.push(ChipShare { chip, offsets: vec![offset], indices: vec![index] }),
            }
        }
        shares
    }

    /// Claims lines, as [`Chip::request`] does. The request's offsets are numbers of this set.
    pub fn request(&self, request: Request) -> io::Result<Box<dyn Lines>> {
        let mut parts = Vec::new();
        for ChipShare { chip, offsets, indices } in self.shares(request.offsets) {
            let levels =
                if let Mode::Output(levels) = request.mode { Some(gather(levels, &indices)) } else { None };
            let mode = levels.map_or(request.mode, Mode::Output);
            let lines = chip.request(Request { offsets: &offsets, mode, ..request })?;
            if indices.len() == request.offsets.len() {
                return Ok(lines);
            }
            parts.push(LinesPart { lines, indices, levels });
        }
        Ok(Box::new(parts))
    }

    /// Watches lines, as [`Chip::watch`] does.
    pub fn watch(&self, lines: &[u32], pull: Pull, consumer: &str) -> io::Result<Box<dyn Edges>> {
        let watch = |ChipShare { chip, offsets, indices }| {
            Ok(EdgesPart { edges: chip.watch(&offsets, pull, consumer)?, indices })
        };
        Ok(Box::new(self.shares(lines).into_iter().map(watch).collect::<io::Result<Vec<_>>>()?))
    }
}

/// The bits of `levels` at `indices`, side by side.
fn gather(levels: u32, indices: &[usize]) -> u32 {
    super::pack(indices.iter().map(|index| levels >> index & 1 == 1))
}

/// The reverse of [`gather`].
fn scatter(levels: u32, indices: &[usize]) -> u32 {
    indices.iter().enumerate().map(|(bit, index)| (levels >> bit & 1) << index).sum()
}

/// One chip's part of some claimed lines.
struct LinesPart {
    lines: Box<dyn Lines>,
    indices: Vec<usize>,
    /// The levels that they are driven to, if they are outputs.
    levels: Option<u32>,
}

impl Lines for Vec<LinesPart> {
    /// Makes one call for each chip on which something changes, so that E moves alone.
    fn set(&mut self, levels: u32) -> io::Result<()> {
        for part in self {
            let own = gather(levels, &part.indices);
            if part.levels != Some(own) {
                part.lines.set(own)?;
                part.levels = Some(own);
            }
        }
        Ok(())
    }

    fn get(&mut self) -> io::Result<u32> {
        self.iter_mut().map(|part| Ok(scatter(part.lines.get()?, &part.indices))).sum()
    }
}

/// One chip's part of some watched lines.
struct EdgesPart {
    edges: Box<dyn Edges>,
    indices: Vec<usize>,
}

impl Edges for Vec<EdgesPart> {
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.iter().flat_map(|part| part.edges.files()).collect()
    }

    fn take(&mut self) -> io::Result<Vec<Edge>> {
        let mut edges = Vec::new();
        for part in self {
            edges.extend(
                part.edges.take()?.into_iter().map(|edge| Edge { index: part.indices[edge.index], ..edge }),
            );
        }
        Ok(edges)
    }

    fn levels(&mut self) -> io::Result<u32> {
        self.iter_mut().map(|part| Ok(scatter(part.edges.levels()?, &part.indices))).sum()
    }
}
