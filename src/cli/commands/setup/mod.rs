//! `setup`, which finds the display and writes its configuration.

mod destination;
mod editor;
mod keys;
mod old_file;
mod on_gpio;
mod on_i2c;
mod prompt;
mod proposal;
mod search;
mod services;
mod trial;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::Result;

use self::destination::Destination;
use self::old_file::OldFile;
use self::prompt::Prompt;
use self::trial::Trial;
use crate::cli::{Options, arguments};
use crate::config::{
    Model, SYSTEM_FILE, address_meant_by, command_to_share, note_on_other_products, part_number, usual_file,
};
use crate::content::screen::{Cell, visible_length};
use crate::display::Repair;
use crate::error;
use crate::hardware::bus::i2c::Backpack;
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

    fn find_and_write(&self, destination: &Destination, trial: &mut Trial) -> Result<()> {
        let (options, prompt) = (trial.options, trial.prompt);
        let old = OldFile::read(destination, options.sim, self.size);
        let describes_the_display = self.model.is_some() || self.names_a_place() && self.size.is_some();
        if self.yes && !describes_the_display {
            old.check_for_a_slip(self.names_a_place())?;
        }
        let proposal = self.settle(&old, trial)?;
        let (text, loss) = old.changed_by(&proposal)?;
        if let Some(loss) = loss {
            prompt.say(&loss)?;
            if !prompt.agrees("Go on, keeping a copy?", false)? {
                return prompt.give_up();
            }
        }
        let mut context = options.context_for(old.parse(&text)?);
        // The display is tried first, so that no file is written for one that fails.
        let mut try_the_display = || {
            context.update(Repair::Now, |screen| {
                if visible_length(&screen.shown()) == 0 {
                    screen.text.set_row(0, &Cell::from_text("Hello"));
                }
            })?;
            if prompt.is_stopped() { prompt.give_up() } else { Ok(()) }
        };
        let (verb, copy) = if destination.text.as_ref() == Some(&text) {
            try_the_display()?;
            ("Nothing changes in", None)
        } else {
            ("Wrote", destination.write(&text, try_the_display)?)
        };
        let config = &context.display.config;
        prompt.say(&format!("{verb} {}: {}.", destination.path.display(), config.summary()))?;
        config.warnings_for_all.iter().for_each(|warning| tracing::warn!("{warning}"));
        if let Some(copy) = copy {
            prompt.say(&format!("The old one is now {}.", copy.display()))?;
        }
        advise(&destination.path, options, prompt)
    }
}

/// Says what to know about the file at `path`, and what to do next.
fn advise(path: &Path, options: &Options, prompt: &Prompt) -> Result<()> {
    if !options.sim && mounts::is_lost_at_reboot(path) {
        prompt.say(&format!("That file {LOST_AT_REBOOT}"))?;
    }
    if prompt.assumes_yes {
        prompt.say("Nobody has checked the glass. If it shows nothing or the wrong size, run `lcdctl setup` without --yes.")?;
    }
    let is_found =
        usual_file().and_then(|usual| usual.canonicalize().ok()).is_some_and(|usual| usual == path);
    if is_found && path != Path::new(SYSTEM_FILE) && !options.sim {
        let command = command_to_share(path);
        prompt.say(&format!(
            "Services, sudo and other users read {SYSTEM_FILE}. To share this one: {command}"
        ))?;
    }
    let simulated = if options.sim { " --sim" } else { "" };
    let config = if is_found { String::new() } else { format!(" --config '{}'", path.display()) };
    prompt.say(&format!("Now try: lcdctl{simulated}{config} print --row 1 'It works'"))
}
