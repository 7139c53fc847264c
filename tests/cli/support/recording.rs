//! A record of each picture that a call draws. Unlike looking again and again, it misses no state that passes.

use std::process::Command;

use super::{Lcd, Running, eventually};

impl Lcd {
    /// Starts a call whose pictures of the simulated glass are recorded.
    pub fn record(&self, arguments: &[&str]) -> Running {
        self.record_command(self.command(arguments))
    }

    pub fn record_command(&self, mut command: Command) -> Running {
        let pictures = std::fs::File::create(self.path("pictures")).unwrap();
        Running(command.stdout(pictures).stderr(self.log()).spawn().unwrap())
    }

    /// The row `number`, counted from 1, of each picture that has been recorded.
    pub fn recorded_rows(&self, number: usize) -> Vec<String> {
        let row = |picture: &str| {
            let row = picture.lines().nth(number)?.strip_prefix('│')?.strip_suffix('│')?;
            Some(row.trim_end().to_owned())
        };
        self.text_of("pictures").split('╭').filter_map(row).collect()
    }

    pub fn top_rows(&self) -> Vec<String> {
        self.recorded_rows(1)
    }

    /// Waits until each of `texts` has been recorded in the row `number`, in that order.
    pub fn await_recorded_rows(&self, number: usize, texts: &[&str]) {
        eventually(&format!("{texts:?} have shown in row {number}"), || {
            let mut shown = self.recorded_rows(number).into_iter();
            texts.iter().all(|wanted| shown.any(|row| row == *wanted))
        });
    }

    pub fn await_top_rows(&self, texts: &[&str]) {
        self.await_recorded_rows(1, texts);
    }
}
