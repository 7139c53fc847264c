//! One update from lock to unlock, and the choice of how much to repaint.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use tracing::{debug, warn};

use super::folder::Folder;
use super::memory::{self, Memory, since_boot};
use super::{Device, Lease, Session, system_pins};
use crate::bus::gpio::conflict::Conflict;
use crate::charset;
use crate::config::Config;
use crate::hd44780::{Driver, Frame, Start, paint};
use crate::light::Effort;
use crate::preview::Picture;
use crate::screen::{Screen, Shine};

/// How much mending a caller wants. A module that cannot be trusted is always mended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repair {
    /// Not by the clock, so that reading shows the module as it is.
    OnlyIfLost,
    WhenDue,
    Now,
    /// A cold start that forgets the screen.
    Reset,
}

/// So many refreshes by the clock may be partial before one is thorough.
const ROUTINE_REFRESHES: u8 = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Plan {
    Difference,
    /// A refresh by the clock, which a delicate controller may do in part.
    Routine,
    Refresh,
    /// The last writer may have left an instruction running.
    Recover,
    ColdStart,
}

pub struct Outcome {
    pub screen: Screen,
    /// What the simulated module shows.
    pub glass: Option<Picture>,
    pub next_refresh: Option<Duration>,
    /// Why the light could not be set, the first time that it fails.
    pub light_warning: Option<anyhow::Error>,
    /// Replaced whenever the backlight's setting changes.
    pub backlight_file: PathBuf,
}

/// One display. Between calls it holds neither the lock nor the bus.
pub struct Display {
    pub config: Config,
    pub simulated: bool,
    /// Overrides the folder of the remembered screen.
    state_folder: Option<PathBuf>,
    /// Kept open between updates. A simulated one is not, since other processes change it.
    device: RefCell<Option<Rc<Device>>>,
    /// True in `lcdctl hold` alone.
    holds_light: bool,
    /// Stands in for the claim on a simulated backlight line.
    hold_lease: Option<Lease>,
    pins_were_checked: bool,
}

impl Display {
    pub fn new(config: Config, simulated: bool, state_folder: Option<PathBuf>) -> Self {
        Self {
            config,
            simulated,
            state_folder,
            device: RefCell::default(),
            holds_light: false,
            hold_lease: None,
            pins_were_checked: false,
        }
    }

    pub fn device(&self) -> Result<Rc<Device>> {
        let kept = self.device.borrow().clone();
        let device = kept.map_or_else(|| Device::open(&self.config, self.simulated).map(Rc::new), Ok)?;
        self.device.replace((!self.simulated).then(|| Rc::clone(&device)));
        Ok(device)
    }

    pub fn reconfigure(&mut self, config: Config) {
        (self.config, self.hold_lease) = (config, None);
        self.device.take();
    }

    /// Configured pins that another interface has.
    pub fn conflicts(&self) -> Vec<Conflict> {
        system_pins::conflicts(&self.config, self.device().ok().as_deref(), self.simulated)
    }

    /// Opens and locks the device, until the session is dropped.
    pub fn session(&self) -> Result<Session> {
        Session::open(self.device()?, self.state_folder.as_deref())
    }

    /// Applies `edit` and shows the result. If anything fails, the remembered screen stays as it was.
    pub fn update(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) -> Result<Outcome> {
        Ok(self.transact(&self.session()?, repair, edit, |_, _| Ok(()))?.0)
    }

    /// As [`Self::update`], under a lock that the caller has and wants to keep.
    pub fn update_in(&mut self, session: &Session, edit: impl FnOnce(&mut Screen)) -> Result<Outcome> {
        Ok(self.transact(session, Repair::WhenDue, edit, |_, _| Ok(()))?.0)
    }

    /// Runs `probe` on the module, which should hold the frame that `probe` is given.
    pub fn inspect<T>(
        &mut self,
        repair: Repair,
        probe: impl FnOnce(&mut Driver, &Frame) -> Result<T>,
    ) -> Result<(Outcome, T)> {
        self.transact(&self.session()?, repair, |_| {}, probe)
    }

    /// From the next update on, keeps the backlight line between updates; or stops doing so.
    pub fn hold_backlight(&mut self, hold: bool) {
        (self.holds_light, self.hold_lease) = (hold, None);
    }

    /// The remembered screen. It takes no lock and moves no pin.
    pub fn remembered(&self) -> Result<(Screen, Picture)> {
        let device = self.device()?;
        let folder = Folder::find(&device.home, self.state_folder.as_deref());
        let memory = folder.and_then(|folder| Memory::load(&folder, &device, &self.config.geometry));
        let Memory { screen, frame, .. } = memory.unwrap_or_else(|| Memory::blank(self.config.geometry));
        let picture = self.picture(&charset::frame(&screen, self.config.rom, &frame), &screen);
        Ok((screen, picture))
    }

    pub fn picture(&self, frame: &Frame, screen: &Screen) -> Picture {
        let has_colours = self.config.may_have_colours();
        Picture { has_colours, ..Picture::new(frame, screen, self.config.rom, self.config.tint) }
    }

    fn transact<T>(
        &mut self,
        session: &Session,
        repair: Repair,
        edit: impl FnOnce(&mut Screen),
        probe: impl FnOnce(&mut Driver, &Frame) -> Result<T>,
    ) -> Result<(Outcome, T)> {
        let Session { device, folder, .. } = session;
        let geometry = self.config.geometry;
        let recalled = Memory::load(folder, device, &geometry);
        let now = since_boot();
        let setup = memory::setup(&self.config, device);
        let plan = match &recalled {
            Some(memory) if !session.just_powered => self.plan(memory, setup, repair, now),
            _ => Plan::ColdStart,
        };
        let before =
            recalled.clone().filter(|_| repair != Repair::Reset).unwrap_or_else(|| Memory::blank(geometry));

        let shone = before.screen.backlight.shine();
        let mut screen = before.screen;
        edit(&mut screen);
        let frame = charset::frame(&screen, self.config.rom, &before.frame);
        let mut after = Memory {
            revision: memory::REVISION,
            setup,
            finished: false,
            screen,
            frame,
            boot: memory::this_boot(),
            ..before
        };
        after.save(folder, device)?;

        let driven = self.drive(
            session,
            plan,
            [shone, after.screen.backlight.shine()],
            &before.frame,
            &after.frame,
            probe,
        );
        let (plan, lit, probed) = match session.settle(driven) {
            Ok(done) => done,
            Err(error) => {
                // It may have been unplugged, and come back as another.
                self.device.take();
                // The first error is the one worth reporting, and the mark "unfinished" is there already.
                let _ = Memory::restore(recalled, folder, device);
                return Err(error);
            }
        };
        after.finished = true;
        if plan != Plan::Difference {
            after.refreshed_ms = now.as_millis() as u64;
            after.routine_refreshes = if plan == Plan::Routine { after.routine_refreshes + 1 } else { 0 };
        }
        let mut light_warning = None;
        if let Some(lit) = lit {
            let was_known = std::mem::replace(&mut after.light_has_failed, lit.is_err());
            light_warning = lit.err().filter(|_| !was_known);
        }
        after.save(folder, device)?;

        let outcome = Outcome {
            glass: device
                .simulator
                .as_ref()
                .map(|module| self.picture(&module.frame(&geometry, &after.frame), &after.screen)),
            next_refresh: self.config.refresh.map(|period| period.saturating_sub(after.age(since_boot()))),
            backlight_file: folder.path.join(memory::backlight_file(device)),
            screen: after.screen,
            light_warning,
        };
        Ok((outcome, probed))
    }

    fn plan(&self, memory: &Memory, setup: u64, repair: Repair, now: Duration) -> Plan {
        let is_due = self.config.refresh.is_some_and(|period| memory.age(now) >= period);
        if repair == Repair::Reset || memory.boot != memory::this_boot() {
            Plan::ColdStart
        } else if !memory.finished || memory.setup != setup {
            Plan::Recover
        } else if repair == Repair::Now {
            Plan::Refresh
        } else if repair == Repair::WhenDue && is_due {
            if memory.routine_refreshes < ROUTINE_REFRESHES { Plan::Routine } else { Plan::Refresh }
        } else {
            Plan::Difference
        }
    }

    /// All that moves a pin. Returns the plan that was needed in the end, and how setting the light
    /// went if that was tried.
    fn drive<T>(
        &mut self,
        session: &Session,
        plan: Plan,
        [shone, shine]: [Shine; 2],
        before: &Frame,
        after: &Frame,
        probe: impl FnOnce(&mut Driver, &Frame) -> Result<T>,
    ) -> Result<(Plan, Option<Result<()>>, T)> {
        let (device, controller) = (&session.device, self.config.controller);
        if plan == Plan::ColdStart {
            // A service that keeps trying starts cold each time.
            if !std::mem::replace(&mut self.pins_were_checked, true) {
                system_pins::conflicts(&self.config, Some(device), self.simulated)
                    .iter()
                    .for_each(|conflict| warn!("{conflict}"));
            }
            // Before the claim, which can itself strobe.
            device.clock.wait(controller.kind.power_on);
        }
        let mut claimed = device.claim(shine, controller.kind.power_on)?;
        let plan = if claimed.disturbed { plan.max(Plan::Recover) } else { plan };
        let effort = match plan {
            Plan::Difference if shine == shone => Effort::Confirm,
            Plan::Difference => Effort::Change,
            _ => Effort::Mend,
        };
        let lit =
            if self.holds_light { device.light.hold(shine, effort) } else { device.light.set(shine, effort) };
        let lit = match lit {
            Err(fault) if !device.light.fails_alone() => return Err(fault),
            lit => (effort != Effort::Confirm).then_some(lit),
        };
        if self.holds_light && self.simulated && self.hold_lease.is_none() {
            self.hold_lease = Some(Lease::take(&session.folder, &session.hold_lease())?);
        }
        debug!("{}: {plan:?}", device.name);

        let mut driver = Driver::new(claimed.bus.as_mut(), self.config.geometry, self.config.timing);
        if plan >= Plan::Recover {
            driver.wait_for_unknown_instruction();
        }
        let painted = match plan {
            Plan::Difference => paint::difference(&mut driver, before, after),
            Plan::Routine => paint::restart(&mut driver, &controller, Start::Routine, before, after),
            Plan::Refresh | Plan::Recover => {
                paint::restart(&mut driver, &controller, Start::Warm, before, after)
            }
            Plan::ColdStart => paint::restart(&mut driver, &controller, Start::Cold, before, after),
        };
        let probed = painted.and_then(|()| probe(&mut driver, after));
        // Also after a failure, so that R/W is not left high.
        let finished = claimed.bus.finish();
        probed.and_then(|probed| finished.map(|()| (plan, lit, probed)))
    }
}
