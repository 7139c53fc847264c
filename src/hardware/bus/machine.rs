//! What kind of machine this is, so that a cure fits it.

use std::path::Path;

use super::access::hidden_node_cure;
use super::gpio::owner::boot_file;
use super::gpio::{ChipSource, SystemChips};

/// Whether this is a Raspberry Pi, by its device tree or by its GPIO chip.
pub fn is_pi() -> bool {
    let compatible = std::fs::read("/proc/device-tree/compatible").unwrap_or_default();
    String::from_utf8_lossy(&compatible).contains("raspberrypi") || SystemChips.open(None).is_ok()
}

/// The cure for a machine that lacks the I2C bus `node`.
pub fn missing_i2c_cure(node: &str) -> String {
    hidden_node_cure(Path::new(node)).unwrap_or_else(|| {
        if !is_pi() {
            return "turn I2C on as the board's maker says, or plug in the adapter, and run `sudo modprobe i2c-dev`"
                .to_owned();
        }
        format!(
            "to turn I2C on, run `sudo raspi-config nonint do_i2c 0`; without raspi-config, add \
             `dtparam=i2c_arm=on` to {}, reboot, and run `sudo modprobe i2c-dev`",
            boot_file()
        )
    })
}
