//! Configured pins that another of a Pi's interfaces is using.

use std::path::PathBuf;

use super::{Device, Wiring, button_lines};
use crate::bus::gpio::conflict::{self, Conflict, NamedPin};
use crate::bus::gpio::{device_tree, header};
use crate::config::{Config, Link, path_variable};

/// It reads the whole device tree, which takes a while. Without the `device`, which this user may
/// not be able to open, it goes by the file's own numbers.
pub fn conflicts(config: &Config, device: Option<&Device>, is_simulated: bool) -> Vec<Conflict> {
    let mut pins = header_pins(config, device);
    let buttons = device.and_then(|device| button_lines(config, device).ok()?);
    if let Some((_, lines)) = buttons.filter(|(chip, _)| header::is_pi(&chip.info().label)) {
        let named = |(key, &gpio): (&str, &u32)| NamedPin {
            gpio,
            role: format!("the {key} button"),
            key: format!("buttons.{key}"),
        };
        pins.extend(lines.named().map(named));
    }
    // A simulated module takes no pin of this machine's, so it has only a tree that it is given.
    let machines =
        || device_tree::ROOTS.into_iter().map(PathBuf::from).find(|root| !is_simulated && root.is_dir());
    match path_variable("LCDCTL_DEVICE_TREE").or_else(machines) {
        Some(root) if !pins.is_empty() => {
            conflict::conflicts(&pins, &device_tree::owners(&root), &config.file)
        }
        _ => Vec::new(),
    }
}

fn header_pins(config: &Config, device: Option<&Device>) -> Vec<NamedPin> {
    match (&config.link, device.map(|device| &device.wiring)) {
        (Link::Gpio(link), _) if link.is_default => Vec::new(),
        (_, Some(Wiring::Gpio(gpio))) if gpio.is_pi() => gpio.pins.named(),
        (Link::Gpio(link), None) => link.header_pins().map(|pins| pins.named()).unwrap_or_default(),
        _ => Vec::new(),
    }
}
