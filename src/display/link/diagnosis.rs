//! The doctor's findings.

use std::fmt::Display;

use anyhow::Result;
use unicode_width::UnicodeWidthStr;

use crate::error;
use crate::hardware::bus::{Pins, Role};

/// The findings so far.
#[derive(Default)]
pub struct Diagnosis {
    findings: String,
    /// The description of the wiring, which is printed after the findings.
    pub wiring: String,
    failures: usize,
}

impl Diagnosis {
    /// Adds a finding with this mark, such as `ok`.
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

    /// Adds a table of the module's pins. `host_side` gives each one's cells under the two `headings`.
    pub fn add_wiring_table<T>(
        &mut self,
        pins: &Pins<T>,
        headings: [&str; 2],
        host_side: impl Fn(&T) -> [String; 2],
    ) {
        let row = |role: Role, [first, second]: [String; 2]| {
            [connector_pin(role, pins.e2.is_some()), role.to_string(), first, second]
        };
        let mut rows = vec![["LCD pin", "Name", headings[0], headings[1]].map(str::to_owned)];
        rows.extend(pins.wired().map(|(role, pin)| row(role, host_side(pin))));
        if pins.rw.is_none() {
            rows.push(row(Role::Rw, ["ground".to_owned(), String::new()]));
        }
        let widths =
            [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].width() + 2).max().unwrap_or(0));
        self.wiring += "\n";
        for row in rows {
            let padded =
                row.iter().zip(widths).map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width()));
            self.wiring += &format!("{}\n", padded.collect::<String>().trim_end());
        }
    }

    /// The findings and then the wiring, safe to send to a terminal.
    pub fn text(&self) -> String {
        error::printable(&format!("{}{}", self.findings, self.wiring))
    }

    /// Fails if any check did.
    pub fn verdict(&self) -> Result<()> {
        let cure = "mend what is marked FAIL, then run `lcdctl doctor` again";
        if self.failures == 0 {
            Ok(())
        } else {
            Err(error::device(format!("{} of the checks failed", self.failures), cure))
        }
    }
}

/// The pin's number on the usual 16-pin connector. Modules with two controllers have 18 pins, in no one order.
fn connector_pin(role: Role, has_two_controllers: bool) -> String {
    match role {
        Role::Backlight | Role::Colour(_) => "transistor".to_owned(),
        _ if has_two_controllers => "-".to_owned(),
        Role::Rs => "4".to_owned(),
        Role::Rw => "5".to_owned(),
        Role::E | Role::E2 => "6".to_owned(),
        Role::Data(n) => (7 + n).to_string(),
    }
}
