//! The real kernel.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;

use super::{DeviceNode, Kernel};
use crate::hardware::bus::gpio::{ChipSource, SystemChips};
use crate::hardware::bus::i2c::{self, I2cBus};
use crate::hardware::bus::pwm::{PwmFiles, Sysfs};
use crate::hardware::bus::{Clock, SystemClock, access};
use crate::ipc::{Access, FolderSpec};

/// Where a device's folder may be, the best first. /dev/shm is last because logind may empty it
/// when a user logs out.
const FOLDER_PARENTS: [&str; 3] = ["/run/lcdctl", "/run/lock", "/dev/shm"];
const DEVICE_TREES: [&str; 2] = ["/sys/firmware/devicetree/base", "/proc/device-tree"];

/// This machine's devices.
pub struct Linux;

impl Kernel for Linux {
    fn gpio_chips(&self) -> &dyn ChipSource {
        &SystemChips
    }

    fn i2c_bus(&self, path: &Path) -> Result<I2cBus> {
        i2c::open_bus(path)
    }

    fn i2c_buses(&self) -> Vec<PathBuf> {
        i2c::scan::outside_buses()
    }

    fn pwm_files(&self) -> Box<dyn PwmFiles> {
        Box::new(Sysfs)
    }

    fn clock(&self) -> Rc<dyn Clock> {
        Rc::new(SystemClock::default())
    }

    fn is_pi(&self) -> bool {
        crate::hardware::bus::machine::is_pi()
    }

    fn device_tree(&self) -> Option<PathBuf> {
        DEVICE_TREES.into_iter().map(PathBuf::from).find(|root| root.is_dir())
    }

    fn node(&self, path: &Path) -> DeviceNode {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        DeviceNode { name, former_name: None, path: Some(path.to_owned()) }
    }

    fn folder_spec(&self, path: &Path) -> Result<FolderSpec> {
        let status = path.metadata().map_err(|reason| access::cannot_open(path, &reason))?;
        let access = Access { uid: status.uid(), gid: status.gid(), mode: status.mode() };
        Ok(FolderSpec {
            name: format!("lcdctl-{}", self.node(path).name),
            parents: FOLDER_PARENTS.map(PathBuf::from).into(),
            access,
            needs_a_copy: access.is_for_root_alone(),
        })
    }
}
