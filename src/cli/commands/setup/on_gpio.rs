//! Settling a display's GPIO lines.

use anyhow::Result;

use super::prompt::Prompt;
use super::proposal::{Connection, Proposal};
use crate::config::{Config, LineName, LinkConfig, Model};
use crate::display::Display;
use crate::display::kernel::Kernel;
use crate::error;
use crate::hardware::bus::gpio::{Chip, Numbering, header};
use crate::hardware::bus::{Pins, Role};
use crate::hd44780::Geometry;

/// The proposals for the `former` file's wiring or the usual one, or for the user's changes to it. It asks until no pin
/// belongs to the system.
pub fn proposals(
    model: Option<&'static Model>,
    size: Option<(usize, usize)>,
    former: Option<&Config>,
    simulated: bool,
    kernel: &dyn Kernel,
    prompt: &Prompt,
) -> Result<Vec<Proposal>> {
    let has_two_controllers =
        size.is_some_and(|(columns, rows)| Geometry::plain(columns, rows).controllers() == 2);
    let e2 = if has_two_controllers { Some(22) } else { None };
    let mut pins = Pins { e2, ..Pins::usual() }.map(|&gpio| LineName::Offset(gpio));
    let mut numbering = Numbering::Gpio;
    let chip = match former.map(|former| &former.link) {
        Some(LinkConfig::Gpio(old)) if !old.is_default => {
            let old_pins = old.lines.map(|line| line.value.clone());
            let e2 = pins.e2.map(|usual| old_pins.e2.clone().unwrap_or(usual));
            pins = Pins { e2, ..old_pins };
            numbering = old.numbering.unwrap_or_default();
            old.chip.clone()
        }
        _ => {
            let chip = chip(kernel, prompt)?;
            // The usual numbers mean nothing on another board, so they are not offered there.
            if chip.is_some() {
                prompt.say(
                    "Give each line as an offset on that chip, as CHIP:OFFSET such as gpiochip1:14, or by its name.",
                )?;
                ask_for_lines(&mut pins, None, false, prompt)?;
            }
            chip
        }
    };
    let has_a_pi_number = pins.wired().any(|(_, line)| line.pi_gpio(None).is_some());
    let is_header = |opened: Box<dyn Chip>| header::is_pi(&opened.info().label);
    let is_pi = has_a_pi_number && kernel.gpio_chips().open(chip.as_deref()).is_ok_and(is_header);
    loop {
        let connection = connection(chip.as_deref(), &pins, is_pi, numbering, kernel);
        let proposal = Proposal { model, size, connection, settings: Vec::new() };
        prompt.say(&table(&pins, is_pi))?;
        match check(&proposal.with_size_or((16, 2)), simulated) {
            Err(fault) if prompt.assumes_yes => return Err(fault),
            Err(fault) => prompt.say(&format!(
                "{}\nCorrect the lines or move their wires, and give them again; or stop with Ctrl-C.",
                error::describe(&fault)
            ))?,
            Ok(()) if prompt.agrees("Is it wired like this? A yes sends it a test pattern.", true)? => {
                if model.is_some() || prompt.assumes_yes {
                    return Ok(vec![proposal]);
                }
                return Ok([None, Some("ws0010")]
                    .map(|controller| proposal.with("controller", controller))
                    .into());
            }
            Ok(()) => {}
        }
        if is_pi {
            numbering = ask_for_numbering(numbering, prompt)?;
            pins = pins.map(|line| {
                line.pi_gpio(None).map_or(line.clone(), |gpio| LineName::of_gpio(gpio, numbering))
            });
        }
        ask_for_lines(&mut pins, is_pi.then_some(numbering), true, prompt)?;
    }
}

/// Asks which numbers the user has. The `usual` ones are listed first.
fn ask_for_numbering(usual: Numbering, prompt: &Prompt) -> Result<Numbering> {
    let mut choices = [
        (Numbering::Gpio, "GPIO numbers, also called BCM"),
        (Numbering::Board, "Positions on the header, from 1 to 40, also called BOARD"),
        (Numbering::WiringPi, "wiringPi's numbers"),
    ];
    choices.sort_by_key(|&(numbering, _)| numbering != usual);
    Ok(choices[prompt.choose("Which numbers do you have for the pins?", &choices.map(|(_, name)| name))?].0)
}

/// The wiring as the file will give it. A file that has `chip` finds names only there. So if a name is on another
/// chip, `chip` is left out, and each offset gets it instead.
fn connection(
    chip: Option<&str>,
    pins: &Pins<LineName>,
    is_pi: bool,
    numbering: Numbering,
    kernel: &dyn Kernel,
) -> Connection {
    let is_elsewhere = |line: &LineName| {
        let LineName::Name(name) = line else { return false };
        kernel.gpio_chips().open(chip).is_ok_and(|opened| opened.offset_of(name).is_none())
    };
    match chip {
        Some(chip) if pins.wired().any(|(_, line)| is_elsewhere(line)) => {
            let in_full = |line: &LineName| match line {
                LineName::Offset(offset) => LineName::OnChip(chip.to_owned(), *offset),
                _ => line.clone(),
            };
            Connection::Gpio { chip: None, pins: pins.map(in_full).into(), is_pi, numbering }
        }
        _ => Connection::Gpio { chip: chip.map(str::to_owned), pins: pins.clone().into(), is_pi, numbering },
    }
}

/// Reads one answer. `numbering` is `None` on a board that is no Pi.
fn parse_line(answer: &str, numbering: Option<Numbering>) -> Result<LineName, String> {
    match (numbering, header::number_in(answer), LineName::parse(answer.trim_matches('"'))) {
        (Some(numbering), Some(gpio), _) => Ok(LineName::of_gpio(gpio, numbering)),
        (Some(numbering), _, LineName::Offset(number)) => {
            numbering.gpio(number).map(|gpio| LineName::of_gpio(gpio, numbering))
        }
        (Some(_), _, LineName::Name(_)) => Err("Give a number.".to_owned()),
        _ if answer.is_empty() => {
            Err("Give an offset, CHIP:OFFSET, or a name that `gpioinfo` lists.".to_owned())
        }
        (.., line) => Ok(line),
    }
}

/// Asks for each line. With `keeps`, a bare Enter leaves it as it is.
fn ask_for_lines(
    pins: &mut Pins<LineName>,
    numbering: Option<Numbering>,
    keeps: bool,
    prompt: &Prompt,
) -> Result<()> {
    let kind = match numbering.unwrap_or_default() {
        Numbering::Gpio => "GPIO",
        Numbering::Board => "Header pin",
        Numbering::WiringPi => "wiringPi number",
    };
    let mut answers = Vec::new();
    for (role, pin) in pins.wired() {
        let usual = if keeps { pin.as_toml() } else { String::new() };
        let answer =
            prompt.ask(&format!("{kind} for {role}?"), &usual, |answer| parse_line(answer, numbering))?;
        answers.push(answer);
    }
    let mut answers = answers.into_iter();
    *pins = pins.map(|pin| answers.next().unwrap_or_else(|| pin.clone()));
    Ok(())
}

/// The chip's name for the file; `None` is the Pi's header. The user is asked only if there is no header.
fn chip(kernel: &dyn Kernel, prompt: &Prompt) -> Result<Option<String>> {
    let find_chip = |name: Option<&str>| kernel.gpio_chips().open(name);
    let Err(fault) = find_chip(None) else { return Ok(None) };
    let chips = crate::hardware::bus::access::nodes("gpiochip");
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
    let mut table = format!("The wiring:\n{}", pins.wired().map(line).collect::<String>());
    if pins.rw.is_none() {
        table += "  R/W  ground, so that the module's 5 V cannot reach the GPIO lines";
    }
    table.trim_end().to_owned()
}

/// Fails if the proposal's pins must not be driven. It claims none.
fn check(proposal: &Proposal, simulated: bool) -> Result<()> {
    let display = Display::new(proposal.config("the new file", simulated)?);
    let device = display.device()?;
    let conflicts = display.conflicts();
    if let Some(first) = conflicts.first() {
        let causes: Vec<&str> = conflicts.iter().map(|conflict| conflict.cause.as_str()).collect();
        return Err(error::usage(causes.join("\n"), &first.cure));
    }
    device.link.check()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_on_another_chip_than_the_chosen_one_is_found() {
        let machine = "[display]\ncolumns = 16\nrows = 2\n[gpio]\nrs = 'P8_11'\ne = 'bank:8'\n\
                       data = ['bank:25', 'bank:24', 'bank:23', 'bank:18']";
        let kernel = crate::display::kernel::open(&Config::parse("test", machine, true).unwrap()).unwrap();
        let pins = Pins { rs: LineName::parse("P8_11"), ..Pins::usual().map(|&line| LineName::Offset(line)) };
        let connection = connection(Some("bank"), &pins, false, Numbering::Gpio, kernel.as_ref());
        let text = Proposal { model: None, size: Some((16, 2)), connection, settings: Vec::new() }
            .applied_to("", None)
            .unwrap();
        assert!(
            text.contains("[gpio]\nrs = \"P8_11\"\ne = \"bank:8\"\n") && !text.contains("header"),
            "{text}"
        );
    }
}
