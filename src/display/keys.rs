//! A display's keys, as the process that reads them and `doctor` use them.

use std::rc::Rc;

use anyhow::{Context, Result};

use super::{Display, Session};
use crate::config::KeySource;
use crate::hardware::buttons::input::InputKeys;
use crate::hardware::buttons::{ClaimedKeys, KeyLines, Keypad, Oddity, Switches};
use crate::ipc::{Folder, Lease, PressRouter, USUAL_LOCK_WAIT, wake_all};
use crate::os::monotonic;

impl Display {
    /// The way to this display's listeners. It waits for the lock only if there is no folder yet.
    pub fn router(&self) -> Result<PressRouter> {
        match self.existing_folder()? {
            Some(folder) => self.device()?.router(folder.into()),
            None => self.session()?.router(),
        }
    }

    /// The name of the lease that the reader of `source` holds. The names of its other files start with this.
    pub(super) fn reader_lease(&self, source: KeySource) -> Result<String> {
        let end = match source {
            KeySource::Switches if self.config.keys.has_plate => "switches".to_owned(),
            KeySource::Plate | KeySource::Switches => "buttons".to_owned(),
            KeySource::Keypad => "keypad".to_owned(),
            // The name comes from the device and not from its index, since two users' files may list the devices in different orders.
            KeySource::Input(index) => {
                format!("input-{:08x}", crc32fast::hash(self.config.keys.inputs[index].selector.as_written()))
            }
        };
        Ok(format!("{}.{end}", self.device()?.names.display))
    }

    /// Whether some process is reading `source`.
    pub fn has_reader(&self, source: KeySource) -> Result<bool> {
        Ok(Lease::is_taken(&self.router()?.folder, &self.reader_lease(source)?))
    }

    /// Takes the lease for reading `source`, as [`Lease::wait_for`] does.
    pub fn become_reader(
        &self,
        source: KeySource,
        before_waiting: impl FnOnce() -> Result<()>,
    ) -> Result<Lease> {
        Lease::wait_for(&self.router()?.folder, self.reader_lease(source)?, before_waiting)
    }

    /// Finds the GPIO lines of `source`, if it has any. It claims nothing.
    pub fn key_lines(&self, source: KeySource) -> Result<Option<KeyLines>> {
        let keys = &self.config.keys;
        let table = match (source, &keys.buttons, &keys.keypad) {
            (KeySource::Switches, Some(buttons), _) => &buttons.lines,
            (KeySource::Keypad, _, Some(keypad)) => &keypad.lines,
            _ => return Ok(None),
        };
        let device = self.device()?;
        let mut taken: Vec<_> = device.link.lines().into_iter().map(|line| (line, "the display")).collect();
        if source == KeySource::Keypad {
            // If the switches cannot be found, that is their own failure.
            if let Ok(Some(switches)) = self.key_lines(KeySource::Switches) {
                taken.extend(switches.nodes_and_offsets().into_iter().map(|line| (line, "a button")));
            }
        }
        table.resolve(device.kernel.gpio_chips(), taken, &self.config.file).map(Some)
    }

    /// Opens the keys of `source`. Only the process that has the reader's lease may do this.
    pub fn claim_keys(&self, source: KeySource) -> Result<Box<dyn ClaimedKeys>> {
        const NO_SOURCE: &str = "the display has no such keys";
        let (device, keys) = (self.device()?, &self.config.keys);
        device.kernel.connect_keys(&self.router()?.folder, &self.reader_lease(source)?)?;
        let lines = || self.key_lines(source)?.context(NO_SOURCE);
        Ok(match source {
            KeySource::Plate => {
                let (locked, chosen) = (Rc::clone(&device), self.state_folder.clone());
                let run_locked = move |work: &dyn Fn() -> Result<()>| {
                    let session = Session::open(Rc::clone(&locked), chosen.as_deref(), USUAL_LOCK_WAIT)?;
                    session.finish(work())
                };
                device.link.claim_keys(Box::new(run_locked))?.context(NO_SOURCE)?
            }
            KeySource::Switches => {
                Box::new(Switches::claim(&lines()?, &keys.buttons.as_ref().context(NO_SOURCE)?.layout)?)
            }
            KeySource::Keypad => {
                let layout = &keys.keypad.as_ref().context(NO_SOURCE)?.layout;
                Box::new(Keypad::claim(&lines()?, layout, Rc::clone(&device.clock), monotonic())?)
            }
            KeySource::Input(index) => Box::new(InputKeys::claim(&keys.inputs[index])?),
        })
    }

    fn oddities_file(&self, source: KeySource) -> Result<String> {
        Ok(format!("{}.oddities", self.reader_lease(source)?))
    }

    /// Notes what looks wrong about the keys of `source`, for `doctor`, which cannot read their lines itself.
    pub fn note_oddities(&self, folder: &Folder, source: KeySource, oddities: &[Oddity]) -> Result<()> {
        let name = self.oddities_file(source)?;
        if oddities.is_empty() {
            folder.remove(&name);
            return Ok(());
        }
        folder.write(&name, &serde_json::to_vec(oddities)?)?;
        wake_all(folder)
    }

    /// What the readers find wrong about the keys.
    pub fn oddities(&self) -> Result<Vec<Oddity>> {
        let folder = self.router()?.folder;
        let mut oddities = Vec::new();
        for source in self.config.keys.sources() {
            let bytes = folder.read(&self.oddities_file(source)?)?.unwrap_or_default();
            oddities.extend(serde_json::from_slice::<Vec<Oddity>>(&bytes).unwrap_or_default());
        }
        Ok(oddities)
    }
}
