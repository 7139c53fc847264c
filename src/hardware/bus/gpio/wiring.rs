//! The lines that go to the module: claiming them, and saying who is in the way.

use std::io::{self, ErrorKind};
use std::time::Duration;

use anyhow::Result;

use super::owner::{PinOwner, boot_file};
use super::{ChipSet, Lines, Mode, Numbering, Pull, Request};
use crate::error;
use crate::hardware::bus::{Pins, Role};

/// The name under which lines are claimed for one transaction.
pub const CONSUMER: &str = "lcdctl";
/// The name under which `lcdctl hold` keeps the backlight line.
pub const HOLDER: &str = "lcdctl-hold";

/// The names under which the kernel's own hd44780 driver holds the module's lines.
const KERNEL_DRIVER_LINES: [&str; 4] = ["rs", "rw", "enable", "data"];

/// Open chips, and their lines that go to the module.
pub struct GpioWiring {
    pub chips: ChipSet,
    pub pins: Pins<u32>,
    /// How the configuration numbers them, for messages.
    pub numbering: Numbering,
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
        match self.chips.request(request) {
            // Kernels before 5.5 know no bias.
            Err(reason) if request.pull.is_some() && reason.kind() == ErrorKind::InvalidInput => {
                self.chips.request(Request { pull: None, ..request })
            }
            result => result,
        }
    }

    /// The name of whatever has claimed the line.
    pub fn holder(&self, offset: u32) -> Option<String> {
        self.chips.line(offset).ok()?.holder
    }

    /// The line's name for messages.
    pub fn line_name(&self, line: u32) -> String {
        let (chip, offset) = self.chips.chip_and_offset(line);
        match chip.line(offset) {
            _ if self.chips.pi_gpio(line).is_some() => self.numbering.describe(offset),
            Ok(line) if line.name == format!("GPIO{offset}") => line.name,
            Ok(line) if !line.name.is_empty() => format!("line {offset} \"{}\"", line.name),
            _ => format!("line {offset}"),
        }
    }

    /// An error that names every wired line which another program or driver has.
    pub fn lines_in_use(&self) -> Option<anyhow::Error> {
        self.busy_lines(|role, _, holder| holder != CONSUMER && !(role.is_light() && holder == HOLDER))
    }

    fn busy_lines(&self, counts: impl Fn(Role, u32, &str) -> bool) -> Option<anyhow::Error> {
        let busy: Vec<(Role, u32, String)> = (self.pins.wired())
            .filter_map(|(role, &offset)| Some((role, offset, self.holder(offset)?)))
            .filter(|(role, offset, holder)| counts(*role, *offset, holder))
            .collect();
        let (role, offset, holder) = busy.first()?;
        let is_kernel_driver =
            busy.iter().any(|(_, _, holder)| KERNEL_DRIVER_LINES.contains(&holder.as_str()));
        let remedy = match holder.as_str() {
            HOLDER => "stop the other `lcdctl hold`".to_owned(),
            holder if holder.starts_with("spi") => match self.chips.pi_gpio(*offset) {
                Some(gpio) => format!("turn SPI off ({})", PinOwner::Spi.how_to_free(gpio)),
                None => "turn SPI off".to_owned(),
            },
            "" => "turn off the interface that uses it (SPI, I2C or the serial port)".to_owned(),
            _ => "stop what holds it".to_owned(),
        };
        let key = role.key();
        let file = &self.file;
        let mut cure = format!("{remedy}, or wire {role} to a free line and change `gpio.{key}` in {file}");
        // The lights are listed last, so if one is the first, the text has all its lines.
        if *role == Role::Backlight && holder != HOLDER {
            cure += "; if the light need not switch, remove that key";
        }
        if is_kernel_driver {
            cure = format!(
                "the kernel's own hd44780 driver has the display: remove `dtoverlay=hd44780-lcd` from {}, and reboot",
                boot_file()
            );
        }
        let causes: Vec<String> = (busy.iter())
            .map(|(role, offset, holder)| {
                let holder =
                    if holder.is_empty() { "the kernel".to_owned() } else { format!("\"{holder}\"") };
                let line = self.line_name(*offset);
                let chip = self.chips.chip_and_offset(*offset).0.info().path.display();
                format!("cannot claim {line} ({role}) on {chip}: it is held by {holder}")
            })
            .collect();
        Some(error::device(causes.join("\n"), cure))
    }

    /// The error for a refused request. Newer Pi kernels refuse a pin that an interface has, without naming
    /// a holder.
    fn refusal(&self, request: Request, reason: &io::Error) -> anyhow::Error {
        match self.pins.wired().find(|&(role, &line)| role.is_light() && request.offsets == [line]) {
            Some((role, &line)) => error::device(
                format!("cannot claim {} ({role}): {reason}", self.line_name(line)),
                format!("change `gpio.{role}` in {} to a free line, or remove that key", self.file),
            ),
            _ => self.failure(reason),
        }
    }

    /// The error for lines that could be claimed, but not driven.
    pub fn failure(&self, reason: &io::Error) -> anyhow::Error {
        error::device(
            format!("cannot drive the lines of {}: {reason}", self.chips.paths()),
            "run `lcdctl doctor`",
        )
    }

    /// The line of the first light, if one is wired.
    pub fn first_light(&self) -> Option<u32> {
        self.pins.wired().find(|(role, _)| role.is_light()).map(|(_, &line)| line)
    }

    /// Whether `lcdctl hold` has the lights' lines.
    pub fn backlight_is_held(&self) -> bool {
        self.first_light().is_some_and(|line| self.holder(line).as_deref() == Some(HOLDER))
    }

    /// Claims each light's line under the name `consumer`, in the order of [`Pins::light_levels`].
    pub fn claim_lights(&self, lit: [bool; 3], consumer: &str) -> Result<Vec<Box<dyn Lines>>> {
        let claim = |(&line, is_high): (&u32, bool)| {
            // Where the kernel makes a freed line an input, a matching bias still holds a MOSFET's gate.
            let pull = Some(if is_high { Pull::Up } else { Pull::Down });
            let mode = Mode::Output(is_high.into());
            self.request_with_retries(Request { offsets: &[line], mode, pull, consumer })
        };
        self.pins.light_levels(lit).map(claim).collect()
    }

    /// Whether a line that was an output is still one, now that it has been freed.
    pub fn kept_its_level(&self, offset: u32) -> Result<bool> {
        // The kernel asks the hardware for a line's direction only when the line is claimed.
        let _claim = self.request(&[offset], Mode::AsIs, None)?;
        Ok(self.chips.line(offset).map_err(|reason| self.failure(&reason))?.is_output)
    }
}
