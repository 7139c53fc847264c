//! Under the simulator, the terminal's keyboard stands in for the display's keys.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use rustix::stdio::{stderr, stdin, stdout};
use rustix::termios::{
    LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcgetpgrp, tcsetattr,
};

use crate::key::{Button, Key};
use crate::os;

const ESCAPE: u8 = 0x1b;
/// Terminals send one or the other for the Backspace key.
const BACKSPACE: u8 = 0x08;
const DELETE: u8 = 0x7f;
/// An escape with nothing after it for this long is the Escape key.
const SEQUENCE_GAP: Duration = Duration::from_millis(40);

/// The special codes that are set to 0. A read then never waits, and Ctrl-Z, which would leave the
/// terminal without its echo, is turned off.
const ZEROED_CODES: [SpecialCodeIndex; 3] =
    [SpecialCodeIndex::VMIN, SpecialCodeIndex::VTIME, SpecialCodeIndex::VSUSP];

/// The terminal, in a mode that gives each key at once.
pub struct SimKeyboard {
    terminal: File,
    /// The mode to put back on drop. `None` if it was another lcdctl that changed the mode.
    former_mode: Option<Termios>,
}

impl SimKeyboard {
    /// Takes the terminal, unless there is none or this process is in the background. With `needs_stdin`, standard
    /// input must be the terminal, so that a script's `command &` leaves the keyboard alone.
    pub fn take(needs_stdin: bool) -> Option<Self> {
        let streams = [stdin(), stderr(), stdout()];
        let stream = streams[..if needs_stdin { 1 } else { 3 }].iter().find(|stream| stream.is_terminal())?;
        let terminal =
            File::open("/dev/tty").or_else(|_| stream.try_clone_to_owned().map(File::from)).ok()?;
        let mut keyboard = Self { terminal, former_mode: None };
        keyboard.set_mode().map(|()| keyboard)
    }

    /// Puts the terminal in its key-by-key mode, unless it is in that mode already. Only the process that changes the
    /// mode restores it, and the others then set it again, so any number can share a terminal and end in any order.
    fn set_mode(&mut self) -> Option<()> {
        if tcgetpgrp(&self.terminal).is_ok_and(|foreground| foreground != rustix::process::getpgrp()) {
            return None;
        }
        let mut mode = tcgetattr(&self.terminal).ok()?;
        if mode.local_modes.contains(LocalModes::ICANON)
            || ZEROED_CODES.iter().any(|&code| mode.special_codes[code] != 0)
        {
            self.former_mode = Some(mode.clone());
            mode.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
            for code in ZEROED_CODES {
                mode.special_codes[code] = 0;
            }
            tcsetattr(&self.terminal, OptionalActions::Now, &mode).ok()?;
        }
        Some(())
    }

    /// The keys that have been typed. `None` means that the terminal is no longer ours.
    pub fn read(&mut self) -> Option<Vec<Key>> {
        self.set_mode()?;
        let mut typed = Vec::new();
        let mut chunk = [0; 256];
        let mut wait = Duration::ZERO;
        while typed.len() < 4096 && os::sleep([self.as_fd()], Some(Instant::now() + wait)).ok()? {
            let length @ 1.. = self.terminal.read(&mut chunk).ok()? else { break };
            typed.extend_from_slice(&chunk[..length]);
            let is_unfinished = matches!(typed[..], [.., ESCAPE] | [.., ESCAPE, b'[' | b'O']);
            wait = if is_unfinished { SEQUENCE_GAP } else { Duration::ZERO };
        }
        Some(keys_in(&typed))
    }
}

fn keys_in(mut typed: &[u8]) -> Vec<Key> {
    let mut keys = Vec::new();
    loop {
        let (key, rest) = match typed {
            [] => return keys,
            [ESCAPE, b'[' | b'O', sequence @ ..] => {
                // A control sequence ends in its first byte from `@` to `~`.
                let end = sequence.iter().position(|byte| (b'@'..=b'~').contains(byte));
                let (sequence, rest) = sequence.split_at(end.map_or(sequence.len(), |last| last + 1));
                let arrows =
                    [(b'A', Button::Up), (b'B', Button::Down), (b'C', Button::Right), (b'D', Button::Left)];
                let arrow = arrows.into_iter().find(|(code, _)| sequence.last() == Some(code));
                (arrow.map(|(_, button)| button.into()), rest)
            }
            [ESCAPE | BACKSPACE | DELETE, rest @ ..] => (Some(Button::Left.into()), rest),
            [b'\n' | b'\r', rest @ ..] => (Some(Button::Select.into()), rest),
            [_, rest @ ..] => match typed.utf8_chunks().next().and_then(|text| text.valid().chars().next()) {
                Some(c) if !c.is_control() => (Some(Key::Character(c)), &typed[c.len_utf8()..]),
                _ => (None, rest),
            },
        };
        keys.extend(key);
        typed = rest;
    }
}

impl AsFd for SimKeyboard {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.terminal.as_fd()
    }
}

impl Drop for SimKeyboard {
    fn drop(&mut self) {
        if let Some(mode) = &self.former_mode {
            let _ = tcsetattr(&self.terminal, OptionalActions::Now, mode);
        }
    }
}
