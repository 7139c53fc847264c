//! What every kind of wiring can do.

use std::hash::DefaultHasher;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use super::Report;
use crate::bus::gpio::conflict::NamedPin;
use crate::bus::i2c::I2cBus;
use crate::bus::{Claimed, Clock};
use crate::buttons::{ButtonSource, RunLocked};
use crate::config::Config;
use crate::kernel::Kernel;
use crate::light::Light;
use crate::screen::LightOutput;

/// An opened wiring. Only [`Link::claim`] and the light move a pin.
pub trait Link {
    /// The GPIO chip or I2C bus whose folder remembers the screen.
    fn node(&self) -> &Path;

    /// Every chip or bus that it uses, all of which are locked for an update. Their order is the same for every
    /// display, so that two which start together do not keep turning each other away.
    fn nodes_to_lock(&self) -> Vec<&Path> {
        vec![self.node()]
    }

    /// What tells this display from others on the node, such as `e8` or `0x27`.
    fn name(&self) -> String;

    /// What tells its light from others on the node.
    fn light_name(&self) -> String {
        self.name()
    }

    /// Adds all of the wiring that decides what the module holds to `hasher`.
    fn hash_set_up(&self, hasher: &mut DefaultHasher);

    /// Takes the module's bus. A backpack sets its lights with every byte, so it needs `light` from
    /// the start; and it waits for `power_on` if it finds that the module has lost power.
    fn claim<'a>(
        &'a self,
        clock: &'a dyn Clock,
        light: LightOutput,
        power_on: Duration,
    ) -> Result<Claimed<'a>>;

    /// The light that is wired along with the module, if there is one.
    fn light(&self) -> Option<Box<dyn Light>>;

    /// Opens the keys that are on the display's own board, if it has any.
    fn claim_keys(&self, _: RunLocked) -> Result<Option<Box<dyn ButtonSource>>> {
        Ok(None)
    }

    /// The I2C bus that it is on, if any.
    fn i2c_bus(&self) -> Option<&I2cBus> {
        None
    }

    /// The chip and the offset of each GPIO line that it uses.
    fn lines(&self) -> Vec<(PathBuf, u32)> {
        Vec::new()
    }

    /// The pins of a Pi's header that it claims as GPIO lines.
    fn header_pins(&self) -> Vec<NamedPin> {
        Vec::new()
    }

    /// Fails if something else holds its lines, or if nothing answers at its address.
    fn check(&self) -> Result<()>;

    /// Adds to `report` what can be found without moving a pin. Returns whether it is safe to go on and move them.
    fn diagnose(
        &self,
        config: &Config,
        kernel: &dyn Kernel,
        has_conflicts: bool,
        report: &mut Report,
    ) -> bool;

    /// Adds to `report` what shows only after the module has been driven.
    fn diagnose_after_use(&self, _: &mut Report) {}
}
