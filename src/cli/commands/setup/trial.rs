//! Showing the test picture, and settling the rest from what the user sees.

use anyhow::Result;

use super::prompt::Prompt;
use super::proposal::{Connection, Proposal};
use crate::cli::{Options, test_picture};
use crate::content::screen::{Backlight, OverlayKind};
use crate::dialog::DialogOverlay;
use crate::display::Repair;
use crate::error;
use crate::hd44780::Geometry;
use crate::runtime::Context;

/// The size that is tried while the real one is unknown. Every common glass shows the start of its first
/// row.
const TRIAL_SIZE: (usize, usize) = (20, 4);
const WIDTHS: [usize; 5] = [16, 20, 8, 24, 40];

const SCREW: &str = "That is most often the contrast. Turn the small screw on the backpack, or the potentiometer on \
    pin 3, slowly from one end to the other; text shows in only a narrow part of its range.";
const NO_SCREW: &str = "This module has no contrast screw. Check its supply voltage and its wires.";

/// Shows proposals on the display, so that the user can say which is right.
pub struct Trial<'a> {
    pub options: &'a Options,
    pub prompt: &'a Prompt,
    /// The display as it was last tried, and the overlay that holds the picture.
    pub showing: Option<(Context, DialogOverlay)>,
}

impl Trial<'_> {
    fn show(&mut self, proposal: &Proposal) -> Result<()> {
        self.restore();
        let config = proposal.with_size_or(TRIAL_SIZE).config("the new file", self.options.sim)?;
        let (context, picture) =
            self.showing.insert((self.options.context_for(config), DialogOverlay::new()));
        picture.show(context, Repair::Now, |screen, overlay, _| {
            overlay.cells = screen.text.whole_glass(&test_picture::rows(screen.geometry()));
            overlay.kind = OverlayKind::Dialog { light: Some(Backlight::FULL) };
        })
    }

    /// Takes the picture away.
    pub fn restore(&mut self) {
        if let Some((mut context, mut picture)) = self.showing.take() {
            let _ = picture.owner.remove(&mut context.display);
        }
    }

    /// Finds the first of `proposals` that shows text, and asks for its size and its ROM.
    pub fn settle(&mut self, proposals: Vec<Proposal>) -> Result<Proposal> {
        let mut proposal = self.first_that_works(proposals)?;
        if proposal.size.is_none() && proposal.model.is_none() {
            proposal = self.settle_size(proposal)?;
        }
        if proposal.model.is_none() {
            let mut roms = test_picture::rom_samples();
            roms.push(("ascii", "something else".to_owned()));
            let samples: Vec<&str> = roms.iter().map(|(_, sample)| sample.as_str()).collect();
            let (rom, _) = roms[self.prompt.choose("Which two signs follow the A?", &samples)?];
            proposal = proposal.with("rom", Some(rom));
        }
        Ok(proposal)
    }

    fn first_that_works(&mut self, proposals: Vec<Proposal>) -> Result<Proposal> {
        const QUESTION: &str = "What does the glass show?";
        const SIGHTS: [&str; 3] = ["An A, two signs, and digits", "Nothing, or only blocks", "Garbage"];
        const PICTURE: usize = 0;
        const BLANK: usize = 1;
        let mut has_explained = false;
        for proposal in proposals {
            match &proposal.connection {
                Connection::I2c { backpack: Some(name), .. } => {
                    self.prompt.say(&format!("Trying it as a backpack of the kind `{name}`."))?
                }
                Connection::Gpio { .. } if proposal.settings.contains(&("controller", Some("ws0010"))) => {
                    self.prompt.say("Trying it as an OLED.")?
                }
                _ => {}
            }
            self.show(&proposal)?;
            let mut sight = self.prompt.choose(QUESTION, &SIGHTS)?;
            if sight == BLANK && !has_explained {
                has_explained = true;
                let board = proposal.model.and_then(|model| model.board.as_ref());
                let has_a_screw = board.is_none_or(|board| board.backpack.is_some());
                self.prompt.say(if has_a_screw { SCREW } else { NO_SCREW })?;
                sight = self.prompt.choose("What does it show now?", &SIGHTS)?;
            }
            if sight == PICTURE {
                return Ok(proposal);
            }
        }
        let cure = "check its 5 V supply and each wire; one row of blocks means that it has power but hears nothing. \
                    Turn the contrast until blocks just show, and run `lcdctl setup` again";
        Err(error::device("the display showed no text, so nothing was written", cure))
    }

    fn settle_size(&mut self, proposal: Proposal) -> Result<Proposal> {
        loop {
            const FILLS_THE_GLASS: &str =
                "Does each row now run from a letter at the left edge to a > at the right?";
            let rows =
                [2, 4, 1][self.prompt.choose("How many rows does the glass have?", &["2", "4", "1"])?];
            let widths = WIDTHS.map(|columns| format!("{columns} characters"));
            let columns = WIDTHS
                [self.prompt.choose("How long is the top row? Its digits count the columns.", &widths)?];
            let sized = Proposal { size: Some((columns, rows)), ..proposal.clone() };
            if Geometry::plain(columns, rows).controllers() == 2 {
                self.prompt.say(&format!(
                    "That size has a second E pin. For it, run `lcdctl setup --gpio --size {columns}x4`."
                ))?;
                continue;
            }
            let layouts = if (columns, rows) == (16, 1) { &[None, Some("linear")][..] } else { &[None] };
            for layout in layouts.iter().map(|&layout| sized.with("layout", layout)) {
                self.show(&layout)?;
                if self.prompt.agrees(FILLS_THE_GLASS, true)? {
                    return Ok(layout);
                }
            }
            self.show(&proposal)?;
        }
    }
}
