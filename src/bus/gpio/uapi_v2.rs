//! The second GPIO uAPI, through `gpiocdev`, for kernels built without the first.

use std::error::Error;
use std::io;

use gpiocdev::line::{Bias, Direction, Value, Values};

use super::{Chip, ChipInfo, LineInfo, Lines, Mode, Pull, Request, pack};

pub struct ChipV2 {
    chip: gpiocdev::Chip,
    info: ChipInfo,
}

impl ChipV2 {
    pub fn open(info: ChipInfo) -> io::Result<Self> {
        let chip = gpiocdev::Chip::from_path(&info.path).map_err(os_error)?;
        Ok(Self { chip, info: ChipInfo { interface: "GPIO uAPI v2", ..info } })
    }
}

impl Chip for ChipV2 {
    fn info(&self) -> &ChipInfo {
        &self.info
    }

    fn line(&self, offset: u32) -> io::Result<LineInfo> {
        let line = self.chip.line_info(offset).map_err(os_error)?;
        Ok(LineInfo {
            name: line.name,
            holder: line.used.then_some(line.consumer),
            is_output: line.direction == Direction::Output,
        })
    }

    fn request(&self, request: Request) -> io::Result<Box<dyn Lines>> {
        let mut builder = gpiocdev::Request::builder();
        builder.on_chip(&self.info.path).with_consumer(request.consumer);
        for (n, &offset) in request.offsets.iter().enumerate() {
            builder.with_line(offset);
            match request.mode {
                Mode::AsIs => builder.as_is(),
                Mode::Input => builder.as_input(),
                Mode::Output(levels) => builder.as_output(value(levels, n)),
            };
            builder.with_bias(request.pull.map(|pull| match pull {
                Pull::Up => Bias::PullUp,
                Pull::Down => Bias::PullDown,
            }));
        }
        Ok(Box::new(LinesV2 {
            request: builder.request().map_err(os_error)?,
            offsets: request.offsets.to_vec(),
            values: Values::from_offsets(request.offsets),
        }))
    }
}

struct LinesV2 {
    request: gpiocdev::Request,
    offsets: Vec<u32>,
    values: Values,
}

impl Lines for LinesV2 {
    fn set(&mut self, levels: u32) -> io::Result<()> {
        for (n, &offset) in self.offsets.iter().enumerate() {
            self.values.set(offset, value(levels, n));
        }
        self.request.set_values(&self.values).map_err(os_error)
    }

    fn get(&mut self) -> io::Result<u32> {
        self.request.values(&mut self.values).map_err(os_error)?;
        Ok(pack(self.offsets.iter().map(|&offset| self.values.get(offset) == Some(Value::Active))))
    }
}

fn value(levels: u32, n: usize) -> Value {
    Value::from(levels >> n & 1 == 1)
}

fn os_error(error: gpiocdev::Error) -> io::Error {
    // The crate does not export the type that holds the errno, but the message is the system's.
    io::Error::other(error.source().map_or_else(|| error.to_string(), ToString::to_string))
}
