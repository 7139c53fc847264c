//! Finding a display on an I2C bus.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::prompt::Prompt;
use super::proposal::{Connection, Proposal};
use crate::config::{MODELS, Model};
use crate::display::kernel::Kernel;
use crate::error;
use crate::hardware::bus::i2c::scan::{self, Presence};
use crate::hardware::bus::i2c::{
    Adapter, Backpack, I2cBus, SAFE_KHZ, Target, USUAL_BUS, WRITE_ONLY_ADDRESS, cure_for_a_held_address,
    expander,
};
use crate::hardware::bus::machine::missing_i2c_cure;
use crate::hardware::light::FittedChip;

/// A chip that could be the display.
pub struct Candidate {
    /// The bus as the file will name it.
    pub path: PathBuf,
    bus: I2cBus,
    pub address: u8,
}

impl Candidate {
    fn name(&self) -> String {
        format!("{:#04X} on {}", self.address, self.path.display())
    }
}

/// What a look at the buses found.
pub struct Scan {
    pub found: Vec<Candidate>,
    /// The buses that the user has agreed to have searched.
    searched: Vec<String>,
    /// A kernel driver has an address at which the display could be.
    is_any_held: bool,
}

impl Scan {
    /// Why nothing was found on the machine's `buses`, and the cure. `is_named` says that the user has chosen those.
    pub fn failure(&self, buses: &[PathBuf], is_named: bool, is_pi: bool) -> (String, String) {
        if buses.is_empty() {
            return ("there is no I2C bus".to_owned(), missing_i2c_cure(USUAL_BUS));
        }
        if self.searched.is_empty() {
            return (
                "no I2C bus was searched".to_owned(),
                "run it again, and agree to the display's bus".to_owned(),
            );
        }
        if self.is_any_held {
            let cause = "a kernel driver has the only chip that could be a display";
            return (cause.to_owned(), cure_for_a_held_address());
        }
        let has_the_headers = buses.iter().any(|bus| bus == Path::new(USUAL_BUS));
        let cure = match (is_pi, is_named) {
            (true, _) if has_the_headers => {
                "check its power, and that SDA is on header pin 3 and SCL on pin 5".to_owned()
            }
            (_, true) => "check its power, SDA and SCL, and that this is its bus".to_owned(),
            (true, false) => {
                format!("the header's bus, {USUAL_BUS}, is off; {}", missing_i2c_cure(USUAL_BUS))
            }
            (false, false) => {
                "the header's bus may be off, as it is at first on many boards: turn it on as the board's \
                               maker says; if it is among these, check the display's power, SDA and SCL"
                    .to_owned()
            }
        };
        (format!("no display was found on {}", self.searched.join(", ")), cure)
    }
}

/// Looks for chips on `buses` that answer at the `named` address, or else at any that displays have.
pub fn scan(kernel: &dyn Kernel, buses: &[PathBuf], named: Option<u8>, prompt: &Prompt) -> Result<Scan> {
    let is_wanted =
        |address: &u8| named.map_or(scan::is_display_address(*address), |named| named == *address);
    let which =
        named.map_or("each address that displays have".to_owned(), |address| format!("{address:#04X}"));
    let mut found = Vec::new();
    let mut searched = Vec::new();
    let mut is_any_held = false;
    for path in buses {
        let bus = kernel.i2c_bus(path)?;
        let question = format!(
            "Look for a display on {}? This asks {which} to answer, and writes nothing.",
            path.display()
        );
        if !prompt.agrees(&question, true)? {
            continue;
        }
        searched.push(path.display().to_string());
        for address in (0..0x80).filter(is_wanted) {
            let candidate = Candidate { path: path.clone(), bus: bus.clone(), address };
            let name = candidate.name();
            match scan::probe(bus.adapter.as_ref(), address) {
                Presence::Present => found.push(candidate),
                Presence::Unknown if named.is_some() => found.push(candidate),
                Presence::Unknown if address == WRITE_ONLY_ADDRESS => {
                    prompt.say(&format!(
                        "{name} cannot be tried safely. For a Grove or a like module, add --model."
                    ))?;
                }
                Presence::HeldByADriver => {
                    prompt.say(&format!("{name} belongs to a kernel driver, and is left alone."))?;
                    is_any_held = true;
                }
                Presence::Absent | Presence::Unknown => {}
            }
        }
    }
    Ok(Scan { found, searched, is_any_held })
}

/// The one candidate that the user agrees to have written to.
pub fn choose(mut candidates: Vec<Candidate>, prompt: &Prompt) -> Result<Candidate> {
    let names: Vec<String> = candidates.iter().map(Candidate::name).collect();
    if names.len() > 1 && prompt.assumes_yes {
        let cause = format!("several chips could be the display: {}", names.join(", "));
        return Err(error::usage(cause, "choose one with --address, and --bus if need be"));
    }
    let index = if names.len() > 1 { prompt.choose("These could be the display:", &names)? } else { 0 };
    let question = format!(
        "{} answers. Send it a test pattern? Say no if it may be something else, such as a relay board.",
        names[index]
    );
    if prompt.agrees(&question, true)? { Ok(candidates.swap_remove(index)) } else { prompt.give_up() }
}

/// The boards that `candidate` could be, the likeliest first. What the options have fixed is not guessed.
/// `named_light` is the address that the former file gives for its light chip.
pub fn proposals(
    Candidate { path, bus, address }: Candidate,
    model: Option<&'static Model>,
    backpack: Option<&'static str>,
    named_light: Option<u8>,
    prompt: &Prompt,
) -> Result<Vec<Proposal>> {
    let proposal = |model: Option<&'static Model>, backpack: Option<&'static str>| {
        let light = match model {
            Some(model) => light_chip(model, named_light, bus.adapter.as_ref(), prompt)?,
            None => None,
        };
        let connection = Connection::I2c { bus: path.clone(), address, backpack, light };
        Ok(Proposal { model, size: None, connection, settings: Vec::new() })
    };
    if backpack.is_some() || model.is_some_and(|model| model.board.is_some()) {
        return Ok(vec![proposal(model, backpack)?]);
    }
    if address == WRITE_ONLY_ADDRESS && model.is_none() {
        // A backpack is read, which would hang the others, so that is never tried unasked.
        let products = write_only_products(bus.adapter.as_ref());
        let names: Vec<&str> =
            products.iter().map(|model| model.name).chain(["a backpack with a PCF8574A"]).collect();
        if let Some(&product) = products.get(prompt.choose("Several products have that address:", &names)?) {
            if prompt.assumes_yes {
                prompt
                    .say(&format!("The product is guessed to be {}; --model names another.", product.name))?;
            }
            return Ok(vec![proposal(Some(product), None)?]);
        }
    }
    let chip =
        Target { bus: bus.clone(), address, alternatives: Vec::new(), khz: SAFE_KHZ, file: String::new() };
    let mut expanders = vec![expander::identify(&chip).unwrap_or(expander::EXPANDERS[0])];
    // The others are tried too, if someone is there to look at the glass.
    if !prompt.assumes_yes {
        let found = expanders[0].name;
        expanders.extend(expander::at(address).filter(|other| other.name != found));
    }
    expanders.into_iter().flat_map(Backpack::names_with).map(|name| proposal(model, Some(name))).collect()
}

/// The light chip of `model`. One that cannot be identified needs a person's word, now or as the `named` address,
/// since it may be another board: one byte to a UPS HAT at DFRobot's address cuts the power.
fn light_chip(
    model: &Model,
    named: Option<u8>,
    adapter: &dyn Adapter,
    prompt: &Prompt,
) -> Result<Option<FittedChip>> {
    let chips = model.light_chips().iter().copied();
    if let Some(known) =
        chips.clone().find(|fitted| Some(fitted.address) == named || fitted.is_identified(adapter))
    {
        return Ok(Some(known));
    }
    for fitted in chips.filter(|fitted| fitted.chip.signature.is_empty()) {
        let address = format!("{:#04X}", fitted.address);
        let finding = match fitted.presence(adapter) {
            Presence::Present => format!("Something answers at {address}"),
            Presence::Unknown => format!("This adapter cannot tell whether something is at {address}"),
            Presence::Absent | Presence::HeldByADriver => continue,
        };
        prompt.say(&format!(
            "{finding}. It may be the module's light chip, or another board, such as a UPS HAT."
        ))?;
        if prompt.assumes_yes {
            prompt.say(&format!(
                "It is left alone. If it is the light, make [backlight] say `address = {address}`."
            ))?;
        } else if prompt
            .agrees("Is it the light? Say yes only if no other board of yours has that address.", false)?
        {
            return Ok(Some(fitted));
        }
    }
    Ok(None)
}

/// The products whose controller speaks I2C. Those whose light chip identifies itself come first.
fn write_only_products(adapter: &dyn Adapter) -> Vec<&'static Model> {
    let has_the_address =
        |model: &&Model| model.board.as_ref().is_some_and(|board| board.address == WRITE_ONLY_ADDRESS);
    let mut products: Vec<&Model> = MODELS.iter().filter(has_the_address).collect();
    products
        .sort_by_cached_key(|model| !model.light_chips().iter().any(|fitted| fitted.is_identified(adapter)));
    products
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_that_finds_nothing_names_its_buses_and_the_one_that_may_be_off() {
        for (buses, is_pi, cure) in [
            (["/dev/i2c-0", "/dev/i2c-6"], false, "the header's bus may be off"),
            (["/dev/i2c-13", "/dev/i2c-14"], true, "/dev/i2c-1, is off"),
            (["/dev/i2c-1", "/dev/i2c-13"], true, "header pin 3"),
        ] {
            let scan =
                Scan { found: Vec::new(), searched: buses.map(String::from).into(), is_any_held: false };
            let failure = scan.failure(&buses.map(PathBuf::from), false, is_pi);
            assert!(failure.0.ends_with(&buses.join(", ")) && failure.1.contains(cure), "{failure:?}");
        }
    }
}
