//! The doctor's findings.

use std::fmt::Display;

use anyhow::Result;

use crate::cli::output;
use crate::error;

#[derive(Default)]
pub struct Report {
    findings: String,
    /// Printed after the findings.
    pub wiring: String,
    failures: usize,
}

impl Report {
    pub fn add(&mut self, mark: &str, topic: &str, text: String) {
        self.findings += &format!("{mark:<5} {topic}: {}\n", text.replace('\n', "\n      "));
    }

    pub fn ok(&mut self, topic: &str, finding: impl Display) {
        self.add("ok", topic, finding.to_string());
    }

    pub fn skip(&mut self, topic: &str, reason: &str) {
        self.add("skip", topic, reason.to_owned());
    }

    pub fn warn(&mut self, topic: &str, finding: impl Display, cure: impl Display) {
        self.add("warn", topic, format!("{finding}\nhelp: {cure}"));
    }

    pub fn fail(&mut self, topic: &str, fault: &anyhow::Error) {
        self.failures += 1;
        self.add("FAIL", topic, error::describe(fault));
    }

    /// Notes a failure, and passes a success on.
    pub fn check<T>(&mut self, topic: &str, result: Result<T>) -> Option<T> {
        result.inspect_err(|fault| self.fail(topic, fault)).ok()
    }

    pub fn print(&self) -> Result<()> {
        output::write(error::printable(&format!("{}{}", self.findings, self.wiring)))
    }

    pub fn verdict(&self) -> Result<()> {
        match self.failures {
            0 => Ok(()),
            failures => Err(error::device(
                format!("{failures} of the checks failed"),
                "mend what is marked FAIL, then run `lcdctl doctor` again",
            )),
        }
    }
}
