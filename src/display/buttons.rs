//! A display's wired buttons.

use anyhow::Result;

use super::{Display, ResolvedButtons, Session};
use crate::hardware::buttons::{ButtonSource, LineButtons, Oddity};
use crate::ipc::{Lease, PressRouter, USUAL_LOCK_WAIT, wake_all};

impl Display {
    /// The way to this display's listeners. It waits for the lock only if there is no folder yet.
    pub fn router(&self) -> Result<PressRouter> {
        match self.existing_folder()? {
            Some(folder) => self.device()?.router(folder.into()),
            None => self.session()?.router(),
        }
    }

    /// Whether some process is reading the wired buttons.
    pub fn has_button_reader(&self) -> Result<bool> {
        Ok(Lease::is_taken(&self.router()?.folder, &self.device()?.buttons_lease()))
    }

    /// Waits until no other process reads the wired buttons, and takes the lease for that.
    pub fn become_button_reader(&self) -> Result<Lease> {
        Lease::wait_for(&self.router()?.folder, self.device()?.buttons_lease())
    }

    /// Opens the wired buttons. Only the process that has the reader's lease may do this.
    pub fn claim_buttons(&self) -> Result<Vec<Box<dyn ButtonSource>>> {
        let device = self.device()?;
        device.kernel.connect_buttons(&self.router()?.folder, &device.names)?;
        let locked = device.clone();
        let chosen = self.state_folder.clone();
        let run_locked = move |work: &dyn Fn() -> Result<()>| {
            let session = Session::open(locked.clone(), chosen.as_deref(), USUAL_LOCK_WAIT)?;
            session.finish(work())
        };
        let mut sources = Vec::from_iter(device.link.claim_keys(Box::new(run_locked))?);
        if let Some(ResolvedButtons { chips, lines }) = device.buttons(&self.config)? {
            sources.push(Box::new(LineButtons::claim(&chips, &lines, &self.config.file)?));
        }
        Ok(sources)
    }

    /// Notes what looks wrong about the buttons, for `doctor`, which cannot read their lines itself.
    pub fn note_oddities(&self, router: &PressRouter, oddities: &[Oddity]) -> Result<()> {
        let name = self.device()?.oddities_file();
        if oddities.is_empty() {
            router.folder.remove(&name);
            return Ok(());
        }
        router.folder.write(&name, &serde_json::to_vec(oddities)?)?;
        wake_all(&router.folder)
    }

    /// What the reader of the wired buttons finds wrong about them.
    pub fn oddities(&self) -> Result<Vec<Oddity>> {
        let bytes = self.router()?.folder.read(&self.device()?.oddities_file()).unwrap_or_default();
        Ok(serde_json::from_slice(&bytes).unwrap_or_default())
    }
}
