//! Passing presses between processes.
//!
//! Each listener has a named pipe in the display's folder, and whoever reads a key writes its events to those pipes. A
//! pipe's name is `DISPLAY.listener-TIME-ID`, and then a suffix that tells a sender the listener's [`Interest`]. A full
//! pipe loses presses, and makes nobody wait.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use rustix::fs::OFlags;
use rustix::io::Errno;

use super::folder::is_linked;
use super::helper::json_line;
use super::{Access, Folder};
use crate::key::{Button, Gesture, Key, KeyEvent, Motion};
use crate::os::monotonic;

const PIPE: &str = ".listener-";
/// A listener's named keys are listed in a file. Its name is the pipe's, with [`PIPE`] replaced by this.
const KEY_LIST: &str = ".keys-";
const DIALOG_SUFFIX: &str = "-dialog";
const TYPING_SUFFIX: &str = "-typing";
const NAMED_SUFFIX: &str = "-naming";
const MONITOR_SUFFIX: &str = "-watching";
/// The size of a listener's pipe, which is enough for 8,192 presses of the five buttons.
const PIPE_SIZE: usize = 512 * 1024;
/// The most bytes that are read at once, so that a flood of presses cannot hold up painting.
const READ_LIMIT: u64 = 16 * 1024;

/// A random number that ties the events of a held key to the press that began them.
pub type PressId = u32;

/// An event in a pipe, as a line of JSON: its press, its key's name, its motion, its origin and its time in nanoseconds. A line is
/// written at once, so the pipe takes all of it or none.
type PipedEvent = (PressId, String, Motion, String, u64);

/// Which presses a listener asks for.
#[derive(Clone, PartialEq, Eq)]
pub enum Interest {
    /// Every press, which no other listener then gets. This is for the dialog whose overlay has this ID.
    Dialog(u32),
    /// The presses of characters, `select` and `left`, which no other listener but a newer dialog then gets.
    Typing,
    /// The events of these gestures' keys. The [`Self::Unnamed`] listeners do not get a key whose tap is named.
    Named(Rc<[Gesture]>),
    /// The presses of the keys that no listener has named.
    Unnamed,
    /// A copy of every press that no dialog takes, with its origin. This is for `doctor`.
    Monitor,
}

/// Finds one display's listeners, and adds new ones.
pub struct PressRouter {
    pub folder: Rc<Folder>,
    /// The prefix of the names of the display's files.
    pub display: String,
    /// Who may send presses.
    pub access: Access,
}

impl PressRouter {
    /// Makes this process a listener.
    pub fn listen(&self, interest: Interest) -> Result<Listener> {
        // Opening the pipes removes the dead ones that it meets, of listeners that were killed.
        self.open_pipes(&Button::Up.into(), monotonic())?;
        let random = format!("{:08x}", fastrand::u32(..));
        let end = match interest {
            Interest::Dialog(id) => dialog_suffix(id),
            Interest::Typing => random + TYPING_SUFFIX,
            Interest::Named(_) => random + NAMED_SUFFIX,
            Interest::Unnamed => random,
            Interest::Monitor => random + MONITOR_SUFFIX,
        };
        let name = format!("{}-{end}", self.name_at(monotonic()));
        // The pipe is made under another name, since a sender would remove a pipe that has no reader yet.
        let draft = format!("new-{name}");
        let pipe = self.folder.create_pipe(&draft, self.access)?;
        // Where the system refuses that size, the pipe works as well, and only fills sooner.
        let _ = rustix::pipe::fcntl_setpipe_size(&pipe, PIPE_SIZE);
        let folder = Rc::clone(&self.folder);
        let mut listener = Listener { pipe, folder, name, named: None, last_presses: HashMap::new() };
        let listed = listener.list_keys(&interest);
        listed
            .and_then(|()| self.folder.rename(&draft, &listener.name))
            .inspect_err(|_| self.folder.remove(&draft))?;
        Ok(listener)
    }

    /// The prefix of the name of a pipe that is made at this time. It makes the names sort by age.
    fn name_at(&self, time: Duration) -> String {
        format!("{}{PIPE}{:020}", self.display, time.as_nanos())
    }

    /// Removes the pipe of the dialog whose overlay has this `id`, so that it gets no more presses.
    pub fn remove_dialog(&self, id: u32) {
        self.folder.remove_where(|name| name.ends_with(&dialog_suffix(id)));
    }

    /// Sends `event` to the newest listener that takes it for itself alone; or else to those that have named its key;
    /// and unless one has named its tap, to those that have named none. Monitors get a copy unless the first applies.
    pub fn send(&self, event: &KeyEvent, id: PressId) -> Result<()> {
        let [tap, hold] = [Gesture::tap, Gesture::hold].map(|gesture| gesture(event.key.clone()).to_string());
        let (mut pipes, mut is_taken) = (Vec::new(), false);
        for (name, pipe) in self.open_pipes(&event.key, event.at)? {
            let list =
                if name.ends_with(NAMED_SUFFIX) { self.folder.read(&key_list_of(&name))? } else { None };
            let list = String::from_utf8_lossy(list.as_deref().unwrap_or_default());
            let has_named = |gesture: &str| list.lines().any(|line| line == gesture);
            is_taken |= has_named(&tap);
            if has_named(&hold)
                || event.motion != Motion::Release && (has_named(&tap) || !name.ends_with(NAMED_SUFFIX))
            {
                pipes.push((name, pipe));
            }
        }
        if is_taken {
            pipes.retain(|(name, _)| name.ends_with(NAMED_SUFFIX) || name.ends_with(MONITOR_SUFFIX));
        }
        for (name, mut pipe) in pipes {
            // The origin is left out where it is not needed, so that a pipe holds more presses.
            let origin = if name.ends_with(MONITOR_SUFFIX) { event.origin.clone() } else { String::new() };
            let piped: PipedEvent =
                (id, event.key.to_string(), event.motion, origin, event.at.as_nanos() as u64);
            let _ = pipe.write(json_line(&piped)?.as_bytes());
        }
        Ok(())
    }

    /// The name of the dialog that gets a press of `select` which was made `at` this time, if one does.
    pub fn active_dialog(&self, at: Duration) -> Result<Option<String>> {
        let pipes = self.open_pipes(&Button::Select.into(), at)?;
        Ok(pipes.into_iter().map(|(name, _)| name).find(|name| name.ends_with(DIALOG_SUFFIX)))
    }

    /// Whether `event` goes to a listener for [`Interest::Typing`].
    pub fn is_typing(&self, event: &KeyEvent) -> bool {
        let pipes = self.open_pipes(&event.key, event.at).unwrap_or_default();
        pipes.iter().any(|(name, _)| name.ends_with(TYPING_SUFFIX))
    }

    /// Opens the pipe of the newest listener that takes a press of `key` `at` this time for itself alone, or if there is
    /// none the pipes of all that share presses. On the way, it removes each pipe that it finds without a reader.
    fn open_pipes(&self, key: &Key, at: Duration) -> Result<Vec<(String, File)>> {
        let types = matches!(key, Key::Character(_) | Key::Button(Button::Select | Button::Left));
        let is_exclusive = |name: &str| name.ends_with(DIALOG_SUFFIX) || name.ends_with(TYPING_SUFFIX);
        let (prefix, too_new) = (format!("{}{PIPE}", self.display), self.name_at(at));
        let mut names = self.folder.names()?;
        names.retain(|name| name.starts_with(&prefix) && (!is_exclusive(name) || *name < too_new));
        names.sort_unstable();
        let mut pipes = Vec::new();
        for name in names.into_iter().rev() {
            match self.folder.open_pipe(&name, OFlags::WRONLY) {
                Ok(_) if name.ends_with(TYPING_SUFFIX) && !types => {}
                Ok(pipe) if is_exclusive(&name) => return Ok(vec![(name, pipe)]),
                Ok(pipe) => pipes.push((name, pipe)),
                Err(reason) => match Errno::from_io_error(&reason) {
                    Some(Errno::NXIO) => remove_listener(&self.folder, &name),
                    // It has just gone, is no pipe of lcdctl's, or is private to another user.
                    Some(Errno::NOENT | Errno::LOOP | Errno::ISDIR | Errno::ACCESS) => {}
                    // The press must not go to a listener that this one comes before.
                    _ => return Err(self.folder.cannot_read(&name, reason)),
                },
            }
        }
        Ok(pipes)
    }
}

fn dialog_suffix(id: u32) -> String {
    format!("{id:08x}{DIALOG_SUFFIX}")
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
    /// The gestures in its list, if it has one.
    named: Option<Rc<[Gesture]>>,
    /// For each key, the last press that came through this pipe.
    last_presses: HashMap<Key, PressId>,
}

impl Listener {
    /// Makes its list hold the keys that `interest` names, if it names any. The presses that have come stay in the pipe.
    pub fn list_keys(&mut self, interest: &Interest) -> Result<()> {
        let Interest::Named(keys) = interest else { return Ok(()) };
        if self.named.as_ref() != Some(keys) {
            let list: String = keys.iter().map(|key| format!("{key}\n")).collect();
            self.folder.write_uncopied(&key_list_of(&self.name), list.as_bytes())?;
            self.named = Some(Rc::clone(keys));
        }
        Ok(())
    }

    /// Whether it listens to the display whose files' names start with `display`.
    pub fn is_of(&self, display: &str) -> bool {
        self.name.starts_with(&format!("{display}{PIPE}"))
    }

    /// The events that have come. A key that was down before this listener began does not count as held.
    pub fn receive(&mut self) -> Vec<KeyEvent> {
        let mut bytes = Vec::new();
        // The pipe never reaches end of file, so this read ends with `WouldBlock`.
        let _ = (&self.pipe).take(READ_LIMIT).read_to_end(&mut bytes);
        if bytes.last().is_some_and(|&byte| byte != b'\n') {
            // The limit has cut a line. Its rest is read byte by byte, so that the next line stays in the pipe.
            let _ = BufReader::with_capacity(1, (&self.pipe).take(READ_LIMIT)).read_until(b'\n', &mut bytes);
        }
        let mut events = Vec::new();
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            let Ok((id, name, motion, origin, at)) = serde_json::from_slice::<PipedEvent>(line) else {
                continue;
            };
            let Ok(key) = Key::parse(&name) else { continue };
            let event = KeyEvent { key, motion, origin, at: Duration::from_nanos(at) };
            if event.is_press() || self.last_presses.get(&event.key) == Some(&id) {
                self.last_presses.insert(event.key.clone(), id);
                events.push(event);
            }
        }
        events
    }

    /// Whether presses can still reach it. They cannot once its pipe has been removed.
    pub fn is_reachable(&self) -> bool {
        is_linked(&self.pipe)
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

    fn router_in(path: &std::path::Path) -> PressRouter {
        let folder = Folder::establish_at(path).unwrap();
        PressRouter { access: folder.access, folder: folder.into(), display: "lcd".into() }
    }

    #[test]
    fn a_press_that_was_held_up_goes_to_whoever_was_listening_and_not_to_a_later_dialog() {
        let temporary = tempfile::tempdir().unwrap();
        let router = router_in(temporary.path());
        let mut listener = router.listen(Interest::Unnamed).unwrap();
        let early = KeyEvent::new(Button::Select, Motion::Press, "", monotonic());
        let mut dialog = router.listen(Interest::Dialog(1)).unwrap();
        let late = KeyEvent::new(Button::Left, Motion::Press, "", monotonic());
        router.send(&early, 1).unwrap();
        router.send(&late, 1).unwrap();
        assert_eq!([listener.receive(), dialog.receive()], [[early], [late]]);
    }

    #[test]
    fn a_flood_is_received_in_several_parts_and_none_of_it_is_lost() {
        let temporary = tempfile::tempdir().unwrap();
        let router = router_in(temporary.path());
        let mut listener = router.listen(Interest::Unnamed).unwrap();
        let sent: Vec<_> = (0..8192)
            .map(|n| KeyEvent::new(Key::Word(format!("k{n}")), Motion::Press, "", monotonic()))
            .collect();
        for event in &sent {
            router.send(event, PressId::MAX).unwrap();
        }
        let parts = [(); 40].map(|()| listener.receive());
        assert!(parts[0].len() < sent.len());
        assert_eq!(parts.concat(), sent);
    }

    #[test]
    fn every_key_comes_through_and_only_a_watching_listener_learns_its_origin() {
        let temporary = tempfile::tempdir().unwrap();
        let router = router_in(temporary.path());
        let mut listeners = [(Interest::Unnamed, ""), (Interest::Monitor, "row 1\n")]
            .map(|(interest, origin)| (router.listen(interest).unwrap(), origin));
        for name in ["up", "select", "0", "space", "ż", "\"", "volumeup", "7letter", &"€".repeat(32)] {
            let events = |origin| {
                [Motion::Click, Motion::Press, Motion::Held(Duration::from_secs(1))].map(|motion| {
                    KeyEvent::new(Key::parse(name).unwrap(), motion, origin, Duration::from_secs(9))
                })
            };
            for event in events("row 1\n") {
                router.send(&event, 7).unwrap();
            }
            router.send(&events("")[2], 8).unwrap();
            for (listener, origin) in &mut listeners {
                assert_eq!(listener.receive(), events(origin));
            }
        }
    }
}
