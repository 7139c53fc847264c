//! The first GPIO uAPI, through `gpio-cdev`.

use std::error::Error;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use gpio_cdev::{
    EventRequestFlags, EventType, LineDirection, LineEventHandle, LineRequestFlags, MultiLineHandle,
};

use super::{Chip, ChipInfo, Edge, Edges, LineInfo, Lines, Mode, Pull, Request, pack};
use crate::os::is_readable;

// gpio-cdev has no names for these flags of the uAPI.
const PULL_UP: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 5);
const PULL_DOWN: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 6);

/// A chip that is driven through the first uAPI.
pub struct ChipV1 {
    /// The chip is reached through a line, which unlike the chip's own methods needs no `&mut`.
    first_line: gpio_cdev::Line,
    info: ChipInfo,
}

impl ChipV1 {
    /// Opens the chip at `path`. That succeeds even on a kernel without this uAPI.
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut chip = gpio_cdev::Chip::new(path).map_err(os_error)?;
        let info = ChipInfo {
            path: path.to_owned(),
            label: chip.label().to_owned(),
            lines: chip.num_lines(),
            interface: "GPIO uAPI v1",
            has_lasting_claims: true,
        };
        Ok(Self { first_line: chip.get_line(0).map_err(os_error)?, info })
    }
}

impl Chip for ChipV1 {
    fn info(&self) -> &ChipInfo {
        &self.info
    }

    fn line(&self, offset: u32) -> io::Result<LineInfo> {
        let line = self.first_line.chip().get_line(offset).and_then(|line| line.info()).map_err(os_error)?;
        Ok(LineInfo {
            name: line.name().unwrap_or_default().to_owned(),
            // `is_used` is true of any output, claimed or not.
            holder: line.is_kernel().then(|| line.consumer().unwrap_or_default().to_owned()),
            is_output: line.direction() == LineDirection::Out,
        })
    }

    fn request(&self, request: Request) -> io::Result<Box<dyn Lines>> {
        let (direction, levels) = match request.mode {
            Mode::AsIs => (LineRequestFlags::empty(), 0),
            Mode::Input => (LineRequestFlags::INPUT, 0),
            Mode::Output(levels) => (LineRequestFlags::OUTPUT, levels),
            Mode::OpenDrain => (LineRequestFlags::OUTPUT | LineRequestFlags::OPEN_DRAIN, u32::MAX),
        };
        let pull = request.pull.map_or(LineRequestFlags::empty(), bias);
        let lines = self.first_line.chip().get_lines(request.offsets).map_err(os_error)?;
        let handle = lines.request(direction | pull, &unpack(levels)[..lines.len()], request.consumer);
        Ok(Box::new(handle.map_err(os_error)?))
    }

    fn watch(&self, offsets: &[u32], pull: Pull, consumer: &str) -> io::Result<Box<dyn Edges>> {
        let watch = |&offset: &u32| {
            let line = self.first_line.chip().get_line(offset)?;
            line.events(LineRequestFlags::INPUT | bias(pull), EventRequestFlags::BOTH_EDGES, consumer)
        };
        Ok(Box::new(offsets.iter().map(watch).collect::<Result<Vec<_>, _>>().map_err(os_error)?))
    }
}

/// This uAPI has a file for each line.
impl Edges for Vec<LineEventHandle> {
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.iter().map(AsFd::as_fd).collect()
    }

    fn take(&mut self) -> io::Result<Vec<Edge>> {
        let mut edges = Vec::new();
        for (index, line) in self.iter_mut().enumerate() {
            while is_readable(line.as_fd()) {
                let event = line.get_event().map_err(os_error)?;
                let is_low = event.event_type() == EventType::FallingEdge;
                edges.push(Edge { index, is_low, at: Duration::from_nanos(event.timestamp()) });
            }
        }
        Ok(edges)
    }

    fn levels(&mut self) -> io::Result<u32> {
        let values: Result<Vec<u8>, _> = self.iter().map(LineEventHandle::get_value).collect();
        Ok(pack(values.map_err(os_error)?.into_iter().map(|value| value != 0)))
    }
}

impl Lines for MultiLineHandle {
    fn set(&mut self, levels: u32) -> io::Result<()> {
        self.set_values(&unpack(levels)[..self.num_lines()]).map_err(os_error)
    }

    fn get(&mut self) -> io::Result<u32> {
        Ok(pack(self.get_values().map_err(os_error)?.into_iter().map(|value| value != 0)))
    }
}

fn bias(pull: Pull) -> LineRequestFlags {
    if pull == Pull::Up { PULL_UP } else { PULL_DOWN }
}

fn unpack(levels: u32) -> [u8; 8] {
    std::array::from_fn(|n| (levels >> n & 1) as u8)
}

fn os_error(error: gpio_cdev::Error) -> io::Error {
    let code = error.source().and_then(|source| match source.downcast_ref::<nix::errno::Errno>() {
        Some(&errno) => Some(errno as i32),
        None => source.downcast_ref::<io::Error>()?.raw_os_error(),
    });
    code.map_or_else(|| io::Error::other(error), io::Error::from_raw_os_error)
}
