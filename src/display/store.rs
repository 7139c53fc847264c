//! The files of a display's memory.

use std::fs::File;
use std::io::ErrorKind;
use std::os::unix::fs::FileExt;

use anyhow::{Context, Result};
use tracing::warn;

use super::Device;
use super::memory::Memory;
use crate::content::screen::Backlight;
use crate::hd44780::{Frame, Geometry};
use crate::ipc::{Folder, wake_all};

/// The mark in the file before and after painting. The two are equally long, so that one can be written over
/// the other.
const UNFINISHED: &[u8] = b"\"finished\":false";
const FINISHED: &[u8] = b"\"finished\":true ";

/// The reader and writer of one display's files.
#[derive(Default)]
pub struct Store {
    /// What this process last saved. While the file still holds these bytes, it need not be parsed.
    saved: Option<(Vec<u8>, Memory)>,
    /// What the backlight's file held at the last load.
    backlight: Option<Backlight>,
}

/// A saved memory that is marked as unfinished.
pub struct UnfinishedFile {
    file: File,
    bytes: Vec<u8>,
}

impl Store {
    /// Loads the memory, fitted to `geometry`. A damaged file gives a warning and `None`.
    pub fn load(&mut self, folder: &Folder, device: &Device, geometry: &Geometry) -> Option<Memory> {
        self.backlight = load_backlight(folder, device);
        // It is read twice if need be: a reader without the lock can catch the file just as it is marked
        // finished.
        let read = self.read(folder, device).or_else(|_| self.read(folder, device));
        if let Err(fault) = &read {
            let path = folder.path.join(device.screen_file());
            warn!("{} is damaged, so the display starts afresh: {fault}", path.display());
        }
        let mut memory = read.ok()??;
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

    /// Saves `memory` before it is painted. With `must_wake_others`, the long-running processes are woken.
    pub fn save(
        &mut self,
        memory: &Memory,
        folder: &Folder,
        device: &Device,
        must_wake_others: bool,
    ) -> Result<UnfinishedFile> {
        let mut bytes = Vec::with_capacity(2048);
        serde_json::to_writer(&mut bytes, memory)?;
        let file = folder.write(&device.screen_file(), &bytes)?;
        // A process of 0.2.0 may still be running, and is woken only by the replacement of this file.
        let backlight = memory.screen.backlight;
        if self.backlight.replace(backlight) != Some(backlight) || must_wake_others {
            folder.write(&device.backlight_file(), &serde_json::to_vec(&backlight)?)?;
            wake_all(folder)?;
        }
        Ok(UnfinishedFile { file, bytes })
    }

    /// Changes only the mark in `unfinished`, which costs far less than saving `memory` again.
    pub fn mark_finished(&mut self, unfinished: UnfinishedFile, memory: &Memory) -> Result<()> {
        let UnfinishedFile { file, mut bytes } = unfinished;
        let mark = bytes.windows(UNFINISHED.len()).position(|part| part == UNFINISHED);
        let mark = mark.context("the saved screen has no mark")?;
        file.write_all_at(FINISHED, mark as u64).context("cannot remember the screen")?;
        bytes[mark..mark + FINISHED.len()].copy_from_slice(FINISHED);
        self.saved = Some((bytes, memory.clone()));
        Ok(())
    }

    /// Takes back an update that failed. The module may show a part of it, so it stays unfinished.
    pub fn restore(&mut self, former: Option<Memory>, folder: &Folder, device: &Device) -> Result<()> {
        match former {
            Some(former) => drop(self.save(&Memory { finished: false, ..former }, folder, device, false)?),
            None => folder.remove(&device.screen_file()),
        }
        Ok(())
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
