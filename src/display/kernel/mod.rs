//! The kernel behind a display: Linux, or the simulator. This is the one place that chooses.

mod linux;
mod simulated;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;

use crate::config::Config;
use crate::hardware::bus::Clock;
use crate::hardware::bus::gpio::ChipSource;
use crate::hardware::bus::i2c::I2cBus;
use crate::hardware::bus::pwm::PwmFiles;
use crate::hd44780::{Frame, Geometry};
use crate::ipc::{Folder, FolderSpec, Lease};

/// A GPIO chip or an I2C bus, as the thing that is locked and that has a folder.
pub struct DeviceNode {
    /// How the names of its files start, such as `gpiochip0`.
    pub name: String,
    /// What 0.1.0 called it, if that was something else.
    pub former_name: Option<&'static str>,
    /// The device node. Without one, only the folder is locked.
    pub path: Option<PathBuf>,
}

/// How the names of a display's files start.
pub struct DeviceNames {
    /// By its node, and its E line or its I2C address.
    pub display: String,
    /// By its node and its light, which two displays can share.
    pub light: String,
}

/// The devices of a real or a simulated machine.
///
/// Real hardware keeps its own state between calls. The methods with a default are for hardware
/// that does not, and keeps it in the display's folder instead.
pub trait Kernel {
    fn gpio_chips(&self) -> &dyn ChipSource;

    fn i2c_bus(&self, path: &Path) -> Result<I2cBus>;

    /// The I2C buses that a display could be wired to.
    fn i2c_buses(&self) -> Vec<PathBuf>;

    fn pwm_files(&self) -> Box<dyn PwmFiles>;

    /// The clock by which the module's waits are timed.
    fn clock(&self) -> Rc<dyn Clock>;

    /// Whether the machine is a Raspberry Pi, so that a message may name its header's pins.
    fn is_pi(&self) -> bool;

    /// The folder of the machine's device tree, if it has one.
    fn device_tree(&self) -> Option<PathBuf>;

    /// Describes the chip or the bus that was opened at `path`.
    fn node(&self, path: &Path) -> DeviceNode;

    /// Describes that node's folder. Ask each time, since udev can give the node to another group.
    fn folder_spec(&self, path: &Path) -> Result<FolderSpec>;

    /// Called once the lock is taken. Returns true if the module has only now got power.
    fn load_hardware(&self, _: &Folder, _: &DeviceNames) -> Result<bool> {
        Ok(false)
    }

    /// Called after the last pin has moved. It fails if the hardware was misused.
    fn save_hardware(&self, _: &Folder, _: &DeviceNames) -> Result<()> {
        Ok(())
    }

    /// A lease that tells other processes that this one keeps the backlight's line, if the chip cannot.
    fn lease_light(&self, _: &Rc<Folder>, _: &DeviceNames) -> Result<Option<Lease>> {
        Ok(None)
    }

    /// Called by the one process that reads some keys, before it claims them. It holds the lease of this name.
    fn connect_keys(&self, _: &Folder, _lease: &str) -> Result<()> {
        Ok(())
    }

    /// What the module shows, if that can be seen from here. `expected` names the glyphs' characters.
    fn glass(&self, _: &Geometry, _expected: &Frame) -> Option<Frame> {
        None
    }

    /// The simulator, for tests that inject faults.
    #[cfg(test)]
    fn simulator(&self) -> Option<&crate::hardware::sim::Simulator> {
        None
    }
}

/// The kernel that `config` is for. A simulated one has the hardware that `config` describes.
pub fn open(config: &Config) -> Result<Rc<dyn Kernel>> {
    Ok(if config.is_simulated {
        Rc::new(simulated::SimulatedKernel::new(config)?)
    } else {
        Rc::new(linux::Linux)
    })
}
