//! The ways in which presses reach a long-running command.

use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use anyhow::Result;

use super::key_helpers::KeyHelpers;
use super::sim_keyboard::SimKeyboard;
use super::{Presses, TaskProfile};
use crate::display::{Display, PressSender};
use crate::ipc::Listener;
use crate::key::{KeyEvent, Motion};
use crate::os::monotonic;

/// What a long-running command keeps open so that the keys are read and their presses reach it.
pub struct KeyInput {
    presses: Presses,
    // The keyboard is dropped first. Dropping the listener then wakes the other processes on this terminal, which set
    // its mode again.
    keyboard: Option<SimKeyboard>,
    listener: Option<Listener>,
    /// This is `None` until the keys must be read, and again after all the helpers have failed.
    helpers: Option<KeyHelpers>,
}

impl KeyInput {
    /// Under the simulator, takes the terminal's keyboard. The rest is opened by [`Self::open`].
    pub fn new(profile: &TaskProfile, display: &Display) -> Self {
        let wants_keys = display.config.is_simulated && profile.presses != Presses::Unused;
        let keyboard = if wants_keys { SimKeyboard::take(profile.is_service) } else { None };
        Self { presses: profile.presses.clone(), keyboard, listener: None, helpers: None }
    }

    /// Whether the terminal's mode must be put back before the process ends.
    pub fn has_keyboard(&self) -> bool {
        self.keyboard.is_some()
    }

    /// Opens the listener and starts the helpers, as far as they are needed and missing.
    pub fn open(&mut self, display: &Display) -> Result<()> {
        if let Presses::Listening(interest) = &self.presses {
            match &mut self.listener {
                Some(listener) if listener.is_reachable() => listener.list_keys(interest)?,
                _ => self.listener = Some(display.router()?.listen(interest.clone())?),
            }
        }
        if self.must_read_keys(display) {
            match &mut self.helpers {
                Some(helpers) => helpers.start_due(&display.config),
                None => self.helpers = Some(KeyHelpers::start(&display.config)?),
            }
        }
        Ok(())
    }

    /// Even a command that uses no presses reads the keys while a press could light the display or remove a post.
    fn must_read_keys(&self, display: &Display) -> bool {
        self.presses != Presses::Unused
            || display.config.light_timeout.is_some()
            || display.schedule.as_ref().is_some_and(|schedule| schedule.reacts_to_presses)
    }

    /// When [`Self::open`] next has a helper to start.
    pub fn next_start(&self, display: &Display) -> Option<Instant> {
        if !self.must_read_keys(display) {
            return None;
        }
        self.helpers.as_ref().map_or_else(|| Some(Instant::now()), KeyHelpers::next_start)
    }

    /// Makes the next [`Self::open`] go by the new configuration and these `presses`. What that leaves as it was stays
    /// open, so that no press is lost.
    pub fn reload(&mut self, presses: Presses, display: &Display) {
        self.presses = presses;
        if let Ok(device) = display.device() {
            self.listener.take_if(|listener| !listener.is_of(&device.names.display));
        }
        self.helpers.take_if(|helpers| !helpers.are_for(&display.config));
    }

    /// The files that are readable when [`Self::receive`] has something to do.
    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        let own = [self.listener.as_ref().map(AsFd::as_fd), self.keyboard.as_ref().map(AsFd::as_fd)];
        own.into_iter().flatten().chain(self.helpers.iter().flat_map(KeyHelpers::files))
    }

    /// Sends typed keys on as presses, and returns the events that have come. It does not wait.
    pub fn receive(&mut self, display: &mut Display) -> Result<Vec<KeyEvent>> {
        let typed = self.keyboard.as_mut().and_then(SimKeyboard::read);
        if typed.is_none() {
            self.keyboard = None;
        }
        for key in typed.unwrap_or_default() {
            let mut sender = PressSender::new(display)?;
            for motion in [Motion::Press, Motion::Release] {
                sender.send(display, KeyEvent::new(key.clone(), motion, "the terminal", monotonic()))?;
            }
        }
        self.helpers = self.helpers.take().map(KeyHelpers::take_replies).transpose()?;
        Ok(self.listener.as_mut().map(Listener::receive).unwrap_or_default())
    }
}
