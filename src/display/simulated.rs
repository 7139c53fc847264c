//! The simulated board that a configuration describes.

use crate::bus::gpio::header;
use crate::config::{Config, LightDriver, Link};
use crate::sim::{Simulator, Speed};

/// The name that 0.1.0 gave to every simulated chip and bus.
pub const PLAIN_NODE: &str = "sim";

/// Nothing is wired to it yet. Of a model's light chips, it has the first.
pub fn board(config: &Config) -> anyhow::Result<Simulator> {
    let simulator = Simulator::new(speed(config));
    simulator.fit_controller(config.controller.kind.name)?;
    if let LightDriver::Chip { light_chips, .. } = &config.light {
        simulator.fit_light_chip(light_chips[0].chip.name, light_chips[0].address)?;
    }
    Ok(simulator)
}

/// As slow as the configuration allows, so that no wait is to spare; but no quicker than an HD44780U.
fn speed(config: &Config) -> Speed {
    let slowest = config.controller.kind.timing;
    let timing = if config.timing.busy_flag { slowest } else { config.timing };
    Speed {
        instruction_us: (timing.instruction.min(slowest.instruction).as_micros() as u64).max(37),
        clear_us: (timing.clear.min(slowest.clear).as_micros() as u64).max(1520),
    }
}

/// Tells simulated buses and chips apart. The usual ones have the plain name.
pub fn node(link: &Link) -> String {
    let node = match link {
        Link::I2c(i2c) => i2c.bus.to_str(),
        Link::Gpio(gpio) => gpio.chip.as_deref(),
    };
    match node.and_then(|node| node.rsplit('/').next()) {
        None | Some("i2c-1" | "gpiochip0") => PLAIN_NODE.to_owned(),
        Some(label) if header::is_pi(label) => PLAIN_NODE.to_owned(),
        Some(name) => {
            format!("sim@{}", name.chars().filter(char::is_ascii_alphanumeric).take(40).collect::<String>())
        }
    }
}
