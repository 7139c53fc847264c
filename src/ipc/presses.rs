//! Passing presses between processes. Each listener has a named pipe in the display's folder, and
//! whoever has a press writes to them. A full pipe loses presses, and makes nobody wait.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use rustix::fs::OFlags;
use rustix::io::Errno;

use super::{Access, Folder};
use crate::hardware::buttons::{Button, ButtonSet, Event, Motion};
use crate::os::since_boot;

/// How the name of a dialog's pipe ends.
const DIALOG: &str = "-dialog";
/// How that of a listener ends which only watches.
const WATCHING: &str = "-watching";
/// What comes before each button that a listener has named, at the end of its pipe's name.
const NAMED: char = '+';
/// The most events that are taken at once, so that a flood of presses cannot hold up painting.
const MOST_EVENTS: usize = 1024;

/// A random number that ties the events of a held button to the press that began them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PressId([u8; 3]);

impl PressId {
    /// The ID of every click of the knob. It needs none of its own, as it is never held.
    const TURN: Self = Self([0xff; 3]);

    pub fn random() -> Self {
        Self(std::array::from_fn(|_| fastrand::u8(..0xff)))
    }
}

/// An event in a pipe: the button, the press's ID, and the milliseconds held. A pipe never splits so few bytes.
type Packet = [u8; 8];

fn encode(event: Event, id: PressId) -> Packet {
    let PressId([a, b, c]) = if event.motion == Motion::Turn { PressId::TURN } else { id };
    let [d, e, f, g] = u32::try_from(event.held().as_millis()).unwrap_or(u32::MAX).to_le_bytes();
    [event.button as u8, a, b, c, d, e, f, g]
}

fn decode([button, a, b, c, held @ ..]: Packet) -> Option<(Event, PressId)> {
    let &(_, button) = Button::NAMED.get(usize::from(button))?;
    let id = PressId([a, b, c]);
    let held = u32::from_le_bytes(held);
    let motion = match held {
        0 if id == PressId::TURN => Motion::Turn,
        0 => Motion::Press,
        ms => Motion::Held(Duration::from_millis(ms.into())),
    };
    Some((Event { button, motion }, id))
}

/// Which presses a listener asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    /// All, and for itself alone. It is a dialog, whose overlay has this ID.
    Dialog(u32),
    /// Those of these buttons, which the listeners that name none then do not get.
    Named(ButtonSet),
    /// Those that nobody has named.
    Unnamed,
    /// All that no dialog takes, without keeping them from anybody.
    Watching,
}

/// The way to one display's listeners.
pub struct PressRouter {
    pub folder: Rc<Folder>,
    /// How the names of their pipes start.
    pub prefix: String,
    /// Who may send presses.
    pub access: Access,
}

impl PressRouter {
    pub fn listen(&self, interest: Interest) -> Result<Listener> {
        // Opening the pipes removes those of listeners that were killed.
        self.open_pipes();
        let random = format!("{:08x}", fastrand::u32(..));
        let end = match interest {
            Interest::Dialog(id) => dialog_suffix(id),
            Interest::Named(buttons) => {
                let named = Button::NAMED.into_iter().filter(|&(_, button)| buttons.contains(button));
                named.fold(random, |end, (name, _)| format!("{end}{NAMED}{name}"))
            }
            Interest::Unnamed => random,
            Interest::Watching => random + WATCHING,
        };
        let name = format!("{}{:020}-{end}", self.prefix, since_boot().as_nanos());
        // It is made under another name, since a sender would remove a pipe that has no reader yet.
        let draft = format!("new-{name}");
        let pipe = self.folder.create_pipe(&draft, self.access)?;
        self.folder.rename(&draft, &name)?;
        Ok(Listener {
            pipe,
            folder: Rc::clone(&self.folder),
            name,
            interest,
            last_presses: Default::default(),
        })
    }

    /// Removes the pipe of the dialog whose overlay has this `id`, so that it gets no more presses.
    pub fn remove_dialog(&self, id: u32) {
        self.folder.remove_where(|name| name.ends_with(&dialog_suffix(id)));
    }

    /// Sends `event` to the newest dialog; or else to the listeners that have named its button; or else to those that
    /// have named none.
    pub fn send(&self, event: Event, id: PressId) {
        if event.motion == Motion::Release {
            return;
        }
        let mut pipes = self.open_pipes();
        let named_in =
            |name: &str| Vec::from_iter(name[self.prefix.len()..].split(NAMED).skip(1).map(str::to_owned));
        let names_it = |name: &str| named_in(name).iter().any(|button| button == event.button.name());
        let is_named = pipes.iter().any(|(name, _)| names_it(name));
        pipes.retain(|(name, _)| {
            name.ends_with(WATCHING) || if is_named { names_it(name) } else { named_in(name).is_empty() }
        });
        for (_, mut pipe) in pipes {
            let _ = pipe.write(&encode(event, id));
        }
    }

    /// The name of the dialog that gets the presses, if one is open.
    pub fn open_dialog(&self) -> Option<String> {
        self.open_pipes().into_iter().map(|(name, _)| name).find(|name| name.ends_with(DIALOG))
    }

    /// The pipe of the newest dialog, or if there is none those of all listeners, each with its name.
    fn open_pipes(&self) -> Vec<(String, File)> {
        let mut names = self.folder.names();
        names.retain(|name| name.starts_with(&self.prefix));
        names.sort_unstable();
        let mut pipes = Vec::new();
        for name in names.iter().rev() {
            match self.folder.open_pipe(name, OFlags::WRONLY) {
                Ok(pipe) if name.ends_with(DIALOG) => return vec![(name.clone(), pipe)],
                Ok(pipe) => pipes.push((name.clone(), pipe)),
                Err(reason) if Errno::from_io_error(&reason) == Some(Errno::NXIO) => self.folder.remove(name),
                Err(_) => {}
            }
        }
        pipes
    }
}

fn dialog_suffix(id: u32) -> String {
    format!("{id:08x}{DIALOG}")
}

/// One process's pipe, which is readable when there are presses. It is removed on drop.
pub struct Listener {
    pipe: File,
    folder: Rc<Folder>,
    name: String,
    interest: Interest,
    last_presses: [Option<PressId>; Button::NAMED.len()],
}

impl Listener {
    /// The events that have come. A button that was down before this listener began does not count as held.
    pub fn receive(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        let mut packet = Packet::default();
        while events.len() < MOST_EVENTS && self.pipe.read_exact(&mut packet).is_ok() {
            let Some((event, id)) = decode(packet) else { continue };
            // A sender of an earlier release knows nothing of named buttons.
            if matches!(self.interest, Interest::Named(buttons) if !buttons.contains(event.button)) {
                continue;
            }
            let last_press = &mut self.last_presses[event.button as usize];
            if event.is_press() || *last_press == Some(id) {
                *last_press = Some(id);
                events.push(event);
            }
        }
        events
    }

    /// Whether presses can still reach it. They cannot once its pipe has been removed.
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
