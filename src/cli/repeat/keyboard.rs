//! Under the simulator, the terminal's keys play the buttons.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use rustix::stdio::{stderr, stdin, stdout};
use rustix::termios::{
    LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcgetpgrp, tcsetattr,
};

use crate::buttons::Button;
use crate::os;

const ESCAPE: u8 = 0x1b;
/// An escape with nothing after it for this long is the Escape key.
const SEQUENCE_GAP: Duration = Duration::from_millis(40);

pub struct Keyboard {
    terminal: File,
    /// Put back on drop.
    found: Termios,
}

impl Keyboard {
    /// `None` with no terminal, or in the background. With `needs_stdin`, only if the terminal is
    /// standard input, which it is not for a script's `command &`.
    pub fn take(needs_stdin: bool) -> Option<Self> {
        let streams = [stdin(), stderr(), stdout()];
        let stream = streams[..if needs_stdin { 1 } else { 3 }].iter().find(|stream| stream.is_terminal())?;
        let terminal =
            File::open("/dev/tty").or_else(|_| stream.try_clone_to_owned().map(File::from)).ok()?;
        if tcgetpgrp(&terminal).is_ok_and(|foreground| foreground != rustix::process::getpgrp()) {
            return None;
        }
        let found = tcgetattr(&terminal).ok()?;
        let mut raw = found.clone();
        raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
        // A read never waits. Ctrl-Z is turned off, since it would leave the terminal like this.
        for code in [SpecialCodeIndex::VMIN, SpecialCodeIndex::VTIME, SpecialCodeIndex::VSUSP] {
            raw.special_codes[code] = 0;
        }
        tcsetattr(&terminal, OptionalActions::Now, &raw).ok()?;
        Some(Self { terminal, found })
    }

    /// `None` once the terminal has hung up.
    pub fn read(&mut self) -> Option<Vec<Button>> {
        tcgetattr(&self.terminal).ok()?;
        let (mut typed, mut chunk) = (Vec::new(), [0; 256]);
        while typed.len() < 4096 {
            let length = self.terminal.read(&mut chunk).ok()?;
            typed.extend_from_slice(&chunk[..length]);
            let is_unfinished = matches!(typed[..], [.., ESCAPE] | [.., ESCAPE, b'[' | b'O']);
            if length == 0
                || !is_unfinished
                || !os::sleep([self.as_fd()], Some(Instant::now() + SEQUENCE_GAP)).ok()?[0]
            {
                break;
            }
        }
        Some(buttons_in(&typed))
    }
}

fn buttons_in(mut typed: &[u8]) -> Vec<Button> {
    let mut buttons = Vec::new();
    loop {
        let (button, rest) = match typed {
            [] => return buttons,
            [ESCAPE, b'[' | b'O', sequence @ ..] => {
                let last = sequence.iter().position(|byte| (0x40..0x7f).contains(byte));
                let arrows =
                    [(b'A', Button::Up), (b'B', Button::Down), (b'C', Button::Right), (b'D', Button::Left)];
                let arrow =
                    arrows.into_iter().find(|&(code, _)| last.is_some_and(|last| sequence[last] == code));
                (arrow.map(|(_, button)| button), &sequence[last.map_or(sequence.len(), |last| last + 1)..])
            }
            [ESCAPE, rest @ ..] => (Some(Button::Left), rest),
            [b'\n' | b'\r', rest @ ..] => (Some(Button::Select), rest),
            [_, rest @ ..] => (None, rest),
        };
        buttons.extend(button);
        typed = rest;
    }
}

impl AsFd for Keyboard {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.terminal.as_fd()
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        let _ = tcsetattr(&self.terminal, OptionalActions::Now, &self.found);
    }
}
