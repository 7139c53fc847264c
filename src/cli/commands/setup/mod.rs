//! `setup`, which finds the display and writes its configuration.

mod destination;
mod editor;
mod keys;
mod on_gpio;
mod on_i2c;
mod prompt;
mod proposal;
mod services;
mod trial;

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::Result;

use self::destination::Destination;
use self::editor::Editor;
use self::prompt::Prompt;
use self::proposal::{Connection, NEW_FILE, Proposal};
use self::trial::Trial;
use crate::cli::{Options, arguments};
use crate::config::{
    Config, LightDriver, LinkConfig, Model, SYSTEM_FILE, address_meant_by, command_to_share,
    note_on_other_products, part_number, usual_file,
};
use crate::content::screen::{Cell, visible_length};
use crate::display::{Display, Repair, kernel};
use crate::error;
use crate::hardware::bus::i2c::{Backpack, WRITE_ONLY_ADDRESS};
use crate::hd44780::Geometry;
use crate::os::mounts;

/// What to say after a change that an overlay in memory has taken.
const LOST_AT_REBOOT: &str = "will be lost at the next boot, since an overlay such as overlayroot keeps changes only in memory. \
    Turn the overlay off (on Raspberry Pi OS, in `sudo raspi-config`), reboot, and run this again.";

/// Find the display, ask what it shows, and write the configuration
#[derive(clap::Args)]
#[command(after_help = "It asks before it sends anything. With no terminal, it needs --yes.
In a file that exists it changes only the display's own keys, and keeps a copy.
For a display that is live at every boot, run `sudo lcdctl setup --services`.

Examples:
  lcdctl setup
  lcdctl setup --yes --address 0x27 --size 16x2 --out lcd.toml")]
pub struct Setup {
    /// A known module or board
    #[arg(long, value_parser = arguments::model(), ignore_case = true)]
    model: Option<&'static Model>,
    /// Columns and rows, such as 20x4 [default with --yes: the file's, or 16x2]
    #[arg(long, value_parser = size)]
    size: Option<(usize, usize)>,
    /// It is wired to GPIO lines
    #[arg(long, conflicts_with_all = ["address", "backpack", "bus"])]
    gpio: bool,
    /// Its I2C address, such as 0x27
    #[arg(long, value_name = "A", value_parser = address)]
    address: Option<u8>,
    /// Its I2C bus
    #[arg(long, value_name = "N")]
    bus: Option<u16>,
    /// Its backpack
    #[arg(long, value_name = "B", value_parser = arguments::hinted(backpack, Backpack::names))]
    backpack: Option<&'static str>,
    /// Ask nothing: take the only candidate, and change an existing file
    #[arg(short, long)]
    yes: bool,
    /// Then enable and start the status pages, the announcements and any panel
    #[arg(long)]
    services: bool,
    /// Write this file [default: the one that other commands will read]
    #[arg(long, value_name = "FILE", value_parser = arguments::path())]
    out: Option<PathBuf>,
}

fn size(argument: &str) -> Result<(usize, usize), &'static str> {
    let numbers = argument
        .split_once(['x', 'X', '×'])
        .and_then(|(columns, rows)| columns.parse().ok().zip(rows.parse().ok()));
    let is_possible = |&(columns, rows): &(usize, usize)| Geometry::plain(columns, rows).is_possible();
    numbers.filter(is_possible).ok_or("give the columns and then the rows, as in 16x2 or 20x4")
}

fn address(argument: &str) -> Result<u8, String> {
    let exact = argument.strip_prefix("0x").and_then(|digits| u8::from_str_radix(digits, 16).ok());
    match (exact.filter(|address| (0x08..=0x77).contains(address)), address_meant_by(argument)) {
        (Some(address), _) if !note_on_other_products(address).is_empty() => Err(format!(
            "no backpack has that address: with the read bit added it is {:#04x}{}",
            address >> 1,
            note_on_other_products(address)
        )),
        (Some(address), _) | (None, Some((address, _))) => Ok(address),
        (None, None) => Err("give it as `i2cdetect` shows it, such as 0x27".to_owned()),
    }
}

fn backpack(argument: &str) -> Result<&'static str, String> {
    let names = Backpack::names();
    let found = names.iter().find(|&&name| name == part_number(argument));
    found.copied().ok_or(format!("give one of: {}", names.join(", ")))
}

impl Setup {
    pub fn run(self, options: &Options) -> Result<()> {
        if !self.yes && !std::io::stdin().is_terminal() {
            let cause = "`setup` asks questions, and standard input is not a terminal";
            return Err(error::usage(cause, "run it on one, or add --yes"));
        }
        let prompt = Prompt::new(self.yes)?;
        let mut trial = Trial { options, prompt: &prompt, showing: None };
        let done = self.set_up(&mut trial);
        trial.restore();
        prompt.wakes.die_if_stopped()?;
        done
    }

    fn set_up(&self, trial: &mut Trial) -> Result<()> {
        let (options, prompt) = (trial.options, trial.prompt);
        let named = self.out.clone().or(options.config.clone());
        let destination = Destination::choose(named.or(self.services.then(|| SYSTEM_FILE.into())), options)?;
        let may_offer_services = match services::obstacle(&destination, options) {
            Some(obstacle) if self.services => return Err(obstacle),
            obstacle => obstacle.is_none() && !prompt.assumes_yes,
        };
        if self.may_write(&destination, prompt)? {
            self.find_and_write(&destination, trial)?;
        } else if !self.services {
            return prompt.give_up();
        }
        let question = "Show status pages, and announce each boot and shutdown, from now on?";
        if self.services || may_offer_services && prompt.agrees(question, false).unwrap_or(false) {
            services::enable(prompt)?;
        }
        Ok(())
    }

    /// Whether to look for the display and write the file, rather than keep one that exists.
    fn may_write(&self, destination: &Destination, prompt: &Prompt) -> Result<bool> {
        if destination.text.is_none() {
            return Ok(true);
        }
        if self.services && prompt.assumes_yes {
            return Ok(self.names_a_place()
                || self.backpack.is_some()
                || self.model.is_some()
                || self.size.is_some());
        }
        let file = destination.path.display();
        prompt.agrees(&format!("{file} exists. Change its display at the end, keeping a copy?"), false)
    }

    /// Whether the options say where the display is.
    fn names_a_place(&self) -> bool {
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
    fn settle(&self, former: Option<&Config>, trial: &mut Trial) -> Result<Proposal> {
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
        Ok(former.map_or_else(|| proposal.with_size_or((16, 2)), |former| proposal.completed_from(former)))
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

    fn find_and_write(&self, destination: &Destination, trial: &mut Trial) -> Result<()> {
        let (options, prompt) = (trial.options, trial.prompt);
        let file = destination.path.display().to_string();
        let parse = |text: &str| Config::parse_parts(&file, text, options.sim, &[]);
        let old_text = destination.text.as_deref().unwrap_or(NEW_FILE);
        let former = parse(old_text).ok();
        let proposal = self.settle(former.as_ref(), trial)?;
        let mut text = proposal.applied_to(old_text, former.as_ref());
        // A file that is no TOML keeps those of its parts that can be read, and one that cannot be mended keeps nothing.
        let is_replaced = Editor::new(old_text).is_err()
            || former.is_none() && !text.as_ref().is_ok_and(|text| parse(text).is_ok());
        if is_replaced {
            text = proposal.applied_to(
                former.as_ref().map_or(NEW_FILE, |former| &former.as_written.text),
                former.as_ref(),
            );
        }
        if let (Err(mistake), true) = (
            Config::parse(&file, old_text, options.sim),
            destination.text.is_some() && (is_replaced || former.is_none()),
        ) {
            let what = match (is_replaced, &former) {
                (true, None) => "all of it",
                (true, Some(_)) => "the tables that have a mistake",
                (false, _) => "[display] and the wiring",
            };
            prompt.say(&format!("{mistake}\n{file} cannot be parsed, so this replaces {what}."))?;
            if !prompt.agrees("Go on, keeping a copy?", false)? {
                return prompt.give_up();
            }
        }
        let text = text?;
        let mut context = options.context_for(parse(&text)?);
        // The display is tried first, so that no file is written for one that fails.
        let mut try_the_display = || {
            context.update(Repair::Now, |screen| {
                if visible_length(&screen.shown()) == 0 {
                    screen.text.set_row(0, &Cell::from_text("Hello"));
                }
            })?;
            if prompt.is_stopped() { prompt.give_up() } else { Ok(()) }
        };
        let is_new = destination.text.as_ref() != Some(&text);
        let copy = if is_new {
            destination.write(&text, try_the_display)?
        } else {
            try_the_display().map(|()| None)?
        };
        let config = &context.display.config;
        prompt.say(&format!(
            "{} {file}: {}.",
            if is_new { "Wrote" } else { "Nothing changes in" },
            config.summary()
        ))?;
        config.warnings_for_all.iter().for_each(|warning| tracing::warn!("{warning}"));
        if !options.sim && mounts::is_lost_at_reboot(&destination.path) {
            prompt.say(&format!("That file {LOST_AT_REBOOT}"))?;
        }
        if let Some(copy) = copy {
            prompt.say(&format!("The old one is now {}.", copy.display()))?;
        }
        if prompt.assumes_yes {
            prompt.say("Nobody has checked the glass. If it shows nothing or the wrong size, run `lcdctl setup` without --yes.")?;
        }
        let is_found = usual_file()
            .and_then(|path| path.canonicalize().ok())
            .is_some_and(|path| path == destination.path);
        if is_found && file != SYSTEM_FILE && !options.sim {
            prompt.say(&format!(
                "Services, sudo and other users read {SYSTEM_FILE}. To share this one: {}",
                command_to_share(&destination.path)
            ))?;
        }
        let simulated = if options.sim { " --sim" } else { "" };
        let config = if is_found { String::new() } else { format!(" --config '{file}'") };
        prompt.say(&format!("Now try: lcdctl{simulated}{config} print --row 1 'It works'"))
    }

    /// The ways in which the display may be wired, the likeliest first. There is at least one.
    fn proposals(&self, former: Option<&Config>, simulated: bool, prompt: &Prompt) -> Result<Vec<Proposal>> {
        let board = self.model.and_then(|model| model.board.as_ref());
        let address = self.address.or(board.map(|board| board.address));
        let former_address =
            former.and_then(
                |former| if let LinkConfig::I2c(i2c) = &former.link { Some(i2c.address) } else { None },
            );
        // A simulated machine has what its configuration says. Without one, it is given the model or the commonest backpack.
        let display = self
            .model
            .map_or("columns = 16\nrows = 2".to_owned(), |model| format!("model = {:?}", model.name));
        let stand_in = Config::parse(
            "the search",
            &format!("[display]\n{display}\n[i2c]\naddress = {}", address.unwrap_or(0x27)),
            simulated,
        )?;
        let is_former_wanted = former_address.is_some() && (address.is_none() || address == former_address);
        let kernel = kernel::open(if is_former_wanted { former.unwrap_or(&stand_in) } else { &stand_in })?;
        let on_gpio =
            || on_gpio::proposals(self.model, self.size, former, simulated, kernel.as_ref(), prompt);
        if self.gpio {
            return on_gpio();
        }
        let buses =
            self.bus.map_or_else(|| kernel.i2c_buses(), |number| vec![format!("/dev/i2c-{number}").into()]);
        let scan = on_i2c::scan(kernel.as_ref(), &buses, address, prompt)?;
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

fn backpack_of(config: &Config) -> Option<&Backpack> {
    if let LinkConfig::I2c(i2c) = &config.link { i2c.backpack.as_ref() } else { None }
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
