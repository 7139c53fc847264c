//! Questions on the terminal.

use std::os::fd::AsFd;

use anyhow::Result;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::cli::{input, output};
use crate::error;
use crate::os::{self, WakeReceiver};

/// The user at the terminal.
pub struct Prompt {
    /// `--yes` was given: nothing is asked, and every question gets its usual answer.
    pub assumes_yes: bool,
    pub wakes: WakeReceiver,
}

impl Prompt {
    /// Makes the prompt. From now on a signal ends only a question, so that no step is left half done.
    pub fn new(assumes_yes: bool) -> Result<Self> {
        let wakes = WakeReceiver::new()?;
        wakes.stop_on(&[SIGINT, SIGTERM, SIGHUP])?;
        Ok(Self { assumes_yes, wakes })
    }

    /// Whether a signal has asked `setup` to stop.
    pub fn is_stopped(&self) -> bool {
        self.wakes.stop_signal().is_some()
    }

    pub fn say(&self, text: &str) -> Result<()> {
        output::write(error::printable(text) + "\n")
    }

    /// Asks until `read` takes the answer. An empty one stands for `usual`.
    pub fn ask<T>(&self, question: &str, usual: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<T> {
        if self.assumes_yes {
            return read(usual)
                .map_err(|fault| error::usage(fault, "run `lcdctl setup` on a terminal, without --yes"));
        }
        loop {
            let offer = if usual.is_empty() { String::new() } else { format!("[{usual}] ") };
            output::write(error::printable(&format!("{question} {offer}")))?;
            let line = self.line()?;
            match read(if line.trim().is_empty() { usual } else { line.trim() }) {
                Ok(answer) => return Ok(answer),
                Err(fault) => self.say(&fault)?,
            }
        }
    }

    /// Asks for a yes or a no. `usually` is the answer to a bare Enter.
    pub fn agrees(&self, question: &str, usually: bool) -> Result<bool> {
        let usual = if usually || self.assumes_yes { "yes" } else { "no" };
        self.ask(question, usual, |answer| match answer.to_lowercase().as_str() {
            "y" | "yes" => Ok(true),
            "n" | "no" => Ok(false),
            _ => Err("Answer yes or no.".to_owned()),
        })
    }

    /// Asks for one of `choices`, of which the first is the usual one, and returns its index.
    pub fn choose(&self, question: &str, choices: &[impl AsRef<str>]) -> Result<usize> {
        let listed: String =
            (1..).zip(choices).map(|(number, choice)| format!("  {number}. {}\n", choice.as_ref())).collect();
        self.ask(&format!("{question}\n{listed}Which?"), "1", |answer| {
            let number = answer.parse::<usize>().ok().filter(|number| (1..=choices.len()).contains(number));
            number.map(|number| number - 1).ok_or(format!("Give a number from 1 to {}.", choices.len()))
        })
    }

    /// Reads one answer. A terminal gives a whole line at each read.
    fn line(&self) -> Result<String> {
        let mut line = [0; 4096];
        while !self.is_stopped() {
            if os::sleep([rustix::stdio::stdin(), self.wakes.as_fd()], None)? && !self.is_stopped() {
                let Some(length @ 1..) = input::read_some(&mut line, None)? else { break };
                return Ok(String::from_utf8_lossy(&line[..length]).into_owned());
            }
        }
        self.give_up()
    }

    /// Says that nothing was written, and ends with status 4.
    pub fn give_up<T>(&self) -> Result<T> {
        let _ = self.say("\nNothing was written.");
        Err(error::no_choice())
    }
}
