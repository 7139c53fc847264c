//! A display as the commands have it: what stays open between updates, and what an update tells them.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use tracing::warn;

use super::folder::Folder;
use super::memory::Memory;
use super::store::{self, Store};
use super::transaction::{Done, Probe, ProcessKind, Transaction};
use super::{Device, Lease, PressRouter, Repair, Session, system_pins};
use crate::bus::gpio::conflict::Conflict;
use crate::charset;
use crate::config::Config;
use crate::hd44780::{Driver, Frame};
use crate::os::since_boot;
use crate::preview::Picture;
use crate::screen::Screen;

pub struct Outcome {
    pub screen: Screen,
    /// What the simulated module shows.
    pub glass: Option<Picture>,
    pub next_refresh: Option<Duration>,
    /// Until something scrolls or goes dark.
    pub next_timer: Option<Duration>,
    /// Why the light could not be set, the first time that it fails.
    pub light_warning: Option<anyhow::Error>,
    /// Replaced whenever there is news for the long-running processes.
    pub bell: PathBuf,
}

type Kept = (Rc<Device>, Option<Rc<Folder>>);

/// Between calls it holds neither the lock nor the bus.
pub struct Display {
    pub config: Config,
    pub simulated: bool,
    /// Overrides the folder of the remembered screen.
    state_folder: Option<PathBuf>,
    /// Kept open between updates. A simulated one is not, since other processes change it.
    kept: RefCell<Option<Kept>>,
    store: Store,
    process_kind: ProcessKind,
    /// Tell other processes of the process_kind, for as long as the folder is this one.
    leases: Option<(PathBuf, Vec<Lease>)>,
    pins_were_checked: bool,
}

impl Display {
    pub fn new(config: Config, simulated: bool, state_folder: Option<PathBuf>) -> Self {
        let (kept, store) = (RefCell::default(), Store::default());
        Self {
            config,
            simulated,
            state_folder,
            kept,
            store,
            process_kind: ProcessKind::OneOff,
            leases: None,
            pins_were_checked: false,
        }
    }

    pub fn reconfigure(&mut self, config: Config) {
        (self.config, self.leases) = (config, None);
        self.kept.take();
    }

    pub fn process_kind(&self) -> ProcessKind {
        self.process_kind
    }

    /// From the next update on.
    pub fn set_process_kind(&mut self, process_kind: ProcessKind) {
        (self.process_kind, self.leases) = (process_kind, None);
    }

    pub fn device(&self) -> Result<Rc<Device>> {
        if let Some((device, _)) = &*self.kept.borrow() {
            return Ok(Rc::clone(device));
        }
        let device = Rc::new(Device::open(&self.config, self.simulated)?);
        self.kept.replace((!self.simulated).then(|| (Rc::clone(&device), None)));
        Ok(device)
    }

    /// Configured pins that another interface has.
    pub fn conflicts(&self) -> Vec<Conflict> {
        system_pins::conflicts(&self.config, self.device().ok().as_deref(), self.simulated)
    }

    /// Opens and locks the device, until the session is dropped.
    pub fn session(&self) -> Result<Session> {
        let device = self.device()?;
        let mut kept = self.kept.borrow_mut();
        let folder = kept.as_mut().and_then(|(_, folder)| folder.take());
        let session = Session::open(device, folder, self.state_folder.as_deref())?;
        if let Some((_, folder)) = kept.as_mut() {
            *folder = Some(Rc::clone(&session.folder));
        }
        Ok(session)
    }

    /// Applies `edit` and shows the result. If anything fails, the remembered screen stays as it was.
    pub fn update(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) -> Result<Outcome> {
        self.update_in(&self.session()?, repair, edit)
    }

    /// The same, under a lock that the caller has and wants to keep.
    pub fn update_in(
        &mut self,
        session: &Session,
        repair: Repair,
        edit: impl FnOnce(&mut Screen),
    ) -> Result<Outcome> {
        // Not generic from here on, which keeps the binary small.
        let mut edit = Some(edit);
        self.transact(
            session,
            repair,
            &mut |screen| edit.take().into_iter().for_each(|edit| edit(screen)),
            &mut |_, _| Ok(()),
        )
    }

    /// Runs `probe` on the module, which should hold the frame that `probe` is given.
    pub fn inspect(
        &mut self,
        repair: Repair,
        mut probe: impl FnMut(&mut Driver, &Frame) -> Result<()>,
    ) -> Result<Outcome> {
        self.transact(&self.session()?, repair, &mut |_| {}, &mut probe)
    }

    fn transact(
        &mut self,
        session: &Session,
        repair: Repair,
        edit: &mut dyn FnMut(&mut Screen),
        probe: &mut Probe,
    ) -> Result<Outcome> {
        let Self { config, simulated, store, process_kind, pins_were_checked, .. } = self;
        let Session { device, folder, .. } = session;
        let before_cold_start = &mut || {
            // A service that keeps trying starts cold each time.
            if !std::mem::replace(pins_were_checked, true) {
                system_pins::conflicts(config, Some(device), *simulated)
                    .iter()
                    .for_each(|conflict| warn!("{conflict}"));
            }
        };
        let done =
            Transaction { config, session, store, process_kind: *process_kind, repair, before_cold_start }
                .run(edit, probe);
        // The device may have been unplugged, and come back as another.
        let Done { memory, light_warning } = done.inspect_err(|_| drop(self.kept.take()))?;
        if self.process_kind != ProcessKind::OneOff
            && self.leases.as_ref().is_none_or(|(path, _)| *path != folder.path)
        {
            self.leases = Some((
                folder.path.clone(),
                session.lease_duty(self.process_kind == ProcessKind::LightHolder)?,
            ));
        }
        let (now, Memory { screen, frame, .. }) = (since_boot(), &memory);
        Ok(Outcome {
            glass: device
                .simulator
                .as_ref()
                .map(|module| self.picture(&module.frame(&screen.geometry, frame), screen)),
            next_refresh: self.config.refresh.map(|period| period.saturating_sub(memory.age(now))),
            next_timer: screen
                .next_due_ms(self.config.periods())
                .map(|due| Duration::from_millis(due).saturating_sub(now)),
            light_warning,
            bell: folder.path.join(store::backlight_file(device)),
            screen: memory.screen,
        })
    }

    /// The remembered screen. It takes no lock and moves no pin.
    pub fn remembered(&self) -> Result<(Screen, Picture)> {
        let device = self.device()?;
        let folder = Folder::find(&device.home, self.state_folder.as_deref());
        let memory = folder.and_then(|folder| Store::default().load(&folder, &device, &self.config.geometry));
        let Memory { screen, frame, .. } = memory.unwrap_or_else(|| Memory::blank(self.config.geometry));
        let picture = self.picture(&charset::frame(&screen, self.config.rom, &frame), &screen);
        Ok((screen, picture))
    }

    /// Whether some long-running lcdctl will move what scrolls, and time the backlight out.
    pub fn has_long_running_process(&self) -> Result<bool> {
        let device = self.device()?;
        let folder = Folder::find(&device.home, self.state_folder.as_deref());
        Ok(folder.is_some_and(|folder| Lease::is_shared(&folder, &store::running_lease(&device))))
    }

    /// Where presses are passed between processes. It waits for the lock only if there is no folder yet.
    pub fn router(&self) -> Result<PressRouter> {
        let device = self.device()?;
        let folder = match Folder::find(&device.home, self.state_folder.as_deref()) {
            Some(folder) => Rc::new(folder),
            None => self.session()?.folder,
        };
        Ok(PressRouter::new(folder, &device))
    }

    pub fn picture(&self, frame: &Frame, screen: &Screen) -> Picture {
        Picture {
            has_colours: self.config.may_have_colours(),
            ..Picture::new(frame, screen, self.config.rom, self.config.tint)
        }
    }
}
