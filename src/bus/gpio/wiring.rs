//! A chip and the lines that go to the module: claiming them, and saying who is in the way.

use std::io::{self, ErrorKind};
use std::time::Duration;

use anyhow::Result;

use super::owner::PinOwner;
use super::{Chip, Lines, Mode, Pull, Request, header};
use crate::bus::{Pins, Role};
use crate::error;

const CONSUMER: &str = "lcdctl";
/// The name under which `lcdctl hold` keeps the backlight line.
pub const HOLDER: &str = "lcdctl-hold";

/// An open chip, and its lines that go to the module.
pub struct GpioWiring {
    pub chip: Box<dyn Chip>,
    pub pins: Pins<u32>,
    /// The configuration file, for cures.
    pub file: String,
}

impl GpioWiring {
    /// Claims lines under lcdctl's name. The error says who is in the way.
    pub fn request(&self, offsets: &[u32], mode: Mode, pull: Option<Pull>) -> Result<Box<dyn Lines>> {
        self.request_with_retries(Request { offsets, mode, pull, consumer: CONSUMER })
    }

    fn request_with_retries(&self, request: Request) -> Result<Box<dyn Lines>> {
        let mut attempts = 0;
        loop {
            let reason = match self.request_with_optional_pull(request) {
                Ok(lines) => return Ok(lines),
                Err(reason) => reason,
            };
            // The kernel can drop a killed process's lock before it has freed its lines.
            let mut holders = request.offsets.iter().filter_map(|&offset| self.holder(offset));
            if attempts == 50 || holders.any(|holder| holder != CONSUMER) {
                let refused = || self.busy_lines(|_, offset, _| request.offsets.contains(&offset));
                let busy = self.lines_in_use().or_else(refused);
                return Err(busy.unwrap_or_else(|| self.refusal(request, &reason)));
            }
            attempts += 1;
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    fn request_with_optional_pull(&self, request: Request) -> io::Result<Box<dyn Lines>> {
        match self.chip.request(request) {
            // Kernels before 5.5 know no bias.
            Err(reason) if request.pull.is_some() && reason.kind() == ErrorKind::InvalidInput => {
                self.chip.request(Request { pull: None, ..request })
            }
            result => result,
        }
    }

    /// The name of whatever has claimed the line.
    pub fn holder(&self, offset: u32) -> Option<String> {
        self.chip.line(offset).ok()?.holder
    }

    /// Whether the chip is a Pi's header.
    pub fn is_pi(&self) -> bool {
        header::is_pi(&self.chip.info().label)
    }

    /// The line's name for messages.
    pub fn line_name(&self, offset: u32) -> String {
        if self.is_pi() {
            return format!("GPIO{offset}");
        }
        match self.chip.line(offset) {
            Ok(line) if line.name == format!("GPIO{offset}") => line.name,
            Ok(line) if !line.name.is_empty() => format!("line {offset} \"{}\"", line.name),
            _ => format!("line {offset}"),
        }
    }

    /// An error that names every wired line which another program or driver has.
    pub fn lines_in_use(&self) -> Option<anyhow::Error> {
        self.busy_lines(|role, _, holder| holder != CONSUMER && (role, holder) != (Role::Backlight, HOLDER))
    }

    fn busy_lines(&self, counts: impl Fn(Role, u32, &str) -> bool) -> Option<anyhow::Error> {
        let busy: Vec<(Role, u32, String)> = (self.pins.wired())
            .filter_map(|(role, &offset)| Some((role, offset, self.holder(offset)?)))
            .filter(|(role, offset, holder)| counts(*role, *offset, holder))
            .collect();
        let (role, offset, holder) = busy.first()?;
        let remedy = match holder.as_str() {
            HOLDER => "stop the other `lcdctl hold`".to_owned(),
            holder if holder.starts_with("spi") && self.is_pi() => {
                format!("turn SPI off ({})", PinOwner::Spi.how_to_free(*offset))
            }
            holder if holder.starts_with("spi") => "turn SPI off".to_owned(),
            "" => "turn off the interface that uses it (SPI, I2C or the serial port)".to_owned(),
            _ => "stop what holds it".to_owned(),
        };
        let (key, file) = (role.key(), &self.file);
        let mut cure = format!("{remedy}, or wire {role} to a free line and change `gpio.{key}` in {file}");
        // The backlight is listed last, so if it is the first it is the only one.
        if *role == Role::Backlight && holder != HOLDER {
            cure += "; if the light need not switch, remove that key";
        }
        let causes: Vec<String> = (busy.iter())
            .map(|(role, offset, holder)| {
                let holder =
                    if holder.is_empty() { "the kernel".to_owned() } else { format!("\"{holder}\"") };
                let (line, chip) = (self.line_name(*offset), self.chip.info().path.display());
                format!("cannot claim {line} ({role}) on {chip}: it is held by {holder}")
            })
            .collect();
        Some(error::device(causes.join("\n"), cure))
    }

    /// The error for a refused request. Newer Pi kernels refuse a pin that an interface has, without naming
    /// a holder.
    fn refusal(&self, request: Request, reason: &io::Error) -> anyhow::Error {
        match self.pins.backlight {
            Some(line) if request.offsets == [line] => error::device(
                format!("cannot claim {} (backlight): {reason}", self.line_name(line)),
                format!("change `gpio.backlight` in {} to a free line, or remove that key", self.file),
            ),
            _ => self.failure(reason),
        }
    }

    /// The error for lines that could be claimed, but not driven.
    pub fn failure(&self, reason: &io::Error) -> anyhow::Error {
        let chip = self.chip.info().path.display();
        error::device(format!("cannot drive the lines of {chip}: {reason}"), "run `lcdctl doctor`")
    }

    /// Whether `lcdctl hold` has the backlight's line.
    pub fn backlight_is_held(&self) -> bool {
        self.pins.backlight.is_some_and(|offset| self.holder(offset).as_deref() == Some(HOLDER))
    }

    /// Sets the backlight and lets go of its line, unless `lcdctl hold` has it.
    pub fn set_backlight(&self, lit: bool) -> Result<()> {
        if !self.backlight_is_held() {
            self.claim_backlight(lit, CONSUMER)?;
        }
        Ok(())
    }

    /// Claims the backlight's line, if one is wired, under the name `consumer`.
    pub fn claim_backlight(&self, lit: bool, consumer: &str) -> Result<Option<Box<dyn Lines>>> {
        let Some(offset) = self.pins.backlight else { return Ok(None) };
        let high = self.pins.backlight_level(lit);
        // Where the kernel makes a freed line an input, a matching bias still holds a MOSFET's gate.
        let pull = Some(if high { Pull::Up } else { Pull::Down });
        let request = Request { offsets: &[offset], mode: Mode::Output(high.into()), pull, consumer };
        self.request_with_retries(request).map(Some)
    }

    /// Whether a line that was an output is still one, now that it has been freed.
    pub fn kept_its_level(&self, offset: u32) -> Result<bool> {
        // The kernel asks the hardware for a line's direction only when the line is claimed.
        let _claim = self.request(&[offset], Mode::AsIs, None)?;
        Ok(self.chip.line(offset).map_err(|reason| self.failure(&reason))?.is_output)
    }
}
