//! The open nodes of one input device, which come and go as it is plugged in and out.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use anyhow::{Context, Result};
use evdev::raw_stream::RawDevice;
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use super::decoder::Decoder;
use super::{InputDevice, InputNode, NodeWatcher};
use crate::error;
use crate::hardware::buttons::ClaimedKeys;
use crate::hardware::buttons::claimed::retry_while_busy;
use crate::key::KeyEvent;
use crate::os::monotonic;

/// Whether this process could read a device now.
pub enum Availability {
    Usable,
    Absent,
    /// It is there, and none of its nodes can be opened. This one is refused for this reason.
    Refused(InputNode, io::Error),
}

impl InputDevice {
    pub fn availability(&self) -> Availability {
        let mut found = Availability::Absent;
        for node in self.nodes() {
            match open(&node) {
                Ok(_) => return Availability::Usable,
                Err(reason) if is_unplugged(&reason) => {}
                Err(reason) => found = Availability::Refused(node, reason),
            }
        }
        found
    }
}

/// Opens `node` for reading only, which is all that its udev rule allows.
fn open(node: &InputNode) -> io::Result<File> {
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(&node.path, flags, Mode::empty())?.into())
}

fn is_unplugged(reason: &io::Error) -> bool {
    matches!(Errno::from_io_error(reason), Some(Errno::NOENT | Errno::NODEV | Errno::NXIO))
}

/// A claimed input device.
pub struct InputKeys {
    device: InputDevice,
    watcher: NodeWatcher,
    nodes: Vec<OpenNode>,
}

struct OpenNode {
    number: u64,
    file: RawDevice,
    decoder: Decoder,
}

impl InputKeys {
    /// Opens the nodes that this process may open. If there are none by now, the keys [have gone](ClaimedKeys::have_gone).
    pub fn claim(device: &InputDevice) -> Result<Self> {
        let watcher = NodeWatcher::new(&device.selector).context("cannot watch for input devices")?;
        let mut keys = Self { device: device.clone(), watcher, nodes: Vec::new() };
        keys.open_new_nodes()?;
        Ok(keys)
    }

    /// Opens the nodes that are not open yet. One that fails is an error only if no other is open.
    fn open_new_nodes(&mut self) -> Result<()> {
        let mut failure = None;
        for node in self.device.nodes() {
            if self.nodes.iter().any(|open| open.number == node.number) {
                continue;
            }
            let Ok(file) = open(&node) else { continue };
            match OpenNode::take(file, node.number, &self.device) {
                Ok(open) => self.nodes.push(open),
                Err(reason) if is_unplugged(&reason) => {}
                Err(reason) => failure = Some(reason),
            }
        }
        match failure {
            Some(reason) if self.nodes.is_empty() => Err(error::device(
                format!("cannot take the input device {}: {reason}", self.device.selector),
                "another program has grabbed it, or another display's configuration names it: stop that one",
            )),
            _ => Ok(()),
        }
    }
}

impl OpenNode {
    fn take(file: File, number: u64, device: &InputDevice) -> io::Result<Self> {
        let mut node = Self { number, file: RawDevice::try_from(file)?, decoder: Decoder::default() };
        if device.grabs {
            retry_while_busy(|| node.file.grab())?;
        }
        node.decoder.synchronise(device, &node.file.get_key_state()?);
        Ok(node)
    }

    fn read(&mut self, device: &InputDevice, events: &mut Vec<KeyEvent>) -> io::Result<()> {
        loop {
            match self.file.fetch_events() {
                Ok(inputs) => {
                    for input in inputs {
                        // The kernel's stamp is on the wall clock, which may be set at any time.
                        let age = input.timestamp().elapsed().unwrap_or_default();
                        self.decoder.take(device, input, monotonic().saturating_sub(age), events);
                    }
                }
                Err(reason) if reason.kind() == ErrorKind::WouldBlock => break,
                Err(reason) => return Err(reason),
            }
        }
        // This comes last, because asking for the state makes the kernel drop the keys' events that are still queued.
        if self.decoder.has_lost_events() {
            self.decoder.synchronise(device, &self.file.get_key_state()?);
        }
        Ok(())
    }
}

impl ClaimedKeys for InputKeys {
    fn read(&mut self, events: &mut Vec<KeyEvent>) -> Result<Option<Duration>> {
        let may_have_new_nodes = self.watcher.take_news()?;
        // A node that has been unplugged goes with its decoder, so its keys are no longer held.
        self.nodes.retain_mut(|node| node.read(&self.device, events).is_ok());
        if may_have_new_nodes {
            self.open_new_nodes()?;
        }
        Ok(self.nodes.iter_mut().filter_map(|node| node.decoder.report_holds(monotonic(), events)).min())
    }

    fn have_gone(&self) -> bool {
        self.nodes.is_empty()
    }

    fn files(&self) -> Vec<BorrowedFd<'_>> {
        self.nodes.iter().map(|node| node.file.as_fd()).chain([self.watcher.as_fd()]).collect()
    }
}
