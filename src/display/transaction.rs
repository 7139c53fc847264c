//! One update of a locked display: load the screen, edit it, draft its files, paint it, and commit the drafts.
//!
//! So an update that fails or is killed changes nothing that is remembered. It leaves its draft, from which the next
//! one learns that the module may show a part of it.

use std::time::{Duration, Instant};

use anyhow::Result;
use tracing::debug;

use super::handle::{ProcessKind, Schedule};
use super::light_report::LightReport;
use super::memory::Memory;
use super::{Display, Repair, Session};
use crate::content::charset;
use crate::content::preview::Picture;
use crate::content::screen::{LightOutput, Posts, Screen, concerns_other_processes};
use crate::hardware::light::Palette;
use crate::hd44780::{Driver, Frame, Plan, paint};
use crate::ipc::{Drafts, Lease, wake_all};
use crate::os;

/// Work on the module once it should hold the frame, such as reading it back.
pub type Inspection<'a> = dyn FnMut(&mut Driver, &Frame) -> Result<()> + 'a;

/// What an update has left on the display.
pub struct Updated {
    pub screen: Screen,
    /// What the module shows, if it is one that can be seen from here.
    pub glass: Option<Picture>,
    /// Why the light could not be set, the first time that it fails.
    pub light_warning: Option<anyhow::Error>,
}

/// What an update is to send.
struct Change {
    plan: Plan,
    before: Frame,
    light: LightOutput,
    is_light_new: bool,
}

/// How painting went.
struct Painted {
    /// The plan that was carried out. It is more than was meant if the module turned out to have been disturbed.
    plan: Plan,
    light: LightReport,
}

impl Display {
    /// Applies `edit` and shows the result. If that fails, the remembered screen stays as it was.
    pub fn update(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) -> Result<Updated> {
        self.update_in(&self.session()?, repair, edit)
    }

    /// Does as [`Self::update`], under a lock that the caller has and keeps.
    pub fn update_in(
        &mut self,
        session: &Session,
        repair: Repair,
        edit: impl FnOnce(&mut Screen),
    ) -> Result<Updated> {
        self.transact(session, repair, Box::new(edit), &mut |_, _| Ok(()))
    }

    /// Repairs the module as asked, and then runs `probe` on it.
    pub fn inspect(&mut self, repair: Repair, probe: &mut Inspection) -> Result<Updated> {
        self.transact(&self.session()?, repair, Box::new(|_| {}), probe)
    }

    /// Makes sure that the light can be set, and returns the colours that it can make.
    pub fn prepare_light(&mut self, session: &Session) -> Result<Palette> {
        let light = &session.device.light;
        if light.is_separate() {
            let memory = self.memory_file.load(&session.folder, &session.device, &self.config.geometry)?;
            light.recall(memory.and_then(|memory| memory.valid_light_finding(session.device.setup)));
        }
        light.prepare()
    }

    fn transact(
        &mut self,
        session: &Session,
        repair: Repair,
        edit: Box<dyn FnOnce(&mut Screen) + '_>,
        probe: &mut Inspection,
    ) -> Result<Updated> {
        self.take_leases(session)?;
        let former = self.memory_file.load(&session.folder, &session.device, &self.config.geometry)?;
        let (mut memory, plan) = self.begin(session, repair, former);
        let former_posts = self.post_file.load(&session.folder, &session.device)?;
        memory.screen.layers.posts = if repair == Repair::Reset { Posts::default() } else { former_posts };
        let concerns_others = self.edit(session, &mut memory.screen, edit);
        let change = self.lay_out(&mut memory, plan);
        let must_wake = concerns_others || change.is_light_new;
        match self.show_and_remember(session, &mut memory, change, must_wake, probe) {
            Ok(light_warning) => Ok(self.conclude(session, memory, light_warning)),
            Err(fault) => {
                // The device may have been unplugged, and come back as another.
                self.close_device();
                Err(fault)
            }
        }
    }

    /// Drafts, paints and commits. Returns why the light could not be set, the first time that it fails.
    fn show_and_remember(
        &mut self,
        session: &Session,
        memory: &mut Memory,
        mut change: Change,
        must_wake: bool,
        probe: &mut Inspection,
    ) -> Result<Option<anyhow::Error>> {
        let Session { device, folder, .. } = session;
        // The screen's draft comes first, since it is the sign that this update has not finished.
        let mut drafts = Drafts::new(folder);
        self.memory_file.draft(memory, &mut drafts, device)?;
        if drafts.has_found_an_old_draft {
            change.plan = change.plan.max(Plan::Recover);
            drafts.remove_leftovers(&[device.backlight_file(), device.posts_file()]);
        }
        self.memory_file.draft_backlight(memory.screen.lighting.backlight, &mut drafts, device)?;
        self.post_file.draft(memory, &mut drafts, device)?;
        if must_wake {
            // The woken processes have to wait for the lock, so they see the screen only after this update.
            wake_all(folder)?;
        }
        let Painted { plan, light } = session.finish(self.paint(session, &change, &memory.frame, probe))?;

        let drafted_light = (memory.light_finding.clone(), memory.light_has_failed);
        let light_warning = light.note_in(memory, device.light.as_ref());
        let has_refreshed = plan != Plan::Difference;
        if has_refreshed {
            memory.note_refresh(plan, os::since_boot());
        }
        // Most updates learn nothing by painting, and their first draft stands.
        if has_refreshed || drafted_light != (memory.light_finding.clone(), memory.light_has_failed) {
            self.memory_file.draft(memory, &mut drafts, device)?;
        }
        drafts.commit()?;
        Ok(light_warning)
    }

    /// Takes a long-running process's leases, if it lacks them.
    fn take_leases(&mut self, Session { device, folder, .. }: &Session) -> Result<()> {
        if self.is_one_off() || self.leases.first().is_some_and(Lease::exists) {
            return Ok(());
        }
        self.leases = vec![Lease::share(folder, device.running_lease())?];
        if self.process_kind == ProcessKind::LightHolder {
            self.leases.extend(device.kernel.lease_light(folder, &device.names)?);
        }
        Ok(())
    }

    /// Decides the plan from the `former` memory, and returns the memory to edit.
    fn begin(&self, session: &Session, repair: Repair, former: Option<Memory>) -> (Memory, Plan) {
        let setup = session.device.setup;
        let mut plan = match &former {
            Some(former) if !session.was_just_powered => {
                repair.plan(former, self.config.refresh, setup, os::since_boot())
            }
            _ => Plan::ColdStart,
        };
        if !session.joined.is_empty() {
            plan = plan.max(Plan::Recover);
        }
        let mut memory = former.unwrap_or_else(|| Memory::blank(self.config.geometry));
        if repair == Repair::Reset {
            memory = memory.reset();
        }
        memory.stamp(setup);
        session.device.light.recall(memory.light_finding.clone());
        (memory, plan)
    }

    /// Applies what time has done to the screen, and then the caller's edit. Returns whether to wake other processes.
    fn edit(&self, session: &Session, screen: &mut Screen, edit: impl FnOnce(&mut Screen)) -> bool {
        let before = screen.clone();
        screen.begin_update(os::now_ms(), |overlay| {
            Some(overlay.id) != session.own_overlay.get()
                && session.device.has_lost_owner(overlay, &session.folder)
        });
        for id in before.layers.overlays.ids().filter(|&id| !screen.layers.overlays.has(id)) {
            session.remove_overlay_files(id);
        }
        let periods = self.config.periods();
        if !self.is_one_off() {
            screen.move_scrolls(periods);
        }
        edit(screen);
        screen.end_update(periods);
        screen.blink(|| {
            !self.is_one_off() || Lease::is_in_use(&session.folder, &session.device.running_lease())
        });
        concerns_other_processes(&before, screen)
    }

    /// Gives `memory` the frame and the light of its edited screen.
    fn lay_out(&self, memory: &mut Memory, plan: Plan) -> Change {
        let after = charset::frame(&memory.screen, self.config.rom, &memory.frame);
        let light = memory.screen.light().output();
        Change {
            plan,
            before: std::mem::replace(&mut memory.frame, after),
            light,
            is_light_new: memory.light_output.replace(light) != Some(light),
        }
    }

    /// Does all that moves a pin.
    fn paint(
        &mut self,
        session: &Session,
        change: &Change,
        after: &Frame,
        probe: &mut Inspection,
    ) -> Result<Painted> {
        let (device, controller) = (&session.device, self.config.controller);
        // Somebody is waiting for a one-off call, so it spins through short waits. Any other spares the processor.
        device.clock.prefer_sleep(!self.is_one_off());
        if change.plan == Plan::ColdStart {
            self.warn_of_pins();
            // The wait comes before the claim, which can itself strobe.
            device.clock.wait(controller.kind.power_on);
        }
        let mut claimed = device.link.claim(device.clock.as_ref(), change.light, controller.kind.power_on)?;
        let plan = if claimed.disturbed { change.plan.max(Plan::Recover) } else { change.plan };
        debug!("{}: {plan:?}", device.names.display);

        let must_resend = change.is_light_new || plan != Plan::Difference;
        let light =
            LightReport::of_setting(device.light.as_ref(), change.light, self.process_kind, must_resend)?;
        let mut driver = Driver::new(claimed.bus.as_mut(), self.config.geometry, self.config.timing);
        let painted = paint::paint(&mut driver, &controller, plan, &change.before, after);
        let probed = painted.and_then(|()| probe(&mut driver, after));
        // The bus is finished after a failure too, so that R/W is not left high.
        probed.and(claimed.bus.finish())?;
        Ok(Painted { plan, light })
    }

    /// Sets the schedule, and says what the update has left on the display.
    fn conclude(
        &mut self,
        session: &Session,
        memory: Memory,
        light_warning: Option<anyhow::Error>,
    ) -> Updated {
        let Session { device, folder, .. } = session;
        let refresh_at =
            |period: Duration| Instant::now() + period.saturating_sub(memory.age(os::since_boot()));
        self.schedule = Some(Schedule {
            refresh_at: self.config.refresh.map(refresh_at),
            timer_at: memory.screen.next_due_ms(self.config.periods()).map(os::instant_at),
            reacts_to_presses: memory.screen.reacts_to_presses(),
            is_blinked_off: memory.screen.annunciator.is_blinked_off,
            folder: folder.clone(),
        });
        let glass = device.kernel.glass(&memory.screen.geometry(), &memory.frame);
        Updated {
            glass: glass.map(|frame| self.picture(&frame, &memory.screen)),
            light_warning,
            screen: memory.screen,
        }
    }
}
