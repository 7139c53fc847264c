//! Settling a display's GPIO lines.

use anyhow::Result;

use super::draft::{Connection, Draft};
use super::prompt::Prompt;
use crate::bus::gpio::header;
use crate::bus::{Pins, Role};
use crate::config::Model;
use crate::display::Display;
use crate::error;
use crate::hd44780::Geometry;
use crate::kernel::Kernel;

/// The drafts for the README's wiring, or for the user's changes to it. It asks until no pin belongs to the
/// system.
pub fn drafts(
    model: Option<&'static Model>,
    size: Option<(usize, usize)>,
    simulated: bool,
    kernel: &dyn Kernel,
    prompt: &Prompt,
) -> Result<Vec<Draft>> {
    let chip = chip(kernel, prompt)?;
    let e2 = size.filter(|&(columns, rows)| Geometry::plain(columns, rows).controllers() == 2).map(|_| 22);
    let mut pins = Pins { e2, ..Pins::usual() };
    loop {
        let connection = Connection::Gpio { chip: chip.clone(), pins: pins.clone() };
        let draft = Draft { model, size, connection, settings: Vec::new() };
        prompt.say(&table(&pins, chip.is_none()))?;
        match check(&draft.with_size_or((16, 2)), simulated) {
            Err(fault) if prompt.assumes_yes => return Err(fault),
            Err(fault) => prompt.say(&format!(
                "{fault:#}\nMove those wires, and give their new numbers; or stop with Ctrl-C.\n{}",
                error::cure(&fault).unwrap_or_default()
            ))?,
            Ok(()) if prompt.agrees("Is it wired like this? A yes sends it a test pattern.", true)? => {
                let oled = Draft { settings: vec!["controller = \"ws0010\"".to_owned()], ..draft.clone() };
                return Ok(if model.is_some() { vec![draft] } else { vec![draft, oled] });
            }
            Ok(()) => {}
        }
        let change = |role: Role, pin: &mut u32| {
            let read = |answer: &str| {
                header::number_in(answer)
                    .or(answer.parse().ok())
                    .ok_or("Give a GPIO number, not a position on the header.".to_owned())
            };
            prompt.ask(&format!("GPIO for {role}?"), &pin.to_string(), read).map(|gpio| *pin = gpio)
        };
        change(Role::Rs, &mut pins.rs)?;
        change(Role::E, &mut pins.e)?;
        pins.e2.iter_mut().try_for_each(|pin| change(Role::E2, pin))?;
        (4..).zip(&mut pins.data).try_for_each(|(n, pin)| change(Role::Data(n), pin))?;
    }
}

/// The chip's name for the file; `None` is the Pi's header. The user is asked only if there is no header.
fn chip(kernel: &dyn Kernel, prompt: &Prompt) -> Result<Option<String>> {
    let find_chip = |name: Option<&str>| kernel.gpio_chip(name, Vec::new());
    let Err(fault) = find_chip(None) else { return Ok(None) };
    let chips = crate::bus::access::nodes("gpiochip");
    let (Some(first), false) = (chips.first(), prompt.assumes_yes) else { return Err(fault) };
    prompt.say(&error::describe(&fault))?;
    let read = |answer: &str| {
        find_chip(Some(answer)).map(|_| Some(answer.to_owned())).map_err(|fault| error::describe(&fault))
    };
    prompt.ask("Which GPIO chip?", &first.to_string_lossy(), read)
}

fn table(pins: &Pins<u32>, is_pi: bool) -> String {
    let line = |(role, &gpio): (Role, &u32)| {
        let position = if is_pi { header::position_of(gpio) } else { None };
        let position = position.map(|position| format!(", header pin {position}"));
        format!("  {:<4} GPIO{gpio}{}\n", role.to_string(), position.unwrap_or_default())
    };
    format!(
        "The wiring:\n{}  R/W  ground, so that the module's 5 V cannot reach the Pi",
        pins.wired().map(line).collect::<String>()
    )
}

/// Fails if the draft's pins must not be driven. It claims none.
fn check(draft: &Draft, simulated: bool) -> Result<()> {
    let display = Display::new(draft.config("the new file", simulated)?);
    let (device, conflicts) = (display.device()?, display.conflicts());
    if let Some(first) = conflicts.first() {
        let causes: Vec<&str> = conflicts.iter().map(|conflict| conflict.cause.as_str()).collect();
        return Err(error::usage(causes.join("\n"), &first.cure));
    }
    device.link.check()
}
