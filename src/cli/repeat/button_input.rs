//! The ways in which presses reach a long-running command.

use std::os::fd::{AsFd, BorrowedFd};

use anyhow::Result;

use super::keyboard::Keyboard;
use super::{Presses, TaskProfile};
use crate::display::{Display, PressSender};
use crate::hardware::buttons::{Event, Motion};
use crate::ipc::Listener;
use crate::ipc::helper::{Helper, Reply, ToHelper};
use crate::os::is_readable;

/// What a long-running command keeps open for the sake of the buttons.
pub struct ButtonInput {
    presses: Presses,
    // It is dropped before the listener, whose removal wakes the terminal's other users.
    keyboard: Option<Keyboard>,
    listener: Option<Listener>,
    /// The helper that reads the wired buttons, or waits for its turn to.
    reader: Option<Helper>,
}

impl ButtonInput {
    /// Under the simulator, takes the terminal's keyboard. The rest is opened by [`Self::open`].
    pub fn new(profile: TaskProfile, display: &Display) -> Self {
        let wants_keys = display.config.is_simulated && profile.presses != Presses::Unused;
        let keyboard = if wants_keys { Keyboard::take(profile.is_service) } else { None };
        Self { presses: profile.presses, keyboard, listener: None, reader: None }
    }

    /// Whether the terminal's mode must be put back before the process ends.
    pub fn has_keyboard(&self) -> bool {
        self.keyboard.is_some()
    }

    /// Opens whatever is not open, or has been lost.
    pub fn open(&mut self, display: &Display) -> Result<()> {
        if let (Presses::Listening(interest), false) =
            (self.presses, self.listener.as_ref().is_some_and(Listener::is_reachable))
        {
            self.listener = Some(display.router()?.listen(interest)?);
        }
        if self.lacks_a_reader(display) {
            self.reader = Some(Helper::start(&ToHelper::ReadButtons(display.config.as_text()))?);
            self.take_readers_reply()?;
            anyhow::ensure!(self.reader.is_some(), "the process that reads the buttons was killed");
        }
        Ok(())
    }

    /// Whether [`Self::open`] would start reading the wired buttons. A press must light a display that has timed out,
    /// and remove a post that waits for one, whichever command is running.
    pub fn lacks_a_reader(&self, display: &Display) -> bool {
        let uses_buttons = self.presses != Presses::Unused
            || display.config.light_timeout.is_some()
            || display.schedule.as_ref().is_some_and(|schedule| schedule.heeds_presses);
        uses_buttons && self.reader.is_none() && !display.config.wired_buttons().is_empty()
    }

    /// Closes all but the keyboard, so that the next [`Self::open`] follows a new configuration.
    pub fn close(&mut self) {
        self.listener = None;
        if let Some(reader) = self.reader.take() {
            reader.stop();
        }
    }

    /// The files that are readable when [`Self::receive`] has something to do.
    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        let listener = self.listener.as_ref().map(AsFd::as_fd);
        let reader = self.reader.as_ref().map(AsFd::as_fd);
        [listener, reader, self.keyboard.as_ref().map(AsFd::as_fd)].into_iter().flatten()
    }

    /// Sends typed keys on as presses, and returns the events that have come. It does not wait.
    pub fn receive(&mut self, display: &mut Display) -> Result<Vec<Event>> {
        let typed = self.keyboard.as_mut().and_then(Keyboard::read);
        if typed.is_none() {
            self.keyboard = None;
        }
        for button in typed.unwrap_or_default() {
            let mut sender = PressSender::new(display)?;
            for motion in [Motion::Press, Motion::Release] {
                sender.send(display, Event { button, motion })?;
            }
        }
        if self.reader.as_ref().is_some_and(|reader| is_readable(reader.as_fd())) {
            self.take_readers_reply()?;
        }
        Ok(self.listener.as_mut().map(Listener::receive).unwrap_or_default())
    }

    /// Waits for the reader's next reply. A reader that has ended without one is started again later.
    fn take_readers_reply(&mut self) -> Result<()> {
        let Some(mut reader) = self.reader.take() else { return Ok(()) };
        match reader.reply() {
            Some(Reply::Ready) => self.reader = Some(reader),
            Some(Reply::Failed(problem)) => {
                reader.stop();
                return Err(problem.into());
            }
            None => reader.stop(),
        }
        Ok(())
    }
}

impl Drop for ButtonInput {
    fn drop(&mut self) {
        self.keyboard = None;
        self.close();
    }
}
