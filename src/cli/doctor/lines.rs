//! The device and its lines, as far as they can be checked without moving a pin.

use super::Report;
use crate::bus::gpio::{self, header};
use crate::bus::{Pins, Role, i2c};

/// Returns whether the lines can be claimed.
pub fn examine_gpio(wiring: &gpio::Wiring, reads: bool, report: &mut Report) -> bool {
    let info = wiring.chip.info();
    report.ok(
        "device",
        format!("{} ({}, {} lines) can be opened", info.path.display(), info.label, info.lines),
    );
    report.ok("interface", info.interface);
    let is_pi = header::is_pi(&info.label);
    let position =
        |gpio: u32| header::position_of(gpio).filter(|_| is_pi).map_or("-".to_owned(), |pin| pin.to_string());
    report.wiring =
        table(&wiring.pins, ["GPIO", "Pi header pin"], |&gpio| [wiring.line_name(gpio), position(gpio)]);
    if is_pi {
        check_numbering(&wiring.pins, report);
    }
    if reads {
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

/// Returns whether the backpack answers.
pub fn examine_i2c(wiring: &i2c::Wiring, report: &mut Report) -> bool {
    report.ok(
        "device",
        format!("{} can be opened; waits are padded for {} kHz", wiring.path.display(), wiring.khz),
    );
    report.wiring =
        table(&wiring.backpack.pins, ["Expander pin", ""], |bit| [format!("P{bit}"), String::new()]);
    report.wiring += "On a Pi's bus 1, SDA is GPIO2 (header pin 3) and SCL is GPIO3 (header pin 5).\n";
    let answer = wiring.adapter.read(wiring.address).map_err(|reason| wiring.failure(&reason));
    report
        .check("backpack", answer)
        .inspect(|_| report.ok("backpack", format!("{:#04X} answers", wiring.address)))
        .is_some()
}

/// Header positions are suspected when every number is one that carries a GPIO, which chance seldom gives.
fn check_numbering(pins: &Pins<u32>, report: &mut Report) {
    let translated: Option<Vec<String>> = pins
        .wired()
        .map(|(role, &position)| Some(format!("{role} = {}", header::gpio_at(position)?)))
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
    let line = |pin: &str, name: &str, [first, second]: [&str; 2]| {
        format!("{pin:<9}{name:<11}{first:<14}{second}").trim_end().to_owned() + "\n"
    };
    let mut table = format!("\n{}", line("LCD pin", "Name", headings));
    for (role, pin) in pins.wired() {
        let [first, second] = host_side(pin);
        table += &line(&connector_pin(role, pins.e2.is_some()), &role.to_string(), [&first, &second]);
    }
    if pins.rw.is_none() {
        table += &line(&connector_pin(Role::Rw, pins.e2.is_some()), "R/W", ["ground", ""]);
    }
    table
}

/// The usual 16-pin connector. Modules with two controllers have 18 pins, in no one order.
fn connector_pin(role: Role, has_two_controllers: bool) -> String {
    match role {
        _ if has_two_controllers => "-".to_owned(),
        Role::Rs => "4".to_owned(),
        Role::Rw => "5".to_owned(),
        Role::E | Role::E2 => "6".to_owned(),
        Role::Data(n) => (7 + n).to_string(),
        Role::Backlight => "16".to_owned(),
    }
}
