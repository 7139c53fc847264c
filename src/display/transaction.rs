//! One update of a locked display: load the screen, edit it, save it, paint it.

use std::time::{Duration, Instant};

use anyhow::Result;
use tracing::debug;

use super::handle::{ProcessKind, Schedule};
use super::memory::{self, Memory};
use super::{Display, Repair, Session};
use crate::content::charset;
use crate::content::preview::Picture;
use crate::content::screen::{LightOutput, Screen};
use crate::hardware::light::Palette;
use crate::hd44780::{Driver, Frame, Plan, paint};
use crate::ipc::Lease;
use crate::os;

/// A process whose last two updates each came within this time of the one before counts as busy.
const BUSY_PERIOD: Duration = Duration::from_millis(500);

/// Work on the module once it should hold the frame, such as reading it back.
pub type Probe<'a> = dyn FnMut(&mut Driver, &Frame) -> Result<()> + 'a;

/// The result of an update.
pub struct Outcome {
    pub screen: Screen,
    /// What the module shows, if it is one that can be seen from here.
    pub glass: Option<Picture>,
    /// Why the light could not be set, the first time that it fails.
    pub light_warning: Option<anyhow::Error>,
}

/// What an update is to send.
struct Painting<'a> {
    plan: Plan,
    before: &'a Frame,
    after: &'a Frame,
    light: LightOutput,
    is_light_new: bool,
}

impl Display {
    /// Applies `edit` and shows the result. If anything fails, the remembered screen stays as it was.
    pub fn update(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) -> Result<Outcome> {
        self.update_in(&self.session()?, repair, edit)
    }

    /// Does the same under a lock that the caller has, and keeps.
    pub fn update_in(
        &mut self,
        session: &Session,
        repair: Repair,
        edit: impl FnOnce(&mut Screen),
    ) -> Result<Outcome> {
        // The edit is boxed so that the transaction is compiled only once, which keeps the binary small.
        self.transact(session, repair, Box::new(edit), &mut |_, _| Ok(()))
    }

    /// Makes sure that the light can be set, and returns the colours that it can make.
    pub fn prepare_light(&mut self, session: &Session) -> Result<Palette> {
        let Session { device, folder, .. } = session;
        if device.light.is_separate() {
            let memory = self.store.load(folder, device, &self.config.geometry);
            device.light.recall(
                memory.and_then(|memory| memory.valid_light_finding(memory::setup(&self.config, device))),
            );
        }
        device.light.prepare()
    }

    /// Repairs the module as asked, and then runs `probe` on it.
    pub fn inspect(&mut self, repair: Repair, probe: &mut Probe) -> Result<Outcome> {
        self.transact(&self.session()?, repair, Box::new(|_| {}), probe)
    }

    fn transact(
        &mut self,
        session: &Session,
        repair: Repair,
        edit: Box<dyn FnOnce(&mut Screen) + '_>,
        probe: &mut Probe,
    ) -> Result<Outcome> {
        let Session { device, folder, .. } = session;
        let former = self.store.load(folder, device, &self.config.geometry);
        let now = os::since_boot();
        let setup = memory::setup(&self.config, device);
        let plan = match &former {
            Some(former) if !session.was_just_powered => repair.plan(former, self.config.refresh, setup, now),
            _ => Plan::ColdStart,
        };
        let plan = if session.joined.is_empty() { plan } else { plan.max(Plan::Recover) };
        let mut memory = former.clone().unwrap_or_else(|| Memory::blank(self.config.geometry));
        if repair == Repair::Reset {
            memory = memory.reset();
        }
        memory.stamp(setup);
        memory.record(plan, now);
        device.light.recall(memory.light_finding.clone());
        self.edit(session, &mut memory.screen, edit);

        let after = charset::frame(&memory.screen, self.config.rom, &memory.frame);
        let before = std::mem::replace(&mut memory.frame, after);
        let light = memory.screen.light().output();
        let is_light_new = memory.light_output.replace(light) != Some(light);
        let must_wake_others = std::mem::take(&mut memory.screen.must_wake_others) || is_light_new;
        let unfinished = self.store.save(&memory, folder, device, must_wake_others)?;

        let mut change = Painting { plan, before: &before, after: &memory.frame, light, is_light_new };
        let light_result = match session.finish(self.drive(session, &mut change, probe)) {
            Ok(light_result) => light_result,
            Err(fault) => {
                // If this fails too, the first error is the one to report, and the file is marked unfinished.
                let _ = self.store.restore(former, folder, device);
                // The device may have been unplugged, and come back as another.
                self.close_device();
                return Err(fault);
            }
        };

        let final_plan = change.plan;
        let has_failed = light_result.as_ref().map_or(memory.light_has_failed, Result::is_err);
        let is_failure_new = has_failed != memory.light_has_failed;
        let finding = device.light.finding();
        let is_finding_new = finding != memory.light_finding;
        memory.light_has_failed = has_failed;
        memory.light_finding = finding;
        memory.finished = true;
        if final_plan == plan && !is_failure_new && !is_finding_new {
            self.store.mark_finished(unfinished, &memory)?;
        } else {
            if final_plan != plan {
                memory.record(final_plan, now);
            }
            self.store.save(&memory, folder, device, false)?;
        }
        self.plan_next_update(session, &memory)?;
        let glass = device.kernel.glass(&memory.screen.geometry, &memory.frame);
        Ok(Outcome {
            glass: glass.map(|frame| self.picture(&frame, &memory.screen)),
            light_warning: if is_failure_new { light_result.and_then(Result::err) } else { None },
            screen: memory.screen,
        })
    }

    /// Applies what time has done to the screen, and then the caller's edit.
    fn edit(&self, session: &Session, screen: &mut Screen, edit: Box<dyn FnOnce(&mut Screen) + '_>) {
        screen.overlays.retain(|overlay| {
            let is_alive = session.device.is_alive(overlay, &session.folder);
            if !is_alive {
                session.remove_overlay_files(overlay.id);
            }
            is_alive
        });
        let now_ms = os::now_ms();
        let periods = self.config.periods();
        if !self.is_one_off() {
            screen.move_scrolls(now_ms, periods);
        }
        edit(screen);
        screen.keep_time(now_ms, periods);
    }

    /// Does all that moves a pin, and raises the plan if the module turns out to have been disturbed.
    /// Returns how setting a separate light went, if that was tried, since its failure does not stop the text.
    fn drive(
        &mut self,
        session: &Session,
        change: &mut Painting,
        probe: &mut Probe,
    ) -> Result<Option<Result<()>>> {
        let (device, controller) = (&session.device, self.config.controller);
        if change.plan == Plan::ColdStart {
            // A service that keeps trying starts cold each time, and should warn only once.
            if !self.has_checked_pins {
                self.has_checked_pins = true;
                self.warn_of_pins();
            }
            // The wait comes before the claim, which can itself strobe.
            device.clock.wait(controller.kind.power_on);
        }
        let mut claimed = device.link.claim(device.clock.as_ref(), change.light, controller.kind.power_on)?;
        if claimed.disturbed {
            change.plan = change.plan.max(Plan::Recover);
        }
        debug!("{}: {:?}", device.names.display, change.plan);
        // A long-running process sleeps through the controller's waits, to spare the processor. Only one
        // that is otherwise idle spins through a refresh, rather than wake a hundred times for it.
        let is_busy = self.comes_soon() && self.schedule.as_ref().is_some_and(|schedule| schedule.came_soon);
        device.clock.prefer_sleep(!self.is_one_off() && (is_busy || change.plan == Plan::Difference));

        let set_light = || match self.process_kind {
            ProcessKind::LightHolder => device.light.hold(change.light),
            ProcessKind::OneOff | ProcessKind::LongRunning => device.light.set(change.light),
        };
        let mut light_result = None;
        if !device.light.is_separate() {
            set_light()?;
        } else if change.is_light_new || change.plan != Plan::Difference {
            light_result = Some(set_light());
        }

        let mut driver = Driver::new(claimed.bus.as_mut(), self.config.geometry, self.config.timing);
        let painted = paint::paint(&mut driver, &controller, change.plan, change.before, change.after);
        let probed = painted.and_then(|()| probe(&mut driver, change.after));
        // The bus is finished after a failure too, so that R/W is not left high.
        probed.and(claimed.bus.finish()).map(|()| light_result)
    }

    /// Whether this update comes soon after the last.
    fn comes_soon(&self) -> bool {
        self.schedule.as_ref().is_some_and(|schedule| schedule.made_at.elapsed() < BUSY_PERIOD)
    }

    /// Sets the schedule, and takes a long-running process's leases if it lacks them.
    fn plan_next_update(&mut self, session: &Session, memory: &Memory) -> Result<()> {
        if !self.is_one_off() && !self.leases.first().is_some_and(Lease::exists) {
            self.leases = vec![Lease::share(&session.folder, session.device.running_lease())?];
            if self.process_kind == ProcessKind::LightHolder {
                self.leases
                    .extend(session.device.kernel.lease_light(&session.folder, &session.device.names)?);
            }
        }
        let refresh_at =
            |period: Duration| Instant::now() + period.saturating_sub(memory.age(os::since_boot()));
        self.schedule = Some(Schedule {
            refresh_at: self.config.refresh.map(refresh_at),
            timer_at: memory.screen.next_due_ms(self.config.periods()).map(os::instant_at),
            folder: session.folder.clone(),
            made_at: Instant::now(),
            came_soon: self.comes_soon(),
        });
        Ok(())
    }
}
