//! Finding out which display there is, from the options, the former file, the buses and the person's answers.

use std::path::PathBuf;

use anyhow::Result;

use super::old_file::OldFile;
use super::prompt::Prompt;
use super::proposal::{Connection, Proposal};
use super::trial::Trial;
use super::{Setup, on_gpio, on_i2c};
use crate::config::{Config, I2cConfig, LightDriver, LinkConfig, Model};
use crate::display::{Display, kernel};
use crate::error;
use crate::hardware::bus::i2c::{Backpack, WRITE_ONLY_ADDRESS};

impl Setup {
    /// Whether the options say where the display is.
    pub(super) fn names_a_place(&self) -> bool {
        self.gpio || self.address.is_some() || self.bus.is_some()
    }

    /// Whether the chip that `former` names is taken on trust. With nobody to look at the glass, a file knows more than
    /// any guess, unless the options name another chip or do away with the board that brought this one.
    fn trusts(&self, former: &Config) -> bool {
        let is_a_board = |model: Option<&Model>| model.is_some_and(|model| model.board.is_some());
        let changes_the_board = is_a_board(self.model) || self.model.is_some() && is_a_board(former.model);
        self.yes && self.backpack.is_none() && !changes_the_board
    }

    /// Finds the display, and settles what the options leave open.
    pub(super) fn settle(&self, old: &OldFile, trial: &mut Trial) -> Result<Proposal> {
        let former = old.config.as_ref();
        let (options, prompt) = (trial.options, trial.prompt);
        let changes_only_the_glass = (self.size.is_some() || self.model.is_some()) && !self.names_a_place();
        let answers = |former: &Config| {
            Display::new(former.clone()).device().and_then(|device| device.link.check()).is_ok()
        };
        let mut proposals = if changes_only_the_glass
            && former.is_some_and(|former| self.trusts(former) && answers(former))
        {
            vec![self.as_former(None)]
        } else {
            self.proposals(former, options.sim, prompt)?
        };
        for proposal in &mut proposals {
            proposal.size = self.size;
        }
        if let Some(former) = former {
            put_first(&mut proposals, former);
        }
        if let (Some(backpack), true) = (proposals[0].backpack(), prompt.assumes_yes && proposals.len() > 1) {
            prompt.say(&format!("The backpack is guessed to be {backpack}; --backpack names another."))?;
        }
        let proposal = if prompt.assumes_yes { proposals.swap_remove(0) } else { trial.settle(proposals)? };
        trial.restore();
        Ok(former.map_or_else(
            || proposal.with_size_or(old.size().unwrap_or((16, 2))),
            |former| proposal.completed_from(former),
        ))
    }

    /// The proposal to keep the former wiring.
    fn as_former(&self, place: Option<(PathBuf, u8)>) -> Proposal {
        Proposal {
            model: self.model,
            size: self.size,
            connection: Connection::Former { place },
            settings: Vec::new(),
        }
    }

    /// The ways in which the display may be wired, the likeliest first. There is at least one.
    fn proposals(&self, former: Option<&Config>, simulated: bool, prompt: &Prompt) -> Result<Vec<Proposal>> {
        let board = self.model.and_then(|model| model.board.as_ref());
        let address = self.address.or(board.map(|board| board.address));
        let former_i2c = former.and_then(i2c_of);
        let former_address = former_i2c.map(|i2c| i2c.address);
        // A simulated machine has what its configuration says. Without one, it is given the model or the commonest backpack.
        let display = self
            .model
            .map_or("columns = 16\nrows = 2".to_owned(), |model| format!("model = {:?}", model.name));
        let stand_in = Config::parse(
            "the search",
            &format!("[display]\n{display}\n[i2c]\naddress = {}", address.unwrap_or(0x27)),
            simulated,
        )?;
        let is_in_place = address.is_none() || address == former_address;
        let is_still_there = |&(former, i2c): &(&Config, &I2cConfig)| match i2c.backpack {
            Some(_) => is_in_place || self.trusts(former),
            None => is_in_place && self.backpack.is_none(),
        };
        let kernel = match former.zip(former_i2c).filter(is_still_there) {
            Some((former, i2c)) => {
                let moved = self.as_former(address.map(|address| (i2c.bus.clone(), address)));
                let text = Proposal { size: None, ..moved }
                    .completed_from(former)
                    .applied_to(&former.as_written.text, Some(former))?;
                kernel::open(Config::parse("the search", &text, simulated).as_ref().unwrap_or(former))?
            }
            None => kernel::open(&stand_in)?,
        };
        let on_gpio =
            || on_gpio::proposals(self.model, self.size, former, simulated, kernel.as_ref(), prompt);
        if self.gpio {
            return on_gpio();
        }
        let buses =
            self.bus.map_or_else(|| kernel.i2c_buses(), |number| vec![format!("/dev/i2c-{number}").into()]);
        let scan_of = |buses: &[PathBuf]| on_i2c::scan(kernel.as_ref(), buses, address, prompt);
        // With nobody to ask, the file's bus stays if anything answers on it.
        let on_former_bus = former_i2c
            .filter(|_| self.yes && self.bus.is_none())
            .map(|i2c| scan_of(std::slice::from_ref(&i2c.bus)));
        let scan = match on_former_bus {
            Some(Ok(scan)) if !scan.found.is_empty() => scan,
            _ => scan_of(&buses)?,
        };
        if !scan.found.is_empty() {
            let chosen = on_i2c::choose(scan.found, prompt)?;
            let place = Some((chosen.path.clone(), chosen.address));
            let may_keep_the_chip = former.is_some_and(|former| self.trusts(former));
            // Chips at the write-only address cannot be told apart.
            if may_keep_the_chip
                && former_address == Some(chosen.address)
                && chosen.address == WRITE_ONLY_ADDRESS
            {
                return Ok(vec![self.as_former(place)]);
            }
            let named_light = former.and_then(|former| match &former.light {
                LightDriver::Chip { candidates, .. } if candidates.is_named => {
                    Some(candidates.chips[0].address)
                }
                _ => None,
            });
            let proposals = on_i2c::proposals(chosen, self.model, self.backpack, named_light, prompt)?;
            let found = proposals[0].backpack().and_then(Backpack::named);
            let is_same_chip = found
                .zip(former.and_then(backpack_of))
                .is_some_and(|(found, old)| found.expander.name == old.expander.name);
            return Ok(if may_keep_the_chip && is_same_chip {
                vec![self.as_former(place)]
            } else {
                proposals
            });
        }
        let (cause, cure) = scan.failure(&buses, self.bus.is_some(), kernel.is_pi());
        if address.is_some() || self.backpack.is_some() || self.bus.is_some() {
            return Err(error::device(cause, cure));
        }
        let question = format!("On this machine {cause}. Is the display wired to GPIO pins instead?");
        if !prompt.assumes_yes && prompt.agrees(&question, false)? {
            return on_gpio();
        }
        Err(error::device(cause, format!("{cure}; for a display on GPIO pins, add --gpio")))
    }
}

fn i2c_of(config: &Config) -> Option<&I2cConfig> {
    if let LinkConfig::I2c(i2c) = &config.link { Some(i2c) } else { None }
}

fn backpack_of(config: &Config) -> Option<&Backpack> {
    i2c_of(config)?.backpack.as_ref()
}

/// Moves the proposal with the former file's backpack to the front. Backpacks on one chip differ only on the glass.
fn put_first(proposals: &mut [Proposal], former: &Config) {
    if let Some(old) = backpack_of(former) {
        let has_it = |proposal: &Proposal| {
            proposal
                .backpack()
                .and_then(Backpack::named)
                .is_some_and(|backpack| backpack.pins.data == old.pins.data)
        };
        if let Some(index) = proposals.iter().position(has_it) {
            proposals[..=index].rotate_right(1);
        }
    }
}
