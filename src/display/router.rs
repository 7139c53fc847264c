//! Passes presses between processes, with no daemon. Each listener has a named pipe in the display's
//! folder, and whoever has a press writes to them. A full pipe loses presses, and holds nobody up.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use rustix::fs::OFlags;
use rustix::io::Errno;

use super::folder::{Access, Folder};
use super::{Device, Lease};
use crate::buttons::{Button, Event};
use crate::os::since_boot;

/// The button, the press's ID in three bytes, and the milliseconds held. A pipe never splits so few.
type Message = [u8; 8];
/// Ties the word that a button is still down to the press that began it.
pub type PressId = [u8; 3];

const DIALOG: &str = "-dialog";

#[derive(Clone)]
pub struct PressRouter {
    folder: Rc<Folder>,
    name: String,
    access: Access,
}

impl PressRouter {
    pub(super) fn new(folder: Rc<Folder>, device: &Device) -> Self {
        // A simulated module belongs to whoever may write to its folder.
        let access = folder.access().ok().filter(|_| device.home.is_simulated).unwrap_or(device.home.access);
        Self { folder, name: device.name.clone(), access }
    }

    pub fn folder_path(&self) -> &Path {
        &self.folder.path
    }

    /// The newest listener that `is_dialog` gets the presses alone.
    pub fn listen(&self, is_dialog: bool) -> Result<Listener> {
        // Clears away the pipes of listeners that were killed.
        self.pipes().for_each(drop);
        let kind = if is_dialog { DIALOG } else { "" };
        let name =
            format!("{}.listener-{:020}-{:08x}{kind}", self.name, since_boot().as_nanos(), fastrand::u32(..));
        // Under its own name it must never be without a reader.
        let draft = format!("new-{name}");
        let pipe = self.folder.create_pipe(&draft, self.access)?;
        self.folder.rename(&draft, &name)?;
        Ok(Listener { pipe, folder: Rc::clone(&self.folder), name, heard: Default::default() })
    }

    /// Each live listener's pipe and whether it is a dialog's, the newest first.
    fn pipes(&self) -> impl Iterator<Item = (File, bool)> {
        let prefix = format!("{}.listener-", self.name);
        let mut names = self.folder.names();
        names.retain(|name| name.starts_with(&prefix));
        names.sort_unstable();
        names.into_iter().rev().filter_map(|name| {
            let pipe = self.folder.open_pipe(&name, OFlags::WRONLY);
            if pipe.as_ref().is_err_and(|reason| Errno::from_io_error(reason) == Some(Errno::NXIO)) {
                self.folder.remove(&name);
            }
            Some((pipe.ok()?, name.ends_with(DIALOG)))
        })
    }

    pub fn send(&self, event: Event, [a, b, c]: PressId) {
        let [d, e, f, g] = u32::try_from(event.held.as_millis()).unwrap_or(u32::MAX).to_le_bytes();
        let message: Message = [event.button as u8, a, b, c, d, e, f, g];
        let mut pipes: Vec<(File, bool)> = self.pipes().collect();
        if let Some(dialog) = pipes.iter().position(|&(_, is_dialog)| is_dialog) {
            pipes = vec![pipes.swap_remove(dialog)];
        }
        pipes.iter_mut().for_each(|(pipe, _)| _ = pipe.write(&message));
    }

    /// Waits for the turn to read the wired buttons. `busy` is called first, if another process has it.
    pub fn become_reader(&self, busy: impl FnOnce()) -> Result<Lease> {
        Lease::queue_for(&self.folder, &format!("{}.buttons", self.name), busy)
    }
}

pub struct Listener {
    pipe: File,
    folder: Rc<Folder>,
    name: String,
    /// Each button's last press.
    heard: [Option<PressId>; Button::NAMED.len()],
}

impl Listener {
    /// A button that was down before this listener's time does not count as held.
    pub fn receive(&mut self) -> Option<Event> {
        loop {
            let mut message = Message::default();
            self.pipe.read_exact(&mut message).ok()?;
            let [button, a, b, c, held @ ..] = message;
            let Some(&(_, button)) = Button::NAMED.get(usize::from(button)) else { continue };
            let event = Event { button, held: Duration::from_millis(u32::from_le_bytes(held).into()) };
            let heard = &mut self.heard[button as usize];
            if event.is_press() || *heard == Some([a, b, c]) {
                *heard = Some([a, b, c]);
                return Some(event);
            }
        }
    }

    /// False once its pipe has been removed, with the folder or alone.
    pub fn is_reachable(&self) -> bool {
        self.folder.has(&self.name)
    }
}

impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.pipe.as_fd()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.folder.remove(&self.name);
    }
}
