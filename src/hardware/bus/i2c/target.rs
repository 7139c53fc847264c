//! A chip on an I2C bus, and what to say when a transfer to it fails.

use std::io;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use rustix::io::Errno;

use crate::error;
use crate::hardware::bus::gpio::owner::boot_file;

/// The most bytes in one message. A CP2112 takes 61, and cuts some longer messages without an error.
pub const MESSAGE_LIMIT: usize = 60;
/// The clock that is assumed when it is not known. Timing for too fast a clock is slow but right.
pub const SAFE_KHZ: u32 = 400;
/// The address of the controllers that speak I2C. A PCF8574A can have it too, but a read hangs those
/// controllers until they are powered off.
pub const WRITE_ONLY_ADDRESS: u8 = 0x3e;

/// The bus on a Pi's header, which is taken unless another is named.
pub const USUAL_BUS: &str = "/dev/i2c-1";

/// An I2C bus. Each call is one transfer.
pub trait Adapter {
    fn write(&self, address: u8, bytes: &[u8]) -> io::Result<()>;
    fn read(&self, address: u8) -> io::Result<u8>;

    /// Names a register and reads it, with no other process's transfer in between.
    fn read_register(&self, address: u8, register: u8) -> io::Result<u8>;
}

/// An open I2C bus.
#[derive(Clone)]
pub struct I2cBus {
    pub adapter: Rc<dyn Adapter>,
    /// Its node, without symlinks.
    pub path: std::path::PathBuf,
}

/// One chip on a bus.
#[derive(Clone)]
pub struct Target {
    pub bus: I2cBus,
    pub address: u8,
    /// Where to look for it by reading, if it does not answer. Empty for a chip that a read can hang.
    pub alternatives: Vec<u8>,
    pub khz: u32,
    /// The configuration file, for cures.
    pub file: String,
}

/// The cure for an address that the kernel keeps for a driver of its own.
pub fn cure_for_a_held_address() -> String {
    format!(
        "unbind that driver, or remove its overlay from {} and reboot; the kernel's own for a display start with \
         `dtoverlay=hd44780`",
        boot_file()
    )
}

impl Target {
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.bus.adapter.write(self.address, bytes).map_err(|reason| self.failure(&reason))
    }

    pub fn read(&self) -> Result<u8> {
        self.check_is_readable()?;
        self.bus.adapter.read(self.address).map_err(|reason| self.failure(&reason))
    }

    pub fn register(&self, register: u8) -> Result<u8> {
        self.check_is_readable()?;
        self.bus.adapter.read_register(self.address, register).map_err(|reason| self.failure(&reason))
    }

    /// Whether it may be read. Whatever the configuration says, the chip may be one that a read would hang.
    pub fn is_readable(&self) -> bool {
        self.address != WRITE_ONLY_ADDRESS
    }

    fn check_is_readable(&self) -> Result<()> {
        let cause = "this backpack has to be read, and nothing at 0x3E is, since that hangs some modules";
        let cure = "only a PCF8574A backpack has that address: correct `i2c.address` or `i2c.backpack`, or give `display.model`";
        if self.is_readable() { Ok(()) } else { Err(error::usage(cause, cure)) }
    }

    /// How long one byte takes on the bus: eight bits and the acknowledge.
    pub fn byte_time(&self) -> Duration {
        Duration::from_millis(9) / self.khz
    }

    /// Explains a failed transfer.
    pub fn failure(&self, reason: &io::Error) -> anyhow::Error {
        let target = format!("{:#04X} on {}", self.address, self.bus.path.display());
        let (fault, cure) = match Errno::from_io_error(reason) {
            Some(Errno::BUSY) => {
                return error::device(
                    format!("cannot use {target}: a kernel driver has it"),
                    cure_for_a_held_address(),
                );
            }
            Some(Errno::TIMEDOUT) => (
                "the transfer timed out (ETIMEDOUT)",
                "something holds SCL or SDA low: look for a short and for missing pull-ups, then power the module off and on",
            ),
            Some(Errno::OPNOTSUPP) => (
                "the adapter does only SMBus, or refuses such a message (EOPNOTSUPP)",
                "set `i2c.bus` to an adapter for which `i2cdetect -F` lists plain I2C",
            ),
            Some(Errno::AGAIN) => (
                "arbitration was lost (EAGAIN)",
                "another master or noise disturbs SDA: take other masters off the bus, and shorten the wires",
            ),
            // Adapters differ in which of these stands for a missing acknowledge.
            Some(Errno::REMOTEIO | Errno::NXIO | Errno::IO) => {
                return error::device(
                    format!("nothing answers at {target}: {reason}"),
                    self.cure_for_silence(),
                );
            }
            _ => {
                let cure = "check that the adapter is still there; `sudo dmesg` may say more";
                return error::device(format!("cannot use {target}: {reason}"), cure);
            }
        };
        error::device(format!("cannot use {target}: {fault}"), cure)
    }

    /// The cure when nothing answers. It looks for the backpack at other addresses by reading, never by
    /// writing.
    fn cure_for_silence(&self) -> String {
        if self.alternatives.is_empty() {
            return "check its power, SDA and SCL, and `i2c.bus`; if a read has hung it, power it off and on"
                .to_owned();
        }
        let answering: Vec<String> = (self.alternatives.iter())
            .filter(|&&address| address != self.address && self.bus.adapter.read(address).is_ok())
            .map(|address| format!("{address:#04X}"))
            .collect();
        match answering.as_slice() {
            [] => "no other backpack address answers either (0x3E is not tried): check its power, SDA and SCL, and `i2c.bus`".to_owned(),
            [one] => format!("{one} answers: set `address = {one}` under [i2c] in {}", self.file),
            many => format!("{} answer: set `i2c.address` in {} to the backpack's", many.join(", "), self.file),
        }
    }
}
