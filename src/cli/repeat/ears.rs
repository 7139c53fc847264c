//! All the ways in which presses reach a long-running command.

use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;

use anyhow::Result;

use super::keyboard::Keyboard;
use super::reader::Reader;
use super::{Hearing, Traits};
use crate::buttons::Event;
use crate::cli::Context;
use crate::display::{Listener, PressRouter, new_press_id};
use crate::os::is_readable;

pub struct Ears {
    traits: Traits,
    router: Option<PressRouter>,
    listener: Option<Listener>,
    reader: Option<Reader>,
    keyboard: Option<Keyboard>,
}

impl Ears {
    pub fn new(traits: Traits, context: &Context) -> Self {
        let wants_keys = context.display.simulated && traits.hearing != Hearing::Deaf;
        let keyboard = wants_keys.then(|| Keyboard::take(traits.is_service)).flatten();
        Self { traits, router: None, listener: None, reader: None, keyboard }
    }

    pub fn has_keyboard(&self) -> bool {
        self.keyboard.is_some()
    }

    /// Opens whatever is not open.
    pub fn open(&mut self, context: &Context) -> Result<()> {
        let folder = context.bell.as_deref().and_then(Path::parent);
        let has_moved =
            self.router.as_ref().zip(folder).is_some_and(|(known, folder)| known.folder_path() != folder);
        if has_moved || self.listener.as_ref().is_some_and(|listener| !listener.is_reachable()) {
            self.close();
        }
        let (config, listens) = (&context.display.config, self.traits.hearing != Hearing::Deaf);
        // A press must light a display that has timed out, whichever command is running.
        let reads = config.has_wired_buttons()
            && !context.display.simulated
            && (listens || config.light_timeout.is_some());
        if self.router.is_none() && (listens || reads) {
            let router = context.display.router()?;
            self.listener =
                listens.then(|| router.listen(self.traits.hearing == Hearing::Dialog)).transpose()?;
            self.router = Some(router);
        }
        if reads && self.reader.is_none() {
            self.reader = Some(Reader::start(config)?);
        }
        Ok(())
    }

    pub fn close(&mut self) {
        (self.router, self.listener, self.reader) = (None, None, None);
    }

    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        let files = [
            self.listener.as_ref().map(AsFd::as_fd),
            self.reader.as_ref().map(AsFd::as_fd),
            self.keyboard.as_ref().map(AsFd::as_fd),
        ];
        files.into_iter().flatten()
    }

    /// Call it when one of the files is readable.
    pub fn hear(&mut self, context: &mut Context) -> Result<Vec<Event>> {
        let typed = self.keyboard.as_mut().and_then(Keyboard::read);
        if typed.is_none() {
            self.keyboard = None;
        }
        for (button, router) in typed.into_iter().flatten().zip(self.router.iter().cycle()) {
            context.display.press(router, button, new_press_id())?;
        }
        // One that was killed is simply started again.
        if let Some(ended) = self.reader.take_if(|reader| is_readable(reader.as_fd()).unwrap_or(true)) {
            ended.failure(String::new()).map_or(Ok(()), Err)?;
        }
        // A flood of presses must not keep the screen from being painted.
        Ok(std::iter::from_fn(|| self.listener.as_mut()?.receive()).take(1024).collect())
    }
}
