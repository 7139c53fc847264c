//! The files of a display's memory.

use anyhow::Result;
use tracing::warn;

use super::Device;
use super::memory::Memory;
use crate::content::screen::Backlight;
use crate::hd44780::{Frame, Geometry};
use crate::ipc::{Drafts, Folder, Visibility};

/// The reader and writer of one display's files.
#[derive(Default)]
pub struct MemoryFile {
    /// What this process last drafted. While the file holds these bytes, it need not be parsed.
    drafted: Option<(Vec<u8>, Memory)>,
    /// What the backlight's file held at the last load.
    backlight: Option<Backlight>,
}

impl MemoryFile {
    /// Loads the memory, fitted to `geometry`. A damaged file gives a warning and `None`.
    pub fn load(&mut self, folder: &Folder, device: &Device, geometry: &Geometry) -> Result<Option<Memory>> {
        let backlight = folder.read(&device.backlight_file())?.unwrap_or_default();
        self.backlight =
            serde_json::from_slice::<Backlight>(&backlight).ok().filter(|backlight| backlight.is_valid());
        let Some(mut memory) = self.read(folder, device)? else { return Ok(None) };
        if memory.screen.geometry() != *geometry {
            memory.screen.resize(*geometry);
            memory.frame = Frame::cleared(geometry);
            memory.finished = false;
        }
        memory.screen.lighting.backlight = self.backlight.unwrap_or(memory.screen.lighting.backlight);
        Ok(Some(memory))
    }

    fn read(&mut self, folder: &Folder, device: &Device) -> Result<Option<Memory>> {
        let Some(bytes) = folder.read(&device.screen_file())? else {
            return under_former_name(folder, device);
        };
        let parsed = match self.drafted.take() {
            Some((drafted, memory)) if bytes == drafted => Ok(memory),
            _ => Memory::parse(&bytes),
        };
        if let Err(fault) = &parsed {
            let path = folder.path.join(device.screen_file());
            warn!("{} is damaged, so the display starts afresh: {fault}", path.display());
        }
        Ok(parsed.ok())
    }

    /// Drafts the backlight's setting, unless its file holds it. Call it under the same lock as [`Self::load`].
    pub fn draft_backlight(&self, backlight: Backlight, drafts: &mut Drafts, device: &Device) -> Result<()> {
        if self.backlight == Some(backlight) {
            return Ok(());
        }
        drafts.write(device.backlight_file(), serde_json::to_vec(&backlight)?, Visibility::Anyone)
    }

    pub fn draft(&mut self, memory: &Memory, drafts: &mut Drafts, device: &Device) -> Result<()> {
        // A dialog may show a character of a password.
        let has_a_dialog = memory.screen.layers.has_dialog();
        let visibility = if has_a_dialog { Visibility::UsersOfTheDevice } else { Visibility::Anyone };
        let bytes = memory.to_bytes()?;
        self.drafted = Some((bytes.clone(), memory.clone()));
        drafts.write(device.screen_file(), bytes, visibility)
    }
}

/// The memory under the name that 0.1.0 gives the file. A later revision under that name belongs to another
/// display.
fn under_former_name(folder: &Folder, device: &Device) -> Result<Option<Memory>> {
    let Some(name) = device.former_screen_file() else { return Ok(None) };
    let memory = Memory::parse(&folder.read(&name)?.unwrap_or_default()).ok();
    Ok(memory.filter(|memory| memory.revision == 0).map(|memory| Memory { finished: false, ..memory }))
}
