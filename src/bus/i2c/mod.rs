//! I2C backpacks: a port expander whose eight pins are the module's.

mod backpack;
mod linux;
mod serial;

use std::io;

pub use backpack::{Backpack, Expander, NAMED_BACKPACKS, mcp23008};
pub use linux::{LinuxAdapter, clock_khz};
pub use serial::claim;

use crate::error;

/// An I2C bus. Each call is one transfer.
pub trait Adapter {
    fn write(&self, address: u8, bytes: &[u8]) -> io::Result<()>;
    fn read(&self, address: u8) -> io::Result<u8>;
}

pub struct Wiring {
    pub adapter: Box<dyn Adapter>,
    pub path: std::path::PathBuf,
    pub address: u8,
    pub backpack: Backpack,
    pub khz: u32,
    /// The configuration file, for cures.
    pub file: String,
}

impl Wiring {
    /// Explains a failed transfer. It looks for the backpack elsewhere by reading, never by writing.
    pub fn failure(&self, reason: &io::Error) -> anyhow::Error {
        let target = format!("{:#04X} on {}", self.address, self.path.display());
        if reason.kind() == io::ErrorKind::ResourceBusy {
            let cure = "unbind that driver, or remove its overlay from config.txt";
            return error::device(format!("cannot use {target}: a kernel driver has it"), cure);
        }
        let answering: Vec<String> = ((0x20..=0x27).chain(0x38..=0x3f))
            .filter(|&address| address != self.address && self.adapter.read(address).is_ok())
            .map(|address| format!("{address:#04X}"))
            .collect();
        let cure = match answering.as_slice() {
            [] => "no other backpack address answers either: check its power, SDA and SCL, and `i2c.bus`"
                .to_owned(),
            [one] => format!("{one} answers: set `address = {one}` under [i2c] in {}", self.file),
            many => {
                format!("{} answer: set `i2c.address` in {} to the backpack's", many.join(", "), self.file)
            }
        };
        error::device(format!("nothing answers at {target}: {reason}"), cure)
    }
}
