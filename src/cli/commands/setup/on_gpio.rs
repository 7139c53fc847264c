//! Settling a display's GPIO lines.

use anyhow::Result;

use super::draft::{Connection, Draft};
use super::prompt::Prompt;
use crate::bus::gpio::header;
use crate::bus::{Pins, Role};
use crate::config::{Config, LineName, LinkConfig, Model};
use crate::display::Display;
use crate::error;
use crate::hd44780::Geometry;
use crate::kernel::Kernel;

/// The drafts for the `former` file's wiring or the README's, or for the user's changes to it. It asks until no pin
/// belongs to the system.
pub fn drafts(
    model: Option<&'static Model>,
    size: Option<(usize, usize)>,
    former: Option<&Config>,
    simulated: bool,
    kernel: &dyn Kernel,
    prompt: &Prompt,
) -> Result<Vec<Draft>> {
    let has_two_controllers =
        size.is_some_and(|(columns, rows)| Geometry::plain(columns, rows).controllers() == 2);
    let e2 = if has_two_controllers { Some(22) } else { None };
    let mut pins = Pins { e2, ..Pins::usual() }.map(|&gpio| LineName::Offset(gpio));
    let chip = match former.map(|former| &former.link) {
        Some(LinkConfig::Gpio(old)) if !old.is_default && old.lines.data.len() == pins.data.len() => {
            let old_pins = old.lines.map(|line| line.value.clone());
            pins = Pins {
                rs: old_pins.rs,
                e: old_pins.e,
                e2: pins.e2.map(|usual| old_pins.e2.unwrap_or(usual)),
                data: old_pins.data,
                ..pins
            };
            old.chip.clone()
        }
        _ => {
            let chip = chip(kernel, prompt)?;
            // The README's numbers mean nothing on another board, so they are not offered there.
            if chip.is_some() {
                prompt.say(
                    "Give each line as an offset on that chip, or as CHIP:OFFSET, such as gpiochip1:14.",
                )?;
                ask_for_lines(&mut pins, false, false, prompt)?;
            }
            chip
        }
    };
    let is_pi = chip.is_none() && kernel.gpio_chips().open(None).is_ok();
    loop {
        let connection = Connection::Gpio { chip: chip.clone(), pins: pins.clone().into() };
        let draft = Draft { model, size, connection, settings: Vec::new() };
        prompt.say(&table(&pins, is_pi))?;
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
        ask_for_lines(&mut pins, is_pi, true, prompt)?;
    }
}

/// Asks for each line. With `keeps`, a bare Enter leaves it as it is.
fn ask_for_lines(pins: &mut Pins<LineName>, is_pi: bool, keeps: bool, prompt: &Prompt) -> Result<()> {
    let change = |role: Role, pin: &mut LineName| {
        let read = |answer: &str| match (header::number_in(answer), LineName::parse(answer.trim_matches('"')))
        {
            (Some(gpio), _) if is_pi => Ok(LineName::Offset(gpio)),
            (_, LineName::Name(_)) if is_pi => {
                Err("Give a GPIO number, not a position on the header.".to_owned())
            }
            _ if answer.is_empty() => {
                Err("Give an offset, CHIP:OFFSET, or a name that `gpioinfo` lists.".to_owned())
            }
            (_, line) => Ok(line),
        };
        let usual = if keeps { pin.to_string() } else { String::new() };
        prompt.ask(&format!("GPIO for {role}?"), &usual, read).map(|line| *pin = line)
    };
    change(Role::Rs, &mut pins.rs)?;
    change(Role::E, &mut pins.e)?;
    if let Some(e2) = &mut pins.e2 {
        change(Role::E2, e2)?;
    }
    (4..).zip(&mut pins.data).try_for_each(|(n, pin)| change(Role::Data(n), pin))
}

/// The chip's name for the file; `None` is the Pi's header. The user is asked only if there is no header.
fn chip(kernel: &dyn Kernel, prompt: &Prompt) -> Result<Option<String>> {
    let find_chip = |name: Option<&str>| kernel.gpio_chips().open(name);
    let Err(fault) = find_chip(None) else { return Ok(None) };
    let chips = crate::bus::access::nodes("gpiochip");
    if chips.is_empty() || prompt.assumes_yes {
        return Err(fault);
    }
    prompt.say(&error::describe(&fault))?;
    let read = |answer: &str| {
        find_chip(Some(answer)).map(|_| Some(answer.to_owned())).map_err(|fault| error::describe(&fault))
    };
    prompt.ask("Which GPIO chip?", &chips[0].to_string_lossy(), read)
}

fn table(pins: &Pins<LineName>, is_pi: bool) -> String {
    let line = |(role, line): (Role, &LineName)| match line.pi_gpio(None) {
        Some(gpio) if is_pi => {
            let position = header::position_of(gpio).map(|position| format!(", header pin {position}"));
            format!("  {:<4} GPIO{gpio}{}\n", role.to_string(), position.unwrap_or_default())
        }
        _ => format!("  {:<4} line {line}\n", role.to_string()),
    };
    format!(
        "The wiring:\n{}  R/W  ground, so that the module's 5 V cannot reach the GPIO lines",
        pins.wired().map(line).collect::<String>()
    )
}

/// Fails if the draft's pins must not be driven. It claims none.
fn check(draft: &Draft, simulated: bool) -> Result<()> {
    let display = Display::new(draft.config("the new file", simulated)?);
    let device = display.device()?;
    let conflicts = display.conflicts();
    if let Some(first) = conflicts.first() {
        let causes: Vec<&str> = conflicts.iter().map(|conflict| conflict.cause.as_str()).collect();
        return Err(error::usage(causes.join("\n"), &first.cure));
    }
    device.link.check()
}
