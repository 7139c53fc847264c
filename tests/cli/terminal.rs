//! A real pseudo-terminal for a shell command to run on.

use std::fs::File;
use std::io::{Read, Write};

use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, tcgetattr};

use crate::support::*;

pub struct Terminal {
    keyboard: File,
    own_side: File,
    shell: Running,
    shown: Vec<u8>,
    /// How much of it has been matched.
    seen: usize,
}

impl Terminal {
    /// The script has the terminal as its controlling one, and `lcdctl` on its path.
    pub fn run(lcd: &Lcd, script: &str) -> Self {
        let keyboard = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&keyboard).and_then(|()| unlockpt(&keyboard)).unwrap();
        rustix::fs::fcntl_setfl(&keyboard, OFlags::NONBLOCK).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let own_side = File::from(
            rustix::fs::open(ptsname(&keyboard, Vec::new()).unwrap(), flags, Mode::empty()).unwrap(),
        );
        let side = || own_side.try_clone().unwrap();
        let mut shell = lcd.program("setsid");
        shell.args(["--ctty", "--wait", "sh", "-c", script]).env("PATH", lcd.search_path());
        let shell = Running(shell.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap());
        Self { keyboard: keyboard.into(), own_side, shell, shown: Vec::new(), seen: 0 }
    }

    /// Waits until `text` shows after what was last waited for.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Self {
        let start = std::time::Instant::now();
        loop {
            self.read();
            if let Some(at) =
                self.shown[self.seen..].windows(text.len()).position(|part| part == text.as_bytes())
            {
                self.seen += at + text.len();
                return self;
            }
            assert!(
                start.elapsed() < WAIT_LIMIT,
                "{text:?} never came after:\n{}",
                String::from_utf8_lossy(&self.shown)
            );
            pause_between_looks();
        }
    }

    /// Takes in what has been printed, so that the script is not held up.
    pub fn read(&mut self) {
        let _ = self.keyboard.read_to_end(&mut self.shown);
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Whether `text` is among what has been read from it so far.
    pub fn has_shown(&self, text: &str) -> bool {
        String::from_utf8_lossy(&self.shown).contains(text)
    }

    pub fn is_cooked(&self) -> bool {
        tcgetattr(&self.own_side).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO)
    }

    pub fn status(&mut self) -> std::process::ExitStatus {
        eventually("the script has ended", || {
            self.read();
            self.shell.0.try_wait().unwrap().is_some()
        });
        self.shell.0.wait().unwrap()
    }
}
