//! A display as the commands use it, and what stays open between its updates.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::fs::OFlags;

use super::memory::Memory;
use super::memory_file::MemoryFile;
use super::post_file::PostFile;
use super::{Device, Session};
use crate::config::{Config, path_variable};
use crate::content::charset;
use crate::content::preview::Picture;
use crate::content::screen::Screen;
use crate::hd44780::Frame;
use crate::ipc::{Folder, Lease, USUAL_LOCK_WAIT, unless_out_of_reach};

/// How often a long-running process updates a display whose `refresh` is 0, so that every update refreshes it.
const IDLE_REFRESH: Duration = Duration::from_secs(5);

/// What a process does for the display besides its own edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessKind {
    /// Nothing.
    OneOff,
    /// It moves the text that scrolls.
    LongRunning,
    /// It does that, and also keeps the backlight's line.
    LightHolder,
}

/// When a long-running process must next update the display, and where it hears of changes.
pub struct Schedule {
    pub(super) refresh_at: Option<Instant>,
    /// When text next scrolls, an overlay or a post ends, or the light times out.
    pub(super) timer_at: Option<Instant>,
    /// A press would do something to the screen itself, so some process must read the keys.
    pub reacts_to_presses: bool,
    /// A flashing light has been left dark, so this process must not end without another update.
    pub is_blinked_off: bool,
    pub folder: Rc<Folder>,
}

/// A configured display. Between updates it holds neither the lock nor the bus.
pub struct Display {
    pub config: Config,
    /// The schedule after the last update, if there has been one.
    pub schedule: Option<Schedule>,
    /// The folder that `LCDCTL_STATE_DIR` names.
    pub state_folder: Option<PathBuf>,
    /// How long an update waits for the lock.
    pub lock_wait: Duration,
    device: RefCell<Option<Rc<Device>>>,
    pub(super) memory_file: MemoryFile,
    pub(super) post_file: PostFile,
    pub(super) process_kind: ProcessKind,
    /// The leases that tell other processes of this one's kind.
    pub(super) leases: Vec<Lease>,
    pub(super) has_warned_of_pins: bool,
}

impl Display {
    pub fn new(config: Config) -> Self {
        Self {
            config,
            schedule: None,
            state_folder: path_variable("LCDCTL_STATE_DIR"),
            lock_wait: USUAL_LOCK_WAIT,
            device: RefCell::default(),
            memory_file: MemoryFile::default(),
            post_file: PostFile::default(),
            process_kind: ProcessKind::OneOff,
            leases: Vec::new(),
            has_warned_of_pins: false,
        }
    }

    /// Goes by another configuration from now on.
    pub fn reconfigure(&mut self, config: Config) {
        self.config = config;
        self.schedule = None;
        self.leases = Vec::new();
        self.close_device();
    }

    pub fn is_one_off(&self) -> bool {
        self.process_kind == ProcessKind::OneOff
    }

    /// Sets what this process does from its next update on.
    pub fn set_process_kind(&mut self, kind: ProcessKind) {
        self.process_kind = kind;
        self.leases = Vec::new();
    }

    /// When a long-running process that has updated the display at `now` must do so again, for a refresh or a timer.
    pub fn next_update(&self, now: Instant) -> Option<Instant> {
        let schedule = self.schedule.as_ref()?;
        let refresh_at = match self.config.refresh {
            Some(Duration::ZERO) => Some(now + IDLE_REFRESH),
            // `hold` wakes a little late, so that beside `status` it finds the refresh done.
            Some(period) if self.process_kind == ProcessKind::LightHolder => {
                schedule.refresh_at.map(|due| due + period / 50)
            }
            _ => schedule.refresh_at,
        };
        refresh_at.into_iter().chain(schedule.timer_at).min()
    }

    /// The device, which is opened on first use.
    pub fn device(&self) -> Result<Rc<Device>> {
        if let Some(device) = &*self.device.borrow() {
            return Ok(Rc::clone(device));
        }
        let device = Rc::new(Device::open(&self.config)?);
        self.device.replace(Some(Rc::clone(&device)));
        Ok(device)
    }

    /// Whether `other` is the same display, as far as both can be opened.
    pub fn is_the_same_as(&self, other: &Self) -> bool {
        self.device()
            .is_ok_and(|own| other.device().is_ok_and(|other| own.names.display == other.names.display))
    }

    /// Makes the next use open the device again.
    pub(super) fn close_device(&self) {
        self.device.take();
    }

    /// Opens and locks the device, until the session is dropped.
    pub fn session(&self) -> Result<Session> {
        Session::open(self.device()?, self.state_folder.as_deref(), self.lock_wait)
    }

    /// The device's folder, if it has one yet. It takes no lock.
    pub fn existing_folder(&self) -> Result<Option<Folder>> {
        match &self.state_folder {
            Some(path) => unless_out_of_reach(Folder::open(path, OFlags::empty()), path),
            None => {
                let device = self.device()?;
                device.folder_spec()?.find(&device.screen_file())
            }
        }
    }

    fn remembered_memory(&self) -> Result<Memory> {
        let device = self.device()?;
        let geometry = self.config.geometry;
        let folder = match &self.state_folder {
            Some(_) => self.existing_folder()?,
            None => device.folder_spec()?.find_newest_with(&device.screen_file())?,
        };
        let Some(folder) = folder else { return Ok(Memory::blank(geometry)) };
        let mut memory = MemoryFile::default()
            .load(&folder, &device, &geometry)?
            .unwrap_or_else(|| Memory::blank(geometry));
        memory.screen.layers.posts = PostFile::default().load(&folder, &device)?;
        memory.screen.begin_update(crate::os::now_ms(), |overlay| device.has_lost_owner(overlay, &folder));
        Ok(memory)
    }

    /// The remembered screen. It takes no lock and moves no pin.
    pub fn remembered(&self) -> Result<Screen> {
        Ok(self.remembered_memory()?.screen)
    }

    /// The remembered screen, and a picture of it.
    pub fn remembered_picture(&self) -> Result<(Screen, Picture)> {
        let Memory { screen, frame, .. } = self.remembered_memory()?;
        let picture = self.picture(&charset::frame(&screen, self.config.rom, &frame), &screen);
        Ok((screen, picture))
    }

    /// A picture of `frame`, whose characters `screen` names.
    pub fn picture(&self, frame: &Frame, screen: &Screen) -> Picture {
        let has_colours = self.config.may_have_colours();
        Picture { has_colours, ..Picture::new(frame, screen, self.config.rom, self.config.tint) }
    }

    /// Whether some long-running lcdctl will move what scrolls, and time the backlight out.
    pub fn has_long_running_process(&self) -> Result<bool> {
        let name = self.device()?.running_lease();
        Ok(self.existing_folder()?.is_some_and(|folder| Lease::is_in_use(&folder, &name)))
    }

    /// Removes the files of the shared leases that no process has any more, as after a kill.
    pub fn remove_unused_leases(&self) {
        let (Ok(device), Some(Schedule { folder, .. })) = (self.device(), &self.schedule) else { return };
        let readers = self.config.keys.sources().into_iter().flat_map(|source| self.reader_lease(source));
        for lease in readers.chain([device.running_lease()]) {
            if !Lease::is_in_use(folder, &lease) {
                folder.remove_where(|name| name.starts_with(&lease));
            }
        }
    }
}
