//! Looking for displays, without writing a byte to any chip.

use std::io;
use std::path::{Path, PathBuf};

use rustix::io::Errno;

use super::{Adapter, WRITE_ONLY_ADDRESS, expander};
use crate::hardware::bus::access;

/// Parts of the names of adapters that lead to a monitor or to the machine's own chips.
const INTERNAL: [&str; 14] = [
    "smbus",
    "ddc",
    "hdmi",
    "i915",
    "aux",
    "dpmst",
    "nvidia",
    "amdgpu",
    "radeon",
    "broadcom stb",
    "7e805000",
    "fef04500",
    "fef09500",
    "107d5082",
];

/// Whether a backpack, or a controller that speaks I2C, can have `address`.
pub fn is_display_address(address: u8) -> bool {
    address == WRITE_ONLY_ADDRESS || expander::at(address).next().is_some()
}

/// The addresses at which a backpack may be looked for by reading.
pub fn readable_addresses() -> Vec<u8> {
    (0..0x80).filter(|&address| address != WRITE_ONLY_ADDRESS && is_display_address(address)).collect()
}

/// The buses that a display could be wired to.
pub fn outside_buses() -> Vec<PathBuf> {
    let is_outside = |node: &PathBuf| {
        let class = Path::new("/sys/class/i2c-dev").join(node.file_name().unwrap_or_default());
        !is_internal(&std::fs::read_to_string(class.join("name")).unwrap_or_default())
    };
    access::nodes("i2c-").into_iter().filter(is_outside).collect()
}

fn is_internal(adapter_name: &str) -> bool {
    // The CP2112 is a USB adapter that calls itself an "SMBus Bridge", and speaks I2C all the same.
    let name = adapter_name.to_lowercase();
    !name.contains("cp2112") && INTERNAL.iter().any(|part| name.contains(part))
}

/// What a probe of one address found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Present,
    Absent,
    /// A kernel driver has the address, so the kernel refuses before anything is sent.
    HeldByADriver,
    /// The adapter cannot ask in a way that is safe for this address.
    Unknown,
}

/// Asks whether a chip is at `address`. A backpack's address is read, and any other gets an empty message.
pub fn probe(adapter: &dyn Adapter, address: u8) -> Presence {
    let may_be_read = address != WRITE_ONLY_ADDRESS && is_display_address(address);
    let answer: io::Result<()> =
        if may_be_read { adapter.read(address).map(drop) } else { adapter.write(address, &[]) };
    match answer.as_ref().map_err(Errno::from_io_error) {
        Ok(()) => Presence::Present,
        Err(Some(Errno::BUSY)) => Presence::HeldByADriver,
        Err(Some(Errno::REMOTEIO | Errno::NXIO | Errno::IO)) => Presence::Absent,
        Err(_) => Presence::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_usb_bridge_is_searched_and_a_mainboards_smbus_is_not() {
        assert!(!is_internal("CP2112 SMBus Bridge on hidraw0\n"));
        assert!(is_internal("SMBus I801 adapter at f040\n"));
    }
}
