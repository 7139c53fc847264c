//! `input`, which lets the keys enter a line of text.

use std::time::Duration;

use anyhow::Result;
use rustix::process::{Resource, Rlimit, setrlimit};

use super::ask::ask;
use super::entries;
use crate::cli::{arguments, log, output};
use crate::config::SearchPattern;
use crate::dialog::{InputDialog, InputRules};
use crate::error::usage;
use crate::runtime::Context;

/// The most characters in a text.
const LONGEST_TEXT: usize = 256;
/// For how long `--follow` keeps an unfinished entry, unless `--timeout` says otherwise.
const USUAL_ENTRY_TIMEOUT: Duration = Duration::from_secs(10);

/// Let the keys enter a line of text, and print it
#[derive(clap::Args)]
#[command(
    after_help = "A key whose name is one character types it. Left erases, and on an empty text exits 4. Select
prints the text. Without such keys: up and down pick a character, right jumps between small letters,
capitals, digits and signs, and select adds it.

Examples:
  lcdctl input --title Name --default pi
  lcdctl input --title PIN --digits --length 4 --mask --timeout 30s
  lcdctl input --title Litres --default 1 --pattern '[0-9]+([.][0-9]+)?'
  lcdctl input --follow --digits --length 4 --auto"
)]
pub struct Input {
    /// Keep this in the top row, if the display has more than one
    #[arg(long, value_name = "TEXT", value_parser = arguments::text())]
    title: Option<String>,
    /// Take only the digits 0 to 9
    #[arg(long)]
    digits: bool,
    /// Take at most this many characters
    #[arg(long, value_name = "N", default_value_t = LONGEST_TEXT, value_parser = length)]
    length: usize,
    /// Refuse the text until all of it matches this regular expression
    #[arg(long, value_name = "REGEX", value_parser = arguments::parsed(pattern))]
    pattern: Option<SearchPattern>,
    /// Finish as soon as the text has --length characters
    #[arg(long, requires = "length")]
    auto: bool,
    /// Print a line for each entry, and go on; it shows only while one is being typed
    #[arg(long, conflicts_with = "default")]
    follow: bool,
    /// Start with this text
    #[arg(long, value_name = "TEXT", value_parser = arguments::text())]
    default: Option<String>,
    /// Show * for each character, and keep the text out of every file and log
    #[arg(long)]
    mask: bool,
    /// Exit 4 when there has been no press for this long; with --follow, drop the entry [default there: 10s]
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    timeout: Option<Duration>,
}

fn length(argument: &str) -> Result<usize, String> {
    let length = argument.parse().ok().filter(|length| (1..=LONGEST_TEXT).contains(length));
    length.ok_or_else(|| format!("give a whole number from 1 to {LONGEST_TEXT}"))
}

fn pattern(argument: &str) -> Result<SearchPattern, String> {
    SearchPattern::for_whole_text(argument)
        .map_err(|fault| format!("{fault}; give a regular expression, such as '[0-9]{{4}}'"))
}

impl Input {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let text = self.starting_text()?;
        if self.mask {
            // A trace has each byte that goes to the glass, and so each character that is picked.
            log::leave_out_traces();
            setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
        }
        let rules = InputRules {
            only_digits: self.digits,
            length: self.length,
            pattern: self.pattern,
            ends_when_full: self.auto,
            is_masked: self.mask,
        };
        let mut dialog = InputDialog::new(self.title, text, rules);
        if self.follow {
            return entries::follow(dialog, self.timeout.unwrap_or(USUAL_ENTRY_TIMEOUT), context);
        }
        ask(&mut dialog, self.timeout, context)?;
        output::write(dialog.take_text() + "\n")
    }

    /// The characters of `--default`. An error does not quote it, since it may be a password.
    fn starting_text(&self) -> Result<Vec<char>> {
        let text: Vec<char> = self.default.iter().flat_map(|text| text.chars()).collect();
        if text.len() > self.length {
            let cause =
                format!("--default has {} characters, and the text may have {}", text.len(), self.length);
            Err(usage(cause, format!("shorten it, or give a --length of up to {LONGEST_TEXT}")))
        } else if text.iter().any(|character| character.is_control()) {
            Err(usage("--default has a line break or another control character", "give one line of text"))
        } else if self.digits && !text.iter().all(char::is_ascii_digit) {
            Err(usage("--default has more than digits", "give only 0 to 9, or leave out --digits"))
        } else {
            Ok(text)
        }
    }
}
