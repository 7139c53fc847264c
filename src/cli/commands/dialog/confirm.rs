//! `confirm`, which asks a question.

use std::time::Duration;

use anyhow::Result;

use super::ask::ask;
use crate::cli::arguments;
use crate::dialog::ConfirmDialog;
use crate::runtime::Context;

/// Ask a question, and exit 0 for Yes or 4 for No
#[derive(clap::Args)]
#[command(after_help = "It starts on No. Down, right or 1 moves to Yes, select answers, and left is No.

Examples:
  lcdctl confirm --timeout 30s 'Clear the log?' && lcdctl print --clear Cleared")]
pub struct Confirm {
    /// The question
    #[arg(required = true, value_parser = arguments::text())]
    text: Vec<String>,
    /// Answer No when there has been no press for this long
    #[arg(long, value_name = "TIME", value_parser = arguments::duration)]
    timeout: Option<Duration>,
}

impl Confirm {
    pub fn run(self, context: &mut Context) -> Result<()> {
        ask(&mut ConfirmDialog::new(&self.text.join(" ")), self.timeout, context)
    }
}
