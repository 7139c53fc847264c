//! The files of a display's memory.

use std::fs::File;
use std::io::ErrorKind;
use std::os::unix::fs::FileExt;

use anyhow::{Context, Result};
use tracing::warn;

use super::folder::Folder;
use super::memory::Memory;
use super::{Device, Lease};
use crate::hd44780::{Frame, Geometry};
use crate::os::since_boot;
use crate::screen::Backlight;

/// The two are equally long, so that one can be written over the other.
const UNFINISHED: &[u8] = b"\"finished\":false";
const FINISHED: &[u8] = b"\"finished\":true ";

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
    /// The screen as it stands now, fitted to `geometry`. A damaged file is a warning, and no memory.
    pub fn load(&mut self, folder: &Folder, device: &Device, geometry: &Geometry) -> Option<Memory> {
        self.backlight = load_backlight(folder, device);
        // A reader without the lock can catch the file in the moment that it is marked as finished.
        let read = self.read(folder, device).or_else(|_| self.read(folder, device));
        let path = || folder.path.join(screen_file(device));
        let mut memory = read
            .inspect_err(|fault| {
                warn!("{} is damaged, so the display starts afresh: {fault}", path().display())
            })
            .ok()??;
        if memory.screen.geometry != *geometry {
            (memory.screen, memory.frame, memory.finished) =
                (memory.screen.resized(*geometry), Frame::cleared(geometry), false);
        }
        memory.screen.backlight = self.backlight.unwrap_or(memory.screen.backlight);
        let is_alive = |id: u32, until_ms: u64| {
            let lease = cover_lease(device, id);
            let is_alive = (since_boot().as_millis() as u64) < until_ms && Lease::is_held(folder, &lease);
            if !is_alive {
                folder.remove(&lease);
            }
            is_alive
        };
        memory.screen.covers.retain(|cover| is_alive(cover.id, cover.until_ms));
        memory.screen.flashes.retain(|flash| is_alive(flash.id, flash.until_ms));
        Some(memory)
    }

    fn read(&mut self, folder: &Folder, device: &Device) -> Result<Option<Memory>> {
        match (folder.read(&screen_file(device)), self.saved.take()) {
            (Ok(bytes), Some((saved, memory))) if bytes == saved => Ok(Some(memory)),
            (Err(reason), _) if reason.kind() == ErrorKind::NotFound => Ok(under_former_name(folder, device)),
            (bytes, _) => Memory::parse(&bytes?).map(Some),
        }
    }

    /// Saves `memory` before it is painted. With `has_news`, the long-running processes are woken.
    pub fn begin(
        &mut self,
        memory: &Memory,
        folder: &Folder,
        device: &Device,
        has_news: bool,
    ) -> Result<UnfinishedFile> {
        let bytes = encode(memory)?;
        let file = folder.write(&screen_file(device), &bytes)?;
        // Written only when it must be, because it is also their bell.
        if self.backlight.replace(memory.screen.backlight) != Some(memory.screen.backlight) || has_news {
            folder.write(&backlight_file(device), &serde_json::to_vec(&memory.screen.backlight)?)?;
        }
        Ok(UnfinishedFile { file, bytes })
    }

    /// A `draft` that differs from `memory` only in its mark is mended in place, which costs far less.
    pub fn finish(
        &mut self,
        memory: &Memory,
        draft: Option<UnfinishedFile>,
        folder: &Folder,
        device: &Device,
    ) -> Result<()> {
        let Some(UnfinishedFile { file, mut bytes }) = draft else {
            return folder.write(&screen_file(device), &encode(memory)?).map(drop);
        };
        let mark = bytes
            .windows(UNFINISHED.len())
            .position(|part| part == UNFINISHED)
            .context("the draft has no mark")?;
        file.write_all_at(FINISHED, mark as u64).context("cannot remember the screen")?;
        bytes[mark..mark + FINISHED.len()].copy_from_slice(FINISHED);
        self.saved = Some((bytes, memory.clone()));
        Ok(())
    }

    /// Takes back an update that failed. The module may show a part of it, so it stays unfinished.
    pub fn restore(&mut self, former: Option<Memory>, folder: &Folder, device: &Device) -> Result<()> {
        match former {
            Some(former) => drop(self.begin(&Memory { finished: false, ..former }, folder, device, false)?),
            None => folder.remove(&screen_file(device)),
        }
        Ok(())
    }
}

fn encode(memory: &Memory) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(2048);
    serde_json::to_writer(&mut bytes, memory)?;
    Ok(bytes)
}

/// Only a file that 0.1.0 wrote: a later one under that name is another display's.
fn under_former_name(folder: &Folder, device: &Device) -> Option<Memory> {
    let memory = Memory::parse(&folder.read(&format!("{}.json", device.former_name()?)).ok()?).ok()?;
    (memory.revision == 0).then_some(Memory { finished: false, ..memory })
}

pub fn screen_file(device: &Device) -> String {
    format!("{}.json", device.name)
}

/// The setting has a file of its own because two displays can share one backlight line.
pub fn backlight_file(device: &Device) -> String {
    format!("{}.backlight", device.backlight_name)
}

fn load_backlight(folder: &Folder, device: &Device) -> Option<Backlight> {
    let backlight: Backlight = serde_json::from_slice(&folder.read(&backlight_file(device)).ok()?).ok()?;
    backlight.is_valid().then_some(backlight)
}

pub fn cover_lease(device: &Device, id: u32) -> String {
    format!("{}.cover-{id}", device.name)
}

pub fn running_lease(device: &Device) -> String {
    format!("{}.running", device.name)
}
