//! Finding a display on an I2C bus.

use std::path::PathBuf;
use std::rc::Rc;

use anyhow::Result;

use super::draft::{Connection, Draft};
use super::prompt::Prompt;
use crate::bus::i2c::scan::{self, Presence};
use crate::bus::i2c::{Adapter, Backpack, LinuxAdapter, Target, WRITE_ONLY_ADDRESS, expander};
use crate::config::{MODELS, Model};
use crate::error;
use crate::light::Palette;
use crate::sim::{Simulator, Speed};

pub const TURN_I2C_ON: &str = "to turn I2C on, run `sudo raspi-config nonint do_i2c 0`; without raspi-config, add \
    `dtparam=i2c_arm=on` to /boot/firmware/config.txt, reboot, and run `sudo modprobe i2c-dev`";

#[derive(Clone)]
pub struct OpenBus {
    pub path: PathBuf,
    adapter: Rc<dyn Adapter>,
}

pub struct Candidate {
    pub bus: OpenBus,
    pub address: u8,
}

impl Candidate {
    pub fn name(&self) -> String {
        format!("{:#04X} on {}", self.address, self.bus.path.display())
    }
}

/// The simulated machine has bus 1, with the commonest backpack on it unless an address is `named`.
pub fn buses(chosen: Option<u16>, named: Option<u8>, simulated: bool) -> Result<Vec<OpenBus>> {
    let path = |number: u16| PathBuf::from(format!("/dev/i2c-{number}"));
    if simulated {
        let simulator = Simulator::new(Speed { instruction_us: 100, clear_us: 4100 });
        simulator.wire_i2c(Backpack::named("pcf8574").as_ref())?;
        return Ok(vec![OpenBus {
            path: path(chosen.unwrap_or(1)),
            adapter: simulator.adapter(named.or(Some(0x27)), 100),
        }]);
    }
    let paths = chosen.map_or_else(scan::outside_buses, |number| vec![path(number)]);
    paths
        .into_iter()
        .map(|path| Ok(OpenBus { adapter: Rc::new(LinuxAdapter::open(&path)?.0), path }))
        .collect()
}

/// What answers at the `named` address, or else at any that displays have.
pub fn candidates(buses: &[OpenBus], named: Option<u8>, prompt: &Prompt) -> Result<Vec<Candidate>> {
    let addresses: Vec<u8> = match named {
        Some(address) => vec![address],
        None => (0..=0x7f).filter(|&address| scan::is_display_address(address)).collect(),
    };
    let mut found = Vec::new();
    for bus in buses {
        let which =
            named.map_or("each address that displays have".to_owned(), |address| format!("{address:#04X}"));
        if !prompt.agrees(
            &format!(
                "Look for a display on {}? This asks {which} to answer, and writes nothing.",
                bus.path.display()
            ),
            true,
        )? {
            continue;
        }
        for &address in &addresses {
            let candidate = Candidate { bus: bus.clone(), address };
            match scan::probe(bus.adapter.as_ref(), address) {
                Presence::Present => found.push(candidate),
                Presence::Unknown if named.is_some() => found.push(candidate),
                Presence::Unknown if address == WRITE_ONLY_ADDRESS => {
                    prompt.say(&format!(
                        "{} cannot be tried safely. For a Grove or a like module, add --model.",
                        candidate.name()
                    ))?;
                }
                Presence::HeldByADriver => prompt
                    .say(&format!("{} belongs to a kernel driver, and is left alone.", candidate.name()))?,
                Presence::Absent | Presence::Unknown => {}
            }
        }
    }
    Ok(found)
}

/// The one that the user agrees to have written to.
pub fn choose(mut candidates: Vec<Candidate>, prompt: &Prompt) -> Result<Candidate> {
    let names: Vec<String> = candidates.iter().map(Candidate::name).collect();
    if names.len() > 1 && prompt.assumes_yes {
        return Err(error::usage(
            format!("several chips could be the display: {}", names.join(", ")),
            "choose one with --address, and --bus if need be",
        ));
    }
    let index = if names.len() > 1 { prompt.choose("These could be the display:", &names)? } else { 0 };
    let question = format!(
        "{} answers. Send it a test pattern? Say no if it may be something else, such as a relay board.",
        names[index]
    );
    if prompt.agrees(&question, true)? { Ok(candidates.swap_remove(index)) } else { prompt.give_up() }
}

/// The boards that it could be, the likeliest first. What the options have fixed is not guessed.
pub fn drafts(
    candidate: &Candidate,
    model: Option<&'static Model>,
    backpack: Option<&'static str>,
    prompt: &Prompt,
) -> Result<Vec<Draft>> {
    let (adapter, address) = (candidate.bus.adapter.as_ref(), candidate.address);
    let draft = |model: Option<&'static Model>, backpack: Option<&'static str>| Draft {
        model,
        size: None,
        connection: Connection::I2c { bus: candidate.bus.path.clone(), address, backpack },
        settings: Vec::new(),
    };
    if backpack.is_some() || model.is_some_and(|model| model.board.is_some()) {
        return Ok(vec![draft(model, backpack)]);
    }
    if address == WRITE_ONLY_ADDRESS && model.is_none() {
        // A backpack is read, which would hang the others, so that is never tried unasked.
        let products = products_at_3e(adapter);
        let names: Vec<&str> =
            products.iter().map(|model| model.name).chain(["a backpack with a PCF8574A"]).collect();
        if let Some(&product) = products.get(prompt.choose("Several products have that address:", &names)?) {
            return Ok(vec![draft(Some(product), None)]);
        }
    }
    let (adapter, path) = (Rc::clone(&candidate.bus.adapter), candidate.bus.path.clone());
    let chip = Target { adapter, path, address, alternatives: Vec::new(), khz: 100, file: String::new() };
    let found = expander::identify(&chip).unwrap_or(expander::EXPANDERS[0]);
    let others = expander::at(address).filter(|other| other.name != found.name);
    // The others are tried too, if someone is there to look at the glass.
    let expanders = [found].into_iter().chain(others.take(if prompt.assumes_yes { 0 } else { usize::MAX }));
    Ok(expanders.flat_map(Backpack::names_with).map(|name| draft(model, Some(name))).collect())
}

/// Those whose light chip answers come first.
fn products_at_3e(adapter: &dyn Adapter) -> Vec<&'static Model> {
    let light_chips = |model: &Model| {
        model
            .board
            .as_ref()
            .filter(|board| board.address == WRITE_ONLY_ADDRESS)
            .map(|board| board.light_chips)
    };
    let mut products: Vec<&Model> = MODELS.iter().filter(|model| light_chips(model).is_some()).collect();
    products.sort_by_cached_key(|model| {
        let answering = light_chips(model)
            .into_iter()
            .flatten()
            .find(|fitted| scan::probe(adapter, fitted.address) == Presence::Present);
        // A light that is taken for a coloured one works either way.
        answering.map_or(2, |fitted| u8::from(fitted.palette == Palette::One))
    });
    products
}
