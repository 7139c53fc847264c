//! A light chip on the I2C bus. A product has had several over its versions, so it is looked for.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use anyhow::Result;

use super::chips::LightChip;
use super::{Light, Palette};
use crate::bus::Clock;
use crate::bus::i2c::Adapter;
use crate::error;
use crate::screen::{Colour, LightOutput};

/// A chip as some product has it.
#[derive(Clone, Copy)]
pub struct FittedChip {
    pub chip: &'static LightChip,
    pub address: u8,
    pub palette: Palette,
}

impl FittedChip {
    pub const fn rgb(chip: &'static LightChip, address: u8) -> Self {
        Self { chip, address, palette: Palette::Any }
    }

    fn name(&self) -> String {
        format!("{} at {:#04X}", self.chip.name, self.address)
    }
}

pub struct ChipLight {
    adapter: Rc<dyn Adapter>,
    clock: Rc<dyn Clock>,
    candidates: Vec<FittedChip>,
    /// The product also comes with a light that is always on.
    may_be_absent: bool,
    found: Cell<Option<FittedChip>>,
}

impl ChipLight {
    pub fn new(
        adapter: Rc<dyn Adapter>,
        clock: Rc<dyn Clock>,
        candidates: Vec<FittedChip>,
        may_be_absent: bool,
    ) -> Self {
        Self { adapter, clock, candidates, may_be_absent, found: Cell::default() }
    }

    /// A register's number with no value changes nothing, and some of these chips cannot be read.
    fn find(&self) -> Option<FittedChip> {
        let answers = |fitted: &FittedChip| self.adapter.write(fitted.address, &[0]).is_ok();
        self.found.set(self.found.get().or_else(|| self.candidates.iter().copied().find(answers)));
        self.found.get()
    }

    fn absence(&self) -> String {
        let tried: Vec<String> = self.candidates.iter().map(FittedChip::name).collect();
        format!("no light chip answers ({})", tried.join(", "))
    }

    fn show(&self, fitted: FittedChip, output: LightOutput) -> io::Result<()> {
        // Each time, since the chip may have lost power unnoticed.
        fitted.chip.set_up.iter().try_for_each(|write| self.adapter.write(fitted.address, write))?;
        self.clock.wait(fitted.chip.wakes_in);
        let colour = if fitted.palette == Palette::One { Colour::WHITE } else { output.colour };
        let writes = (fitted.chip.show)(LightOutput { colour, ..output }.levels(fitted.chip.full));
        writes.iter().try_for_each(|write| self.adapter.write(fitted.address, write))
    }
}

impl Light for ChipLight {
    fn prepare(&self) -> Result<Palette> {
        // The setting is kept for a chip that should be there, and may come back.
        let expected = self.candidates.first().copied().filter(|_| !self.may_be_absent);
        Ok(self.find().or(expected).map_or(Palette::One, |fitted| fitted.palette))
    }

    fn describe(&self) -> Option<String> {
        let absent =
            || self.may_be_absent.then(|| "there is no light chip, as on the one-colour module".to_owned());
        self.find().map(|fitted| fitted.name()).or_else(absent)
    }

    fn is_separate(&self) -> bool {
        true
    }

    fn set(&self, output: LightOutput) -> Result<()> {
        let cure = "check `model` and the [backlight] table, where `driver = \"none\"` ends the search";
        match self.find() {
            None if self.may_be_absent => Ok(()),
            None => Err(error::device(self.absence(), cure)),
            Some(fitted) => self.show(fitted, output).map_err(|reason| {
                self.found.take();
                error::device(
                    format!("cannot set the {}: {reason}", fitted.name()),
                    "check the module's power and wires",
                )
            }),
        }
    }

    fn caveat(&self, _: LightOutput) -> Option<String> {
        self.find().is_none().then(|| format!("{}, so the light stays as it is", self.absence()))
    }
}
