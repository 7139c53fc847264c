//! Passing presses between processes. Each listener has a named pipe in the display's folder, and
//! whoever has a press writes to them. A full pipe loses presses, and makes nobody wait.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, BorrowedFd};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use rustix::fs::OFlags;
use rustix::io::Errno;

use super::folder::has_a_name;
use super::packets::{PressId, decode, encode};
use super::{Access, Folder};
use crate::key::{Key, KeyEvent, Motion};
use crate::os::since_boot;

/// What comes between the display's name and the rest of a pipe's.
const PIPE: &str = ".listener-";
/// What takes its place in the name of the file that lists a listener's keys, one on each line.
const KEY_LIST: &str = ".keys-";
/// How the name of a dialog's pipe ends.
const DIALOG: &str = "-dialog";
/// How that of a listener ends which only watches.
const WATCHING: &str = "-watching";
/// How that of a listener ends which has a list of keys.
const NAMING: &str = "-naming";
/// The most events that are taken at once, so that a flood of presses cannot hold up painting.
const MOST_EVENTS: usize = 1024;

/// Which presses a listener asks for.
#[derive(Clone, PartialEq, Eq)]
pub enum Interest {
    /// All, and for itself alone. It is a dialog, whose overlay has this ID.
    Dialog(u32),
    /// Those of these keys, which the listeners that name none then do not get.
    Named(Rc<[Key]>),
    /// Those that nobody has named.
    Unnamed,
    /// All that no dialog takes, with their origins, and without keeping them from anybody.
    Watching,
}

/// The way to one display's listeners.
pub struct PressRouter {
    pub folder: Rc<Folder>,
    /// How the names of the display's files start.
    pub display: String,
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
            Interest::Named(_) => random + NAMING,
            Interest::Unnamed => random,
            Interest::Watching => random + WATCHING,
        };
        let name = format!("{}-{end}", self.name_at(since_boot()));
        if let Interest::Named(keys) = &interest {
            let list: String = keys.iter().map(|key| format!("{key}\n")).collect();
            self.folder.write_uncopied(&key_list_of(&name), list.as_bytes())?;
        }
        // It is made under another name, since a sender would remove a pipe that has no reader yet.
        let draft = format!("new-{name}");
        let pipe = self.folder.create_pipe(&draft, self.access)?;
        self.folder.rename(&draft, &name)?;
        Ok(Listener { pipe, folder: Rc::clone(&self.folder), name, interest, last_presses: HashMap::new() })
    }

    /// How the name of a pipe starts that is made at this time since boot. So the names sort by age.
    fn name_at(&self, time: Duration) -> String {
        format!("{}{PIPE}{:020}", self.display, time.as_nanos())
    }

    /// Removes the pipe of the dialog whose overlay has this `id`, so that it gets no more presses.
    pub fn remove_dialog(&self, id: u32) {
        self.folder.remove_where(|name| name.ends_with(&dialog_suffix(id)));
    }

    /// Sends `event` to the newest dialog; or else to the listeners that have named its key; or else to those that
    /// have named none. It happened `at` this time since boot, and a dialog that has opened since then does not get it.
    pub fn send(&self, event: &KeyEvent, id: PressId, at: Duration) {
        if event.motion == Motion::Release {
            return;
        }
        let (naming, others): (Vec<_>, Vec<_>) =
            self.open_pipes().into_iter().partition(|(name, _)| name.ends_with(NAMING));
        let mut pipes: Vec<_> =
            naming.into_iter().filter(|(name, _)| self.has_named(name, &event.key)).collect();
        let is_named = !pipes.is_empty();
        pipes.extend(others.into_iter().filter(|(name, _)| !is_named || name.ends_with(WATCHING)));
        pipes.retain(|(name, _)| !name.ends_with(DIALOG) || *name < self.name_at(at));
        for (name, mut pipe) in pipes {
            let _ = pipe.write(&encode(event, id, name.ends_with(WATCHING)));
        }
    }

    /// Whether the listener whose pipe has this name has named `key`.
    fn has_named(&self, pipe: &str, key: &Key) -> bool {
        let list = self.folder.read(&key_list_of(pipe)).unwrap_or_default();
        String::from_utf8_lossy(&list).lines().any(|name| name == key.to_string())
    }

    /// The name of the dialog that gets the presses, if one is open.
    pub fn open_dialog(&self) -> Option<String> {
        self.open_pipes().into_iter().map(|(name, _)| name).find(|name| name.ends_with(DIALOG))
    }

    /// The pipe of the newest dialog, or if there is none those of all listeners, each with its name.
    fn open_pipes(&self) -> Vec<(String, File)> {
        let prefix = format!("{}{PIPE}", self.display);
        let mut names = self.folder.names();
        names.retain(|name| name.starts_with(&prefix));
        names.sort_unstable();
        let mut pipes = Vec::new();
        for name in names.iter().rev() {
            match self.folder.open_pipe(name, OFlags::WRONLY) {
                Ok(pipe) if name.ends_with(DIALOG) => return vec![(name.clone(), pipe)],
                Ok(pipe) => pipes.push((name.clone(), pipe)),
                Err(reason) if Errno::from_io_error(&reason) == Some(Errno::NXIO) => {
                    remove_listener(&self.folder, name)
                }
                Err(_) => {}
            }
        }
        pipes
    }
}

fn dialog_suffix(id: u32) -> String {
    format!("{id:08x}{DIALOG}")
}

fn key_list_of(pipe: &str) -> String {
    pipe.replacen(PIPE, KEY_LIST, 1)
}

fn remove_listener(folder: &Folder, pipe: &str) {
    folder.remove(pipe);
    folder.remove(&key_list_of(pipe));
}

/// One process's pipe, which is readable when there are presses. It is removed on drop.
pub struct Listener {
    pipe: File,
    folder: Rc<Folder>,
    name: String,
    interest: Interest,
    last_presses: HashMap<Key, PressId>,
}

impl Listener {
    /// The events that have come. A key that was down before this listener began does not count as held.
    pub fn receive(&mut self) -> Vec<KeyEvent> {
        let mut events = Vec::new();
        while events.len() < MOST_EVENTS {
            let Some((event, id)) = decode(&mut self.pipe) else { break };
            // A sender of an earlier release knows nothing of named keys.
            if matches!(&self.interest, Interest::Named(keys) if !keys.contains(&event.key)) {
                continue;
            }
            if event.is_press() || self.last_presses.get(&event.key) == Some(&id) {
                self.last_presses.insert(event.key.clone(), id);
                events.push(event);
            }
        }
        events
    }

    /// Whether presses can still reach it. They cannot once its pipe has been removed.
    pub fn is_reachable(&self) -> bool {
        has_a_name(&self.pipe)
    }
}

impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.pipe.as_fd()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        remove_listener(&self.folder, &self.name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::Button;

    #[test]
    fn a_press_that_was_held_up_does_not_answer_a_dialog_that_opened_after_it() {
        let temporary = tempfile::tempdir().unwrap();
        let folder = Folder::establish_at(temporary.path()).unwrap();
        let router =
            PressRouter { access: folder.access().unwrap(), folder: folder.into(), display: "lcd".into() };
        let before = since_boot();
        let mut dialog = router.listen(Interest::Dialog(1)).unwrap();
        let [early, late] =
            [Button::Select, Button::Left].map(|button| KeyEvent::new(button, Motion::Press, ""));
        router.send(&early, PressId::random(), before);
        router.send(&late, PressId::random(), since_boot());
        assert_eq!(dialog.receive(), [late]);
    }
}
