//! Finding which of a product's light chips it has. Other devices share their addresses, so the search
//! writes no register.

use serde::{Deserialize, Serialize};

use super::Palette;
use super::chips::LightChip;
use crate::hardware::bus::i2c::Adapter;
use crate::hardware::bus::i2c::scan::{self, Presence};

/// A chip as some product has it.
#[derive(Clone, Copy)]
pub struct FittedChip {
    pub chip: &'static LightChip,
    pub address: u8,
    pub palette: Palette,
}

impl FittedChip {
    /// A chip that drives red, green and blue.
    pub const fn rgb(chip: &'static LightChip, address: u8) -> Self {
        Self { chip, address, palette: Palette::Any }
    }

    /// Its kind and address, for messages.
    pub fn name(&self) -> String {
        format!("{} at {:#04X}", self.chip.name, self.address)
    }

    /// Whether anything is at its address. It is asked with an empty message, which some adapters cannot send.
    pub fn presence(&self, adapter: &dyn Adapter) -> Presence {
        scan::probe(adapter, self.address)
    }

    /// Whether anything answers, for a product that the user has named. If no empty message can be sent, a register's number
    /// with no value stands in for it, which changes nothing. Some of these chips cannot be read.
    fn answers(&self, adapter: &dyn Adapter) -> bool {
        match self.presence(adapter) {
            Presence::Unknown => adapter.write(self.address, &[0]).is_ok(),
            presence => presence == Presence::Present,
        }
    }

    /// Whether it is there, and its registers show that it is this chip.
    pub fn is_identified(&self, adapter: &dyn Adapter) -> bool {
        let holds = |&[register, value]: &[u8; 2]| {
            adapter.read_register(self.address, register).is_ok_and(|read| read == value)
        };
        !self.chip.signature.is_empty() && self.chip.signature.iter().all(holds)
    }
}

/// The chips that a display's light may have.
#[derive(Clone)]
pub struct LightCandidates {
    /// At least one.
    pub chips: Vec<FittedChip>,
    /// The product also comes with a light that is always on.
    pub may_be_absent: bool,
    /// The user gave the address, so whatever answers there is the light.
    pub is_named: bool,
}

/// The result of a search, which is remembered until the next boot or `init`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Finding {
    /// The light chip is at this address.
    At(u8),
    NothingAnswers,
    /// These addresses answer, and none can be taken for the light.
    Doubtful(Vec<u8>),
}

impl LightCandidates {
    /// Looks for a chip that identifies itself, or else for the only one that answers of those that cannot.
    pub fn search(&self, adapter: &dyn Adapter) -> Finding {
        let mut answering = Vec::new();
        let mut unidentifiable = Vec::new();
        for fitted in self.chips.iter().filter(|fitted| fitted.answers(adapter)) {
            if fitted.chip.signature.is_empty() {
                unidentifiable.push(fitted.address);
            } else if self.is_named || fitted.is_identified(adapter) {
                return Finding::At(fitted.address);
            }
            answering.push(fitted.address);
        }
        match unidentifiable[..] {
            [sole] => Finding::At(sole),
            _ if answering.is_empty() => Finding::NothingAnswers,
            _ => Finding::Doubtful(answering),
        }
    }
}
