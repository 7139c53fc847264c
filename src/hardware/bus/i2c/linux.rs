//! `/dev/i2c-N`, through `linux-embedded-hal`.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};

use std::rc::Rc;

use anyhow::Result;
use embedded_hal::i2c::I2c;
use linux_embedded_hal::i2cdev::linux::LinuxI2CError;
use linux_embedded_hal::{I2CError, I2cdev};

use super::{Adapter, I2cBus};
use crate::error;
use crate::hardware::bus::{access, machine};

struct LinuxAdapter(RefCell<I2cdev>);

pub fn open_bus(path: &Path) -> Result<I2cBus> {
    let open = |path: PathBuf| {
        Ok(I2cBus { adapter: Rc::new(LinuxAdapter(RefCell::new(I2cdev::new(&path)?))), path })
    };
    access::device_node(path, "an I2C bus").and_then(open).map_err(|reason| match reason.kind() {
        io::ErrorKind::NotFound => no_such_bus(path),
        _ => access::cannot_open(path, &reason),
    })
}

impl Adapter for LinuxAdapter {
    fn write(&self, address: u8, bytes: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().write(address, bytes).map_err(os_error)
    }

    fn read(&self, address: u8) -> io::Result<u8> {
        let mut byte = [0];
        self.0.borrow_mut().read(address, &mut byte).map_err(os_error)?;
        Ok(byte[0])
    }

    fn read_register(&self, address: u8, register: u8) -> io::Result<u8> {
        let mut byte = [0];
        self.0.borrow_mut().write_read(address, &[register], &mut byte).map_err(os_error)?;
        Ok(byte[0])
    }
}

/// The bus's clock, if the device tree gives it.
pub fn clock_khz(node: &Path) -> Option<u32> {
    adapter_khz(&Path::new("/sys/class/i2c-dev").join(node.file_name()?).join("device").canonicalize().ok()?)
}

/// The clock of the adapter whose folder in /sys is `adapter`. A multiplexer's branch has none of its own, and lies
/// in the folder of the bus that clocks it.
fn adapter_khz(adapter: &Path) -> Option<u32> {
    let is_a_bus =
        |folder: &&Path| folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with("i2c-"));
    let mut buses = adapter.ancestors().filter(is_a_bus);
    let cell = buses.find_map(|bus| std::fs::read(bus.join("of_node/clock-frequency")).ok())?;
    Some(u32::from_be_bytes(cell.try_into().ok()?).div_ceil(1000)).filter(|&khz| khz > 0)
}

fn os_error(error: I2CError) -> io::Error {
    let code = match error.inner() {
        LinuxI2CError::Errno(code) => Some(*code),
        LinuxI2CError::Io(reason) => reason.raw_os_error(),
    };
    code.map_or_else(|| io::Error::other(error), io::Error::from_raw_os_error)
}

fn no_such_bus(path: &Path) -> anyhow::Error {
    let present: Vec<String> = access::nodes("i2c-").iter().map(|bus| bus.display().to_string()).collect();
    let mut cure = machine::missing_i2c_cure(&path.to_string_lossy());
    if !present.is_empty() {
        cure += &format!("; or set `i2c.bus` to one of: {}", present.join(", "));
    }
    error::device(format!("there is no I2C bus {}", path.display()), cure)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_multiplexers_branch_has_the_clock_of_its_parent() {
        let root = tempfile::tempdir().unwrap();
        let parent = root.path().join("soc/fe804000.i2c/i2c-1");
        std::fs::create_dir_all(parent.join("of_node")).unwrap();
        std::fs::write(parent.join("of_node/clock-frequency"), 100_000_u32.to_be_bytes()).unwrap();
        assert_eq!(adapter_khz(&parent.join("i2c-22/i2c-30")), Some(100));
        assert_eq!(adapter_khz(&root.path().join("usb/i2c-3")), None);
    }
}
