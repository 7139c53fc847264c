//! The files of a display's memory.

use std::io::ErrorKind;

use anyhow::Result;
use tracing::warn;

use super::Device;
use super::memory::Memory;
use crate::content::screen::Backlight;
use crate::hd44780::{Frame, Geometry};
use crate::ipc::Folder;

/// The reader and writer of one display's files.
#[derive(Default)]
pub struct Store {
    /// What this process last saved. While the file still holds these bytes, it need not be parsed.
    saved: Option<(Vec<u8>, Memory)>,
    /// What the backlight's file held at the last load.
    loaded_backlight: Option<Backlight>,
    /// What it holds now.
    backlight: Option<Backlight>,
}

impl Store {
    /// Loads the memory, fitted to `geometry`. A damaged file gives a warning and `None`.
    pub fn load(&mut self, folder: &Folder, device: &Device, geometry: &Geometry) -> Option<Memory> {
        self.backlight = load_backlight(folder, device);
        self.loaded_backlight = self.backlight;
        let mut memory = self.read(folder, device).unwrap_or_else(|fault| {
            let path = folder.path.join(device.screen_file());
            warn!("{} is damaged, so the display starts afresh: {fault}", path.display());
            None
        })?;
        if memory.screen.geometry != *geometry {
            memory.screen = memory.screen.resized(*geometry);
            memory.frame = Frame::cleared(geometry);
            memory.finished = false;
        }
        memory.screen.backlight = self.backlight.unwrap_or(memory.screen.backlight);
        Some(memory)
    }

    fn read(&mut self, folder: &Folder, device: &Device) -> Result<Option<Memory>> {
        match (folder.read(&device.screen_file()), self.saved.take()) {
            (Ok(bytes), Some((saved, memory))) if bytes == saved => Ok(Some(memory)),
            (Err(reason), _) if reason.kind() == ErrorKind::NotFound => Ok(under_former_name(folder, device)),
            (bytes, _) => Memory::parse(&bytes?).map(Some),
        }
    }

    /// Saves `memory`, and the backlight's setting if that has changed.
    pub fn save(&mut self, memory: &Memory, folder: &Folder, device: &Device) -> Result<()> {
        let bytes = serde_json::to_vec(memory)?;
        // A dialog may show a character of a password, so it is kept out of the copy that any user can read.
        if memory.screen.overlays.top_dialog().is_some() {
            folder.write_uncopied(&device.screen_file(), &bytes)?;
        } else {
            folder.write(&device.screen_file(), &bytes)?;
        }
        self.saved = Some((bytes, memory.clone()));
        self.save_backlight(Some(memory.screen.backlight), folder, device)
    }

    fn save_backlight(
        &mut self,
        backlight: Option<Backlight>,
        folder: &Folder,
        device: &Device,
    ) -> Result<()> {
        match backlight {
            _ if backlight == self.backlight => {}
            Some(backlight) => {
                _ = folder.write(&device.backlight_file(), &serde_json::to_vec(&backlight)?)?
            }
            None => folder.remove(&device.backlight_file()),
        }
        self.backlight = backlight;
        Ok(())
    }

    /// Takes back an update that failed. The module may show a part of it, so it stays unfinished. An error here
    /// is dropped: a file that cannot be written was not changed either, and the update's error is the one to report.
    pub fn restore(&mut self, former: Option<Memory>, folder: &Folder, device: &Device) {
        match former {
            Some(former) => _ = self.save(&Memory { finished: false, ..former }, folder, device),
            None => folder.remove(&device.screen_file()),
        }
        let _ = self.save_backlight(self.loaded_backlight, folder, device);
    }
}

/// The memory under the name that 0.1.0 gives the file. A later revision under that name belongs to another
/// display.
fn under_former_name(folder: &Folder, device: &Device) -> Option<Memory> {
    let memory = Memory::parse(&folder.read(&device.former_screen_file()?).ok()?).ok()?;
    (memory.revision == 0).then_some(Memory { finished: false, ..memory })
}

fn load_backlight(folder: &Folder, device: &Device) -> Option<Backlight> {
    let backlight: Backlight = serde_json::from_slice(&folder.read(&device.backlight_file()).ok()?).ok()?;
    backlight.is_valid().then_some(backlight)
}
