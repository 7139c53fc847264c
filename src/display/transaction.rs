//! One update of a locked display: edit the remembered screen, save it, paint it.

use std::time::Duration;

use anyhow::Result;
use tracing::debug;

use super::Session;
use super::memory::{self, Memory};
use super::repair::Repair;
use super::store::Store;
use crate::charset;
use crate::config::Config;
use crate::hd44780::{Driver, Frame, Plan, paint};
use crate::os::since_boot;
use crate::screen::{LightOutput, Screen};

/// What a process does for the display besides its own edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessKind {
    OneOff,
    /// It moves what scrolls.
    LongRunning,
    /// It also keeps the backlight's line.
    LightHolder,
}

/// Runs on the module once it should hold the frame.
pub type Probe<'a> = dyn FnMut(&mut Driver, &Frame) -> Result<()> + 'a;

pub struct Transaction<'a> {
    pub config: &'a Config,
    pub session: &'a Session,
    pub store: &'a mut Store,
    pub process_kind: ProcessKind,
    pub repair: Repair,
    /// Called before the first pin moves.
    pub before_cold_start: &'a mut dyn FnMut(),
}

pub struct Done {
    pub memory: Memory,
    /// Why the light could not be set, the first time that it fails.
    pub light_warning: Option<anyhow::Error>,
}

struct Driven {
    /// The plan that was needed in the end.
    plan: Plan,
    /// How setting the light went, if that was tried.
    lit: Option<Result<()>>,
}

impl Transaction<'_> {
    /// If anything fails, the remembered screen stays as it was.
    pub fn run(mut self, edit: &mut dyn FnMut(&mut Screen), probe: &mut Probe) -> Result<Done> {
        let (config, Session { device, folder, just_powered, .. }) = (self.config, self.session);
        let recalled = self.store.load(folder, device, &config.geometry);
        let (now, setup) = (since_boot(), memory::setup(config, device));
        let plan = match &recalled {
            Some(memory) if !just_powered => self.repair.plan(memory, config.refresh, setup, now),
            _ => Plan::ColdStart,
        };
        let kept = recalled.clone().filter(|_| self.repair != Repair::Reset);
        let mut memory = kept.unwrap_or_else(|| Memory::blank(config.geometry));
        memory.stamp(setup);
        self.edit(&mut memory.screen, now, edit);

        let frame = charset::frame(&memory.screen, config.rom, &memory.frame);
        let before = std::mem::replace(&mut memory.frame, frame);
        let output = memory.screen.light().output();
        let is_light_new = memory.light_output.replace(output) != Some(output);
        memory.record(plan, now);
        let has_news = std::mem::take(&mut memory.screen.has_news) || is_light_new;
        let draft = self.store.begin(&memory, folder, device, has_news)?;

        let driven = self.drive(plan, output, is_light_new, &before, &memory.frame, probe);
        let driven = self.session.settle(driven).inspect_err(|_| {
            // The first error is the one worth reporting, and the mark "unfinished" is there already.
            let _ = self.store.restore(recalled, folder, device);
        })?;

        let has_failed = driven.lit.as_ref().map_or(memory.light_has_failed, Result::is_err);
        let is_news = std::mem::replace(&mut memory.light_has_failed, has_failed) != has_failed;
        let is_as_drafted = driven.plan == plan && !is_news;
        if driven.plan != plan {
            memory.record(driven.plan, now);
        }
        memory.finished = true;
        self.store.finish(&memory, Some(draft).filter(|_| is_as_drafted), folder, device)?;
        Ok(Done { memory, light_warning: driven.lit.and_then(Result::err).filter(|_| is_news) })
    }

    fn edit(&self, screen: &mut Screen, now: Duration, edit: &mut dyn FnMut(&mut Screen)) {
        let (now_ms, periods) = (now.as_millis() as u64, self.config.periods());
        if self.process_kind != ProcessKind::OneOff {
            screen.move_scrolls(now_ms, periods);
        }
        edit(screen);
        screen.keep_time(now_ms, periods);
    }

    /// All that moves a pin.
    fn drive(
        &mut self,
        plan: Plan,
        output: LightOutput,
        is_light_new: bool,
        before: &Frame,
        after: &Frame,
        probe: &mut Probe,
    ) -> Result<Driven> {
        let (device, controller) = (&self.session.device, self.config.controller);
        if plan == Plan::ColdStart {
            (self.before_cold_start)();
            // Before the claim, which can itself strobe.
            device.clock.wait(controller.kind.power_on);
        }
        let mut claimed = device.claim(output, controller.kind.power_on)?;
        let plan = if claimed.disturbed { plan.max(Plan::Recover) } else { plan };
        debug!("{}: {plan:?}", device.name);
        // Ticks are many, so they sleep through their waits. A refresh spins: it has the lock for
        // long enough already, and an idle process would wake a hundred times for each.
        device.clock.prefer_sleep(self.process_kind != ProcessKind::OneOff && plan == Plan::Difference);
        let lit = self.set_light(output, plan == Plan::Difference && !is_light_new)?;

        let mut driver = Driver::new(claimed.bus.as_mut(), self.config.geometry, self.config.timing);
        let painted = paint::paint(&mut driver, &controller, plan, before, after);
        let probed = painted.and_then(|()| probe(&mut driver, after));
        // Also after a failure, so that R/W is not left high.
        let finished = claimed.bus.finish();
        probed.and(finished).map(|()| Driven { plan, lit })
    }

    /// Sets the light. Returns how that went for a separate light, whose failure does not stop the text.
    fn set_light(&self, output: LightOutput, is_set_already: bool) -> Result<Option<Result<()>>> {
        let light = &self.session.device.light;
        if light.is_separate() && is_set_already {
            return Ok(None);
        }
        let is_holder = self.process_kind == ProcessKind::LightHolder;
        let result = if is_holder { light.hold(output) } else { light.set(output) };
        if light.is_separate() { Ok(Some(result)) } else { result.map(|()| None) }
    }
}
