//! The ways in which presses reach a long-running command.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use anyhow::Result;

use super::key_helpers::KeyHelpers;
use super::sim_keyboard::Keyboard;
use super::{Presses, TaskProfile};
use crate::display::{Display, PressSender};
use crate::ipc::Listener;
use crate::key::{KeyEvent, Motion};
use crate::os::since_boot;

/// What a long-running command keeps open for the sake of the keys.
pub struct ButtonInput {
    presses: Presses,
    // It is dropped before the listener, whose removal wakes the terminal's other users.
    keyboard: Option<Keyboard>,
    listener: Option<Listener>,
    /// The helpers that read the keys, from when they are needed until all have failed.
    readers: Option<KeyHelpers>,
}

impl ButtonInput {
    /// Under the simulator, takes the terminal's keyboard. The rest is opened by [`Self::open`].
    pub fn new(profile: &TaskProfile, display: &Display) -> Self {
        let wants_keys = display.config.is_simulated && profile.presses != Presses::Unused;
        let keyboard = if wants_keys { Keyboard::take(profile.is_service) } else { None };
        Self { presses: profile.presses.clone(), keyboard, listener: None, readers: None }
    }

    /// Whether the terminal's mode must be put back before the process ends.
    pub fn has_keyboard(&self) -> bool {
        self.keyboard.is_some()
    }

    /// Opens whatever is not open, or has been lost.
    pub fn open(&mut self, display: &Display) -> Result<()> {
        if let Presses::Listening(interest) = &self.presses {
            if !self.listener.as_ref().is_some_and(Listener::is_reachable) {
                self.listener = Some(display.router()?.listen(interest.clone())?);
            }
        }
        if self.needs_readers(display) {
            match &mut self.readers {
                Some(readers) => readers.start_due(&display.config),
                None => self.readers = Some(KeyHelpers::start(&display.config)?),
            }
        }
        Ok(())
    }

    /// Whether the keys must be read. A press must light a display that has timed out, and remove a post that waits
    /// for one, whichever command is running.
    fn needs_readers(&self, display: &Display) -> bool {
        self.presses != Presses::Unused
            || display.config.light_timeout.is_some()
            || display.schedule.as_ref().is_some_and(|schedule| schedule.heeds_presses)
    }

    /// When [`Self::open`] next has a reader to start.
    pub fn next_start(&self, display: &Display) -> Option<Instant> {
        if !self.needs_readers(display) {
            return None;
        }
        self.readers.as_ref().map_or_else(|| Some(Instant::now()), KeyHelpers::next_start)
    }

    /// Closes all but the keyboard, so that the next [`Self::open`] follows a new configuration, and gets `presses`.
    pub fn close(&mut self, presses: Presses) {
        self.presses = presses;
        self.listener = None;
        self.readers = None;
    }

    /// The files that are readable when [`Self::receive`] has something to do.
    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        let own = [self.listener.as_ref().map(AsFd::as_fd), self.keyboard.as_ref().map(AsFd::as_fd)];
        own.into_iter().flatten().chain(self.readers.iter().flat_map(KeyHelpers::files))
    }

    /// Sends typed keys on as presses, and returns the events that have come. It does not wait.
    pub fn receive(&mut self, display: &mut Display) -> Result<Vec<KeyEvent>> {
        let typed = self.keyboard.as_mut().and_then(Keyboard::read);
        if typed.is_none() {
            self.keyboard = None;
        }
        for key in typed.unwrap_or_default() {
            let mut sender = PressSender::new(display)?;
            for motion in [Motion::Press, Motion::Release] {
                sender.send(display, KeyEvent::new(key.clone(), motion, "the terminal"), since_boot())?;
            }
        }
        self.readers = self.readers.take().map(KeyHelpers::follow).transpose()?;
        Ok(self.listener.as_mut().map(Listener::receive).unwrap_or_default())
    }
}
