//! The second GPIO uAPI, for kernels built without the first.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use gpiocdev_uapi::v2::{
    self, LineConfig, LineEdgeEvent, LineEdgeEventKind, LineFlags, LineRequest, LineValues, Offsets,
};

use super::{Chip, ChipInfo, Edge, Edges, LineInfo, Lines, Mode, Pull, Request};
use crate::os::is_readable;

/// A chip that is driven through the second uAPI.
pub struct ChipV2 {
    node: File,
    info: ChipInfo,
}

impl ChipV2 {
    pub fn open(info: ChipInfo) -> io::Result<Self> {
        Ok(Self { node: File::open(&info.path)?, info: ChipInfo { interface: "GPIO uAPI v2", ..info } })
    }

    fn claim(&self, offsets: &[u32], config: LineConfig, consumer: &str) -> io::Result<LinesV2> {
        let request = LineRequest {
            offsets: Offsets::from_slice(offsets),
            num_lines: offsets.len() as u32,
            consumer: consumer.into(),
            config,
            ..LineRequest::default()
        };
        let handle = v2::get_line(&self.node, request).map_err(os_error)?;
        Ok(LinesV2 { handle, mask: mask_of(offsets) })
    }
}

impl Chip for ChipV2 {
    fn info(&self) -> &ChipInfo {
        &self.info
    }

    fn line(&self, offset: u32) -> io::Result<LineInfo> {
        let line = v2::get_line_info(&self.node, offset).map_err(os_error)?;
        Ok(LineInfo {
            name: String::from(&line.name),
            holder: line.flags.contains(LineFlags::USED).then(|| String::from(&line.consumer)),
            is_output: line.flags.contains(LineFlags::OUTPUT),
        })
    }

    fn request(&self, request: Request) -> io::Result<Box<dyn Lines>> {
        let (direction, levels) = match request.mode {
            Mode::AsIs => (LineFlags::empty(), None),
            Mode::Input => (LineFlags::INPUT, None),
            Mode::Output(levels) => (LineFlags::OUTPUT, Some(levels)),
            Mode::OpenDrain => (LineFlags::OUTPUT | LineFlags::OPEN_DRAIN, Some(u32::MAX)),
        };
        let mut config = LineConfig {
            flags: direction | request.pull.map_or(LineFlags::empty(), bias),
            ..LineConfig::default()
        };
        if let Some(levels) = levels {
            config.add_values(&LineValues { bits: levels.into(), mask: mask_of(request.offsets) });
        }
        Ok(Box::new(self.claim(request.offsets, config, request.consumer)?))
    }

    fn watch(&self, offsets: &[u32], pull: Pull, consumer: &str) -> io::Result<Box<dyn Edges>> {
        let flags = LineFlags::INPUT | bias(pull) | LineFlags::EDGE_RISING | LineFlags::EDGE_FALLING;
        let lines = self.claim(offsets, LineConfig { flags, ..LineConfig::default() }, consumer)?;
        Ok(Box::new(EdgesV2 { lines, offsets: offsets.to_vec() }))
    }
}

struct EdgesV2 {
    lines: LinesV2,
    offsets: Vec<u32>,
}

impl Edges for EdgesV2 {
    fn files(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.lines.handle.as_fd()]
    }

    fn take(&mut self) -> io::Result<Vec<Edge>> {
        let mut edges = Vec::new();
        let mut words = vec![0; LineEdgeEvent::u64_size()];
        while is_readable(self.lines.handle.as_fd()) {
            v2::read_event(&self.lines.handle, &mut words).map_err(os_error)?;
            let event = LineEdgeEvent::from_slice(&words).map_err(os_error)?;
            let is_low = event.kind == LineEdgeEventKind::FallingEdge as u32;
            if let Some(index) = self.offsets.iter().position(|&offset| offset == event.offset) {
                edges.push(Edge { index, is_low, at: Duration::from_nanos(event.timestamp_ns) });
            }
        }
        Ok(edges)
    }

    fn levels(&mut self) -> io::Result<u32> {
        self.lines.get()
    }
}

struct LinesV2 {
    handle: File,
    /// A bit for each line of the request.
    mask: u64,
}

impl Lines for LinesV2 {
    fn set(&mut self, levels: u32) -> io::Result<()> {
        v2::set_line_values(&self.handle, &LineValues { bits: levels.into(), mask: self.mask })
            .map_err(os_error)
    }

    fn get(&mut self) -> io::Result<u32> {
        let mut values = LineValues { bits: 0, mask: self.mask };
        v2::get_line_values(&self.handle, &mut values).map_err(os_error)?;
        Ok(values.bits as u32)
    }
}

fn bias(pull: Pull) -> LineFlags {
    if pull == Pull::Up { LineFlags::BIAS_PULL_UP } else { LineFlags::BIAS_PULL_DOWN }
}

fn mask_of(offsets: &[u32]) -> u64 {
    (1 << offsets.len()) - 1
}

fn os_error(error: gpiocdev_uapi::Error) -> io::Error {
    match error {
        gpiocdev_uapi::Error::Os(errno) => io::Error::from_raw_os_error(errno.0),
        other => io::Error::other(other),
    }
}
