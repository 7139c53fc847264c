//! The hidden command that a helper process runs.

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Result, bail};

use crate::cli::output;
use crate::config::{Config, ConfigText};
use crate::display::{Display, Repair};
use crate::error::{self, Kind, Problem};
use crate::ipc::helper::{Reply, ToHelper, encode};
use crate::os;
use crate::panel::action_helper;
use crate::runtime::key_reader;

/// How long after an overlay's end its helper acts. An owner that is running has removed it by then.
const WAIT_FOR_OWNER: Duration = Duration::from_millis(200);

/// Do a job for another lcdctl
#[derive(clap::Args)]
#[command(hide = true)]
pub struct HelperCommand {
    /// Only make this read for `status`
    #[arg(long)]
    read: Option<String>,
}

impl HelperCommand {
    pub fn run(self) -> Result<()> {
        if let Some(request) = self.read {
            return output::write(crate::status::read_for_parent(&request)?);
        }
        let result = serve();
        if let Err(fault) = &result {
            reply(&Reply::Failed(Problem::of(fault)))?;
        }
        result
    }
}

pub fn reply(reply: &Reply) -> Result<()> {
    output::write(encode(reply)?)
}

pub fn open(config: &ConfigText) -> Result<Display> {
    Config::parse(&config.file, &config.text, config.is_simulated).map(Display::new)
}

fn serve() -> Result<()> {
    let read = || serde_json::from_str(&io::stdin().lines().next()?.ok()?).ok();
    match read() {
        Some(ToHelper::ReadKeys(config, source)) => {
            os::spawn(move || {
                while read().is_some() {}
                std::process::exit(0)
            })?;
            key_reader::read(config, source)
        }
        Some(ToHelper::WatchOverlay(config, id)) => {
            let (sender, messages) = mpsc::channel();
            os::spawn(move || std::iter::from_fn(read).all(|message| sender.send(message).is_ok()))?;
            watch_overlay(open(&config)?, id, &messages)
        }
        Some(ToHelper::RunAction(config, item)) => action_helper::run(&config, &item),
        Some(first @ ToHelper::KillOnExit(_)) => {
            if let ToHelper::KillOnExit(descendants) = std::iter::from_fn(read).last().unwrap_or(first) {
                descendants.kill();
            }
            Ok(())
        }
        _ => bail!("this command is only for lcdctl's own use"),
    }
}

fn watch_overlay(mut display: Display, id: u32, messages: &Receiver<ToHelper>) -> Result<()> {
    let mut left = Duration::MAX;
    loop {
        match messages.recv_timeout(left) {
            Ok(ToHelper::OverlayEndsAt(ms)) => {
                left = Duration::from_millis(ms).saturating_sub(os::since_boot()) + WAIT_FOR_OWNER;
            }
            Ok(_) => {}
            // The owner is stopped. Any update removes an overlay whose time is up.
            Err(RecvTimeoutError::Timeout) => {
                let _ = until_unlocked(|| display.update(Repair::WhenDue, |_| {}).map(drop));
                left = Duration::MAX;
            }
            Err(RecvTimeoutError::Disconnected) => return until_unlocked(|| display.clean_up_after(id)),
        }
    }
}

/// Runs `update` again for as long as the display stays locked, since no other process may come to do its work.
fn until_unlocked(mut update: impl FnMut() -> Result<()>) -> Result<()> {
    loop {
        match update() {
            Err(fault) if error::kind(&fault) == Kind::Locked => {}
            result => return result,
        }
    }
}
