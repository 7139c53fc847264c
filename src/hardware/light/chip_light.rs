//! A light chip on the I2C bus.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use anyhow::Result;

use super::{Finding, FittedChip, Light, LightCandidates, Palette};
use crate::content::screen::{Colour, LightOutput};
use crate::error;
use crate::hardware::bus::Clock;
use crate::hardware::bus::i2c::Adapter;

/// A backlight that one of some candidate chips drives.
pub struct ChipLight {
    adapter: Rc<dyn Adapter>,
    clock: Rc<dyn Clock>,
    candidates: LightCandidates,
    finding: RefCell<Option<Finding>>,
}

impl ChipLight {
    pub fn new(adapter: Rc<dyn Adapter>, clock: Rc<dyn Clock>, candidates: LightCandidates) -> Self {
        Self { adapter, clock, candidates, finding: RefCell::default() }
    }

    /// The chip. It is looked for only if nothing is remembered.
    fn find(&self) -> Option<FittedChip> {
        let mut finding = self.finding.borrow_mut();
        let finding = finding.get_or_insert_with(|| self.candidates.search(self.adapter.as_ref()));
        self.candidates.chips.iter().copied().find(|fitted| *finding == Finding::At(fitted.address))
    }

    /// Whether the search found that this is the version of the product that has no light chip.
    fn is_rightly_absent(&self) -> bool {
        self.candidates.may_be_absent && *self.finding.borrow() == Some(Finding::NothingAnswers)
    }

    /// The error for a search that found no chip.
    fn absence(&self) -> anyhow::Error {
        if let Some(Finding::Doubtful(addresses)) = &*self.finding.borrow() {
            let addresses =
                Vec::from_iter(addresses.iter().map(|address| format!("{address:#04X}"))).join(" and ");
            return error::device(
                format!("what answers at {addresses} may be another device, and is left alone"),
                "if you know the light chip's address, set `backlight.address`; `driver = \"none\"` ends the search",
            );
        }
        let tried: Vec<String> = self.candidates.chips.iter().map(FittedChip::name).collect();
        error::device(
            format!("no light chip answers ({})", tried.join(", ")),
            "check `model` and `backlight.address`; `driver = \"none\"` ends the search",
        )
    }

    fn show(&self, fitted: FittedChip, output: LightOutput) -> io::Result<()> {
        // The set-up is sent each time, since the chip may have lost power unnoticed.
        fitted.chip.set_up.iter().try_for_each(|write| self.adapter.write(fitted.address, write))?;
        self.clock.wait(fitted.chip.wakes_in);
        let colour = if fitted.palette == Palette::One { Colour::WHITE } else { output.colour };
        let writes = (fitted.chip.show)(LightOutput { colour, ..output }.levels(fitted.chip.full));
        writes.iter().try_for_each(|write| self.adapter.write(fitted.address, write))
    }
}

impl Light for ChipLight {
    fn prepare(&self) -> Result<Palette> {
        Ok(match self.find() {
            Some(fitted) => fitted.palette,
            None if self.is_rightly_absent() => Palette::One,
            // The setting is kept for a chip that should be there, and may come back.
            None => self.candidates.chips[0].palette,
        })
    }

    fn describe(&self) -> Option<String> {
        match self.find() {
            None if self.is_rightly_absent() => {
                Some("there is no light chip, as on the one-colour module".to_owned())
            }
            found => found.map(|fitted| fitted.name()),
        }
    }

    fn is_separate(&self) -> bool {
        true
    }

    fn recall(&self, finding: Option<Finding>) {
        // An address that the user has named wins over whatever was found without it.
        self.finding.replace(if self.candidates.is_named { None } else { finding });
    }

    fn finding(&self) -> Option<Finding> {
        let finding = self.finding.borrow().clone()?;
        // A chip that should be there and does not answer is looked for again.
        let is_missing = finding == Finding::NothingAnswers && !self.candidates.may_be_absent;
        // A named chip has not been identified, so it must not be trusted once its address is taken out of the file.
        if is_missing || self.candidates.is_named { None } else { Some(finding) }
    }

    fn set(&self, output: LightOutput) -> Result<()> {
        let Some(fitted) = self.find() else {
            return if self.is_rightly_absent() { Ok(()) } else { Err(self.absence()) };
        };
        let Err(reason) = self.show(fitted, output) else { return Ok(()) };
        // The chip has gone, or the module has been swapped for another.
        self.recall(None);
        match self.find() {
            Some(found) if found.address == fitted.address => Err(error::device(
                format!("cannot set the {}: {reason}", fitted.name()),
                "check the module's power and wires",
            )),
            Some(other) => Ok(self.show(other, output)?),
            None if self.is_rightly_absent() => Ok(()),
            None => Err(self.absence()),
        }
    }

    fn caveat(&self, _: LightOutput) -> Option<String> {
        if self.find().is_some() {
            return None;
        }
        let absence = self.absence();
        Some(format!("{absence}, so the light stays as it is\nhelp: {}", error::cure(&absence)?))
    }
}
