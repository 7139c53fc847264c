//! What kind of machine this is, so that a cure fits it.

use std::path::Path;

use super::gpio::owner::boot_file;

/// The cure for a missing device node, if this process is in a container. `node` is the one to suggest.
pub fn container_cure(node: &str) -> Option<String> {
    let has_a_marker = ["/.dockerenv", "/run/.containerenv", "/run/systemd/container"]
        .iter()
        .any(|path| Path::new(path).exists());
    if !has_a_marker && std::env::var_os("container").is_none() {
        return None;
    }
    Some(format!(
        "this is a container: start it with `--device {node}`, and with `-v /run/lcdctl:/run/lcdctl` so that it \
         shares the screen with the host"
    ))
}

/// The cure for a machine that lacks the I2C bus `node`.
pub fn missing_i2c_cure(node: &str) -> String {
    let compatible = std::fs::read("/proc/device-tree/compatible").unwrap_or_default();
    let is_another_board =
        !compatible.is_empty() && !String::from_utf8_lossy(&compatible).contains("raspberrypi");
    container_cure(node).unwrap_or_else(|| {
        if is_another_board {
            return "turn I2C on with the board's device tree overlay, and run `sudo modprobe i2c-dev`"
                .to_owned();
        }
        format!(
            "turn I2C on: on a Pi, run `sudo raspi-config nonint do_i2c 0`; without raspi-config, add \
             `dtparam=i2c_arm=on` to {}, reboot, and run `sudo modprobe i2c-dev`",
            boot_file()
        )
    })
}
