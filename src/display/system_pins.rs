//! Configured pins that another of a Pi's interfaces is using.

use std::cell::OnceCell;

use tracing::warn;

use super::Display;
use crate::config::path_variable;
use crate::display::kernel;
use crate::hardware::bus::gpio::conflict::{self, Conflict, NamedPin};
use crate::hardware::bus::gpio::{NumberingDoubt, device_tree};

impl Display {
    /// Warns of each pin that is probably not the one that was meant, or that the system is using. It does so
    /// only once, since a service that keeps trying a missing display starts cold each time.
    pub(super) fn warn_of_pins(&mut self) {
        if self.has_warned_of_pins {
            return;
        }
        self.has_warned_of_pins = true;
        self.warn_of_pins_with(self.numbering_doubt().filter(|doubt| doubt.is_likely));
    }

    /// Gives the same warnings, and also one for the slightest doubt, as a person who asks for a check wants.
    pub fn warn_of_every_doubtful_pin(&self) {
        self.warn_of_pins_with(self.numbering_doubt());
    }

    fn numbering_doubt(&self) -> Option<NumberingDoubt> {
        let doubt = self.config.numbering_doubt()?;
        if self.header_pins().is_empty() { None } else { Some(doubt) }
    }

    fn warn_of_pins_with(&self, doubt: Option<NumberingDoubt>) {
        if let Some(doubt) = doubt {
            warn!("{}\nhelp: {}", doubt.cause, doubt.cure);
        }
        for conflict in self.conflicts() {
            warn!("{conflict}");
        }
    }

    /// The configured pins that the device tree gives to something else. Reading the tree takes a while.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let pins = self.header_pins();
        let machines = || kernel::open(&self.config).ok()?.device_tree();
        match path_variable("LCDCTL_DEVICE_TREE").or_else(machines) {
            Some(root) if !pins.is_empty() => {
                let header = OnceCell::new();
                let is_held = |gpio: u32| {
                    let header =
                        header.get_or_init(|| self.device().ok()?.kernel.gpio_chips().open(None).ok());
                    header
                        .as_ref()
                        .is_some_and(|chip| chip.line(gpio).is_ok_and(|line| line.holder.is_some()))
                };
                conflict::conflicts(&pins, &device_tree::owners(&root), &is_held, &self.config.file)
            }
            _ => Vec::new(),
        }
    }

    /// The header pins of the display and its keys. If this user cannot open the device, they are
    /// the file's own numbers.
    fn header_pins(&self) -> Vec<NamedPin> {
        let Ok(device) = self.device() else { return self.config.header_pins() };
        let mut pins = device.link.header_pins();
        for source in self.config.keys.sources() {
            if let Ok(Some(lines)) = self.key_lines(source) {
                pins.extend(lines.header_pins());
            }
        }
        pins
    }
}
