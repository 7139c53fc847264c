//! The device and its lines, as far as they can be checked without moving a pin.

use super::Report;
use crate::bus::gpio::conflict::Conflict;
use crate::bus::gpio::{self, header};
use crate::bus::{Pins, Role, i2c};
use crate::cli::output;
use crate::config::{Config, Link};

/// Returns whether the lines can be claimed without harm.
pub fn examine_gpio(
    wiring: &gpio::GpioWiring,
    conflicts: &[Conflict],
    config: &Config,
    report: &mut Report,
) -> bool {
    let info = wiring.chip.info();
    report.ok(
        "device",
        format!("{} ({}, {} lines) can be opened", info.path.display(), info.label, info.lines),
    );
    report.ok("interface", info.interface);
    let is_pi = wiring.is_pi();
    let position =
        |gpio: u32| header::position_of(gpio).filter(|_| is_pi).map_or("-".to_owned(), |pin| pin.to_string());
    let mut pins = wiring.pins.clone();
    if matches!(&config.link, Link::Gpio(link) if link.is_default) {
        pins.backlight = None;
    }
    report.wiring = table(&pins, ["GPIO", "Pi header pin"], |&gpio| [wiring.line_name(gpio), position(gpio)]);
    if pins.backlight.is_some() {
        report.wiring += "The backlight's GPIO goes to a transistor's base or gate. Wired straight to the module, it would be overloaded.\n";
    }
    if is_pi {
        check_numbering(&wiring.pins, report);
    }
    if config.read {
        report.warn(
            "reading",
            "`read = true` lets the module drive the data lines",
            "run it at 3.3 V or behind a level shifter: 5 V harms a Pi",
        );
    }
    if let Some(fault) = wiring.lines_in_use() {
        report.fail("lines", &fault);
        return false;
    }
    if !conflicts.is_empty() {
        report.skip("module", "testing it would take those pins away");
        return false;
    }
    report.ok(
        "lines",
        if wiring.backlight_is_held() {
            "`lcdctl hold` keeps the backlight, and the rest are free"
        } else {
            "all are free"
        },
    );
    true
}

/// Returns whether the backpack or the controller answers.
pub fn examine_i2c(chip: &i2c::Target, backpack: Option<&i2c::Backpack>, report: &mut Report) -> bool {
    report.ok(
        "device",
        format!("{} can be opened; waits are padded for {} kHz", chip.path.display(), chip.khz),
    );
    if let Some(backpack) = backpack {
        let name = |bit: &u8| match backpack.expander.streams.len() {
            1 => format!("P{bit}"),
            _ => format!("{}{}", if *bit < 8 { 'A' } else { 'B' }, bit % 8),
        };
        report.wiring = table(&backpack.pins, ["Expander pin", ""], |bit| [name(bit), String::new()]);
        if let Some([red, green, blue]) = backpack.colours.map(|bits| bits.map(|bit| name(&bit))) {
            report.wiring +=
                &format!("The red light is on {red}, the green on {green} and the blue on {blue}.\n");
        }
    }
    report.wiring += "On a Pi's bus 1, SDA is GPIO2 (header pin 3) and SCL is GPIO3 (header pin 5).\n";
    let (topic, answer) = match backpack {
        Some(_) => ("backpack", chip.read().map(drop)),
        None => ("controller", i2c::direct::probe(chip)),
    };
    report
        .check(topic, answer)
        .inspect(|()| report.ok(topic, format!("{:#04X} answers", chip.address)))
        .is_some()
}

/// Header positions are suspected when every number is one that carries a GPIO, which chance seldom gives.
fn check_numbering(pins: &Pins<u32>, report: &mut Report) {
    let translated: Option<Vec<String>> = pins
        .wired()
        .map(|(role, &position)| match header::gpio_at(position)? {
            gpio if header::SERIAL_CONSOLE.contains(&gpio) => {
                Some(format!("{role} on another pin, as that one is the serial console's"))
            }
            gpio => Some(format!("{role} = {gpio}")),
        })
        .collect();
    let off_header = pins.wired().find(|&(_, &gpio)| header::position_of(gpio).is_none());
    match (translated, off_header) {
        (Some(gpios), _) => report.warn(
            "numbering",
            "every pin number could also be a position on the header; lcdctl takes GPIO numbers",
            format!(
                "compare the wires with the table below; if you counted header pins, write {}",
                gpios.join(", ")
            ),
        ),
        (None, Some((role, gpio))) => {
            report.warn(
                "numbering",
                format!("GPIO{gpio} ({role}) is not on the 40-pin header"),
                "use GPIO numbers from 0 to 27, not header positions",
            );
        }
        (None, None) => report.ok("numbering", "the pins look like GPIO numbers"),
    }
}

fn table<T>(pins: &Pins<T>, headings: [&str; 2], host_side: impl Fn(&T) -> [String; 2]) -> String {
    let has_two_controllers = pins.e2.is_some();
    let row = |role: Role, [first, second]: [String; 2]| {
        [connector_pin(role, has_two_controllers), role.to_string(), first, second]
    };
    let mut rows = vec![["LCD pin", "Name", headings[0], headings[1]].map(str::to_owned)];
    rows.extend(pins.wired().map(|(role, pin)| row(role, host_side(pin))));
    if pins.rw.is_none() {
        rows.push(row(Role::Rw, ["ground".to_owned(), String::new()]));
    }
    format!("\n{}", output::columns(&rows))
}

/// The usual 16-pin connector. Modules with two controllers have 18 pins, in no one order.
fn connector_pin(role: Role, has_two_controllers: bool) -> String {
    match role {
        Role::Backlight => "transistor".to_owned(),
        _ if has_two_controllers => "-".to_owned(),
        Role::Rs => "4".to_owned(),
        Role::Rw => "5".to_owned(),
        Role::E | Role::E2 => "6".to_owned(),
        Role::Data(n) => (7 + n).to_string(),
    }
}
