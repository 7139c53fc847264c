//! The helper that reads one source's keys for all listeners.
//!
//! The kernel gives a line or a grabbed device to one process. If that were a listener itself, stopping it would take
//! the keys from all the others. So each listener has a helper, and they queue for the source's lease.

use std::os::fd::AsFd;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};

use crate::cli::commands::helper::{open, reply};
use crate::config::{ConfigText, KeySource};
use crate::display::{Display, PressSender};
use crate::error::{self, Problem};
use crate::hardware::buttons::ClaimedKeys;
use crate::hardware::buttons::input::{Availability, InputDevice, NodeWatcher};
use crate::ipc::helper::Reply;
use crate::ipc::{ChangeWatcher, Lease};
use crate::key::KeyEvent;
use crate::os;

/// How long udev may take to give a new node to its group.
const WAIT_FOR_UDEV: Duration = Duration::from_secs(2);

/// An event, and the time since boot at which it was read.
type TimedEvent = (KeyEvent, Duration);

/// Reads `source`, until it is unplugged or the display's folder is emptied or moved. The parent then starts
/// another helper.
pub fn read(config: ConfigText, source: KeySource) -> Result<()> {
    let display = open(&config)?;
    if let KeySource::Input(index) = source {
        wait_until_usable(&display, source, &display.config.keys.inputs[index])?;
    }
    let lease = display.become_reader(source, || reply(&Reply::Ready))?;
    if !lease.exists() {
        return reply(&Reply::Ready);
    }
    let mut keys = display.claim_keys(source)?;
    // A press may have to wait for the display's lock, and a keypad keeps no key for a reader that is late.
    let (events, received) = mpsc::channel();
    let sending = os::spawn(move || send_all(&config, &received))?;
    reply(&Reply::Ready)?;
    let result = read_during(&lease, &display, source, keys.as_mut(), events);
    result.and(sending.join().map_err(|_| anyhow!("sending the presses failed"))?)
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
            Availability::Absent => reply(&Reply::Ready)?,
            Availability::Refused(node, reason) => {
                if !is_first_look && os::sleep([watcher.as_fd()], Some(Instant::now() + WAIT_FOR_UDEV))? {
                    continue;
                }
                if display.has_reader(source)? {
                    reply(&Reply::Ready)?;
                } else {
                    let cure = "`lcdctl doctor` says how to give it to the display's users";
                    reply(&Reply::Refused(Problem::of(&error::device(node.refusal(&reason), cure))))?;
                }
            }
        }
        is_first_look = false;
        os::sleep([watcher.as_fd()], None)?;
    }
}

/// Passes what `keys` do to `events`, for as long as they are there and `turn` lasts.
fn read_during(
    lease: &Lease,
    display: &Display,
    source: KeySource,
    keys: &mut dyn ClaimedKeys,
    events: Sender<TimedEvent>,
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
        let is_sent = happened.into_iter().all(|event| events.send((event, os::since_boot())).is_ok());
        if !is_sent || keys.have_gone() {
            break;
        }
        let oddities = keys.oddities();
        if noted.as_ref() != Some(&oddities) {
            // The keys work without it.
            let _ = display.note_oddities(&folder, source, noted.insert(oddities));
        }
        let files = keys.files().into_iter().chain(watcher.as_ref().map(AsFd::as_fd));
        os::sleep(files, due.map(|due| Instant::now() + due.saturating_sub(os::monotonic())))?;
    }
    Ok(())
}

fn send_all(config: &ConfigText, events: &Receiver<TimedEvent>) -> Result<()> {
    let mut display = open(config)?;
    let mut sender = PressSender::new(&display)?;
    for (event, at) in events {
        // If the display fails, the command that paints it will say so.
        let _ = sender.send(&mut display, event, at);
    }
    Ok(())
}
