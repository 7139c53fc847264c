//! The hidden command that a helper process runs.

use std::io;
use std::os::fd::AsFd;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use crate::cli::output;
use crate::config::{Config, ConfigText};
use crate::display::{Display, PressSender, Repair};
use crate::error::{self, Kind, Problem};
use crate::ipc::ChangeWatcher;
use crate::ipc::helper::{Reply, ToHelper, encode};
use crate::os;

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

fn reply(reply: &Reply) -> Result<()> {
    output::write(encode(reply)?)
}

fn serve() -> Result<()> {
    let read = || serde_json::from_str(&io::stdin().lines().next()?.ok()?).ok();
    let open =
        |config: ConfigText| Config::parse(&config.file, &config.text, config.is_simulated).map(Display::new);
    match read() {
        Some(ToHelper::ReadButtons(config)) => {
            os::spawn(move || {
                while read().is_some() {}
                std::process::exit(0)
            })?;
            read_buttons(open(config)?)
        }
        Some(ToHelper::WatchOverlay(config, id)) => {
            let (sender, messages) = mpsc::channel();
            os::spawn(move || std::iter::from_fn(read).try_for_each(|message| sender.send(message)).is_ok())?;
            watch_overlay(open(config)?, id, &messages)
        }
        Some(first @ ToHelper::KillOnExit(_)) => {
            if let ToHelper::KillOnExit(descendants) = std::iter::from_fn(read).last().unwrap_or(first) {
                descendants.kill();
            }
            Ok(())
        }
        _ => bail!("this command is only for lcdctl's own use"),
    }
}

/// The kernel gives a line to one process. If that were the listener itself, stopping it would take
/// the buttons from all the others.
fn read_buttons(mut display: Display) -> Result<()> {
    let mut sender = PressSender::new(&display)?;
    let must_queue = display.has_button_reader()?;
    if must_queue {
        reply(&Reply::Ready)?;
    }
    let turn = display.become_button_reader()?;
    let mut sources = if turn.exists() { display.claim_buttons()? } else { Vec::new() };
    if !must_queue {
        reply(&Reply::Ready)?;
    }
    let mut watcher = ChangeWatcher::new().ok();
    let mut noted = None;
    // If the folder is emptied or moved, it ends, and its parent starts a helper that queues there.
    while turn.exists() {
        if let Some(watcher) = &mut watcher {
            watcher.clear();
            watcher.watch(&sender.router.folder.path);
        }
        let mut events = Vec::new();
        let deadlines =
            sources.iter_mut().map(|source| source.read(&mut events)).collect::<Result<Vec<_>>>()?;
        let oddities: Vec<_> = sources.iter().flat_map(|source| source.oddities()).collect();
        if noted.as_ref() != Some(&oddities) {
            // The buttons work without it.
            let _ = display.note_oddities(&sender.router, noted.insert(oddities));
        }
        for event in events {
            // If the display fails, the command that paints it will say so.
            let _ = sender.send(&mut display, event);
        }
        let left = deadlines.into_iter().flatten().min().map(|due| due.saturating_sub(os::monotonic()));
        let files = sources.iter().flat_map(|source| source.files()).chain(watcher.as_ref().map(AsFd::as_fd));
        os::sleep(files, left.map(|left| Instant::now() + left))?;
    }
    Ok(())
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
