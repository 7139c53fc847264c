//! The kernel behind a display: Linux, or the simulator. This is the one place that chooses.

mod kind;
mod linux;
mod simulated;

use std::rc::Rc;

use anyhow::Result;

pub use self::kind::{DeviceNames, Kernel, Node};
use crate::config::Config;

/// The kernel that `config` is for. A simulated one has the hardware that `config` describes.
pub fn open(config: &Config) -> Result<Rc<dyn Kernel>> {
    Ok(if config.is_simulated {
        Rc::new(simulated::SimulatedKernel::new(config)?)
    } else {
        Rc::new(linux::Linux)
    })
}
