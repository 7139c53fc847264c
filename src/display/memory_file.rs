//! The files of a display's memory.

use std::io::ErrorKind;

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
    pub fn load(&mut self, folder: &Folder, device: &Device, geometry: &Geometry) -> Option<Memory> {
        self.backlight = load_backlight(folder, device);
        let mut memory = self.read(folder, device).unwrap_or_else(|fault| {
            let path = folder.path.join(device.screen_file());
            warn!("{} is damaged, so the display starts afresh: {fault}", path.display());
            None
        })?;
        if memory.screen.geometry() != *geometry {
            memory.screen.resize(*geometry);
            memory.frame = Frame::cleared(geometry);
            memory.finished = false;
        }
        memory.screen.lighting.backlight = self.backlight.unwrap_or(memory.screen.lighting.backlight);
        Some(memory)
    }

    fn read(&mut self, folder: &Folder, device: &Device) -> Result<Option<Memory>> {
        match (folder.read(&device.screen_file()), self.drafted.take()) {
            (Ok(bytes), Some((drafted, memory))) if bytes == drafted => Ok(Some(memory)),
            (Err(reason), _) if reason.kind() == ErrorKind::NotFound => Ok(under_former_name(folder, device)),
            (bytes, _) => Memory::parse(&bytes?).map(Some),
        }
    }

    /// Drafts `memory`, and before it the backlight's setting if that has changed.
    pub fn draft(&mut self, memory: &Memory, drafts: &mut Drafts, device: &Device) -> Result<()> {
        let backlight = memory.screen.lighting.backlight;
        if self.backlight != Some(backlight) {
            drafts.write(device.backlight_file(), serde_json::to_vec(&backlight)?, Visibility::Anyone)?;
            self.backlight = Some(backlight);
        }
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
fn under_former_name(folder: &Folder, device: &Device) -> Option<Memory> {
    let memory = Memory::parse(&folder.read(&device.former_screen_file()?).ok()?).ok()?;
    (memory.revision == 0).then_some(Memory { finished: false, ..memory })
}

fn load_backlight(folder: &Folder, device: &Device) -> Option<Backlight> {
    let backlight: Backlight = serde_json::from_slice(&folder.read(&device.backlight_file()).ok()?).ok()?;
    backlight.is_valid().then_some(backlight)
}
