//! The helper that reads one source's keys for all listeners.
//!
//! The kernel gives a line or a grabbed device to one process. If that were a listener itself, stopping it would take
//! the keys from all the others. So each process that needs the keys starts a helper for each source, and
//! the helpers queue for the source's lease.

use std::os::fd::AsFd;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use serde::{Deserialize, Serialize};

use crate::config::{Config, ConfigText, KeySource};
use crate::display::{Display, PressSender};
use crate::error::{self, Problem};
use crate::hardware::buttons::ClaimedKeys;
use crate::hardware::buttons::input::{Availability, InputDevice, NodeWatcher};
use crate::ipc::helper::HelperJob;
use crate::ipc::{ChangeWatcher, Lease, USUAL_LOCK_WAIT};
use crate::key::KeyEvent;
use crate::os;

/// How long udev may take to give a new node to its group.
const WAIT_FOR_UDEV: Duration = Duration::from_secs(2);

/// The job of reading the keys of `source`, once no other helper does, and of sending the presses to the listeners.
#[derive(Serialize, Deserialize)]
pub struct ReadKeys {
    pub config: ConfigText,
    pub source: KeySource,
}

/// What the helper tells its parent.
#[derive(Serialize, Deserialize)]
pub enum ReaderReply {
    /// The keys are being read, by this helper or by another; or they will be as soon as their device is plugged in.
    Ready,
    /// The helper has no permission to open its input device, and waits until it has.
    Refused(Problem),
    Failed(Problem),
}

impl HelperJob for ReadKeys {
    const NAME: &str = "read-keys";
    const IS_KILLED_ON_DROP: bool = true;
    type Update = ();
    type Reply = ReaderReply;

    fn run(self) -> Result<()> {
        self.read().or_else(|fault| Self::reply(ReaderReply::Failed(Problem::of(&fault))))
    }
}

impl ReadKeys {
    /// Reads until the source is unplugged, or the display's folder is emptied or moved. The parent then starts
    /// another helper.
    fn read(self) -> Result<()> {
        let Self { config, source } = self;
        // The parent sends no updates, so this thread ends the process when the parent has gone.
        os::spawn(|| {
            Self::next_update();
            std::process::exit(0)
        })?;
        let display = Display::new(Config::from_text(&config)?);
        if let KeySource::Input(index) = source {
            wait_until_usable(&display, source, &display.config.keys.inputs[index])?;
        }
        let lease = display.become_reader(source, || Self::reply(ReaderReply::Ready))?;
        if !lease.exists() {
            return Self::reply(ReaderReply::Ready);
        }
        let mut keys = display.claim_keys(source)?;
        // Another thread sends the presses. Sending may wait for the display's lock, and a keypad that is not scanned
        // meanwhile would lose keys.
        let (events, received) = mpsc::channel();
        let sending = os::spawn(move || send_all(&config, &received))?;
        Self::reply(ReaderReply::Ready)?;
        let result = read_during(&lease, &display, source, keys.as_mut(), events);
        result.and(sending.join().map_err(|_| anyhow!("sending the presses failed"))?)
    }
}

/// Waits without the lease until `device` is there and may be opened, so that another user's helper can read it
/// meanwhile.
fn wait_until_usable(display: &Display, source: KeySource, device: &InputDevice) -> Result<()> {
    let watcher = NodeWatcher::new(&device.selector).context("cannot watch for input devices")?;
    let mut is_first_look = true;
    loop {
        watcher.take_news()?;
        match device.availability() {
            Availability::Usable => return Ok(()),
            Availability::Absent => ReadKeys::reply(ReaderReply::Ready)?,
            Availability::Refused(node, reason) => {
                if !is_first_look && os::sleep([watcher.as_fd()], Some(Instant::now() + WAIT_FOR_UDEV))? {
                    continue;
                }
                if display.has_reader(source)? {
                    ReadKeys::reply(ReaderReply::Ready)?;
                } else {
                    let cure = "`lcdctl doctor` says how to give it to the display's users";
                    let problem = Problem::of(&error::device(node.refusal(&reason), cure));
                    ReadKeys::reply(ReaderReply::Refused(problem))?;
                }
            }
        }
        is_first_look = false;
        os::sleep([watcher.as_fd()], None)?;
    }
}

/// Sends the events of `keys` to `events`, until the keys are unplugged or `lease` is lost.
fn read_during(
    lease: &Lease,
    display: &Display,
    source: KeySource,
    keys: &mut dyn ClaimedKeys,
    events: Sender<KeyEvent>,
) -> Result<()> {
    let folder = display.router()?.folder;
    let mut watcher = ChangeWatcher::new().ok();
    let mut noted = None;
    while lease.exists() {
        if let Some(watcher) = &mut watcher {
            watcher.clear();
            watcher.watch(&folder.path);
        }
        let mut happened = Vec::new();
        let due = keys.read(&mut happened)?;
        let is_sent = happened.into_iter().all(|event| events.send(event).is_ok());
        if !is_sent || keys.have_gone() {
            break;
        }
        let oddities = keys.oddities();
        if noted.as_ref() != Some(&oddities) {
            // A failure is ignored, since only `doctor` reads the note.
            let _ = display.note_oddities(&folder, source, noted.insert(oddities));
        }
        let files = keys.files().into_iter().chain(watcher.as_ref().map(AsFd::as_fd));
        os::sleep(files, due.map(|due| Instant::now() + due.saturating_sub(os::monotonic())))?;
    }
    Ok(())
}

fn send_all(config: &ConfigText, events: &Receiver<KeyEvent>) -> Result<()> {
    let mut display = Display::new(Config::from_text(config)?);
    let mut sender = PressSender::new(&display)?;
    for event in events {
        // The wait counts from the press, or a lock that is stuck would hold up each press longer than the last.
        display.lock_wait = USUAL_LOCK_WAIT.saturating_sub(event.age());
        // If the display fails, the command that paints it will say so.
        let _ = sender.send(&mut display, event);
    }
    Ok(())
}
