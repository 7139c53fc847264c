//! The hidden command that a helper process runs.

use anyhow::{Result, bail};

use crate::cli::output;
use crate::ipc::helper::HelperJob;
use crate::panel::{ReadStates, RunAction};
use crate::runtime::{ReadKeys, WatchOverlay};
use crate::status::{KillOnExit, read_for_parent};

/// Do a job for another lcdctl
#[derive(clap::Args)]
#[command(hide = true)]
pub struct HelperCommand {
    /// The kind of job, which comes on standard input
    job: Option<String>,
    /// Only make this read for `status`
    #[arg(long)]
    read: Option<String>,
}

impl HelperCommand {
    pub fn run(self) -> Result<()> {
        if let Some(request) = self.read {
            return output::write(read_for_parent(&request)?);
        }
        match self.job.as_deref() {
            Some(ReadKeys::NAME) => ReadKeys::serve(),
            Some(WatchOverlay::NAME) => WatchOverlay::serve(),
            Some(RunAction::NAME) => RunAction::serve(),
            Some(ReadStates::NAME) => ReadStates::serve(),
            Some(KillOnExit::NAME) => KillOnExit::serve(),
            _ => bail!("this command is only for lcdctl's own use"),
        }
    }
}
