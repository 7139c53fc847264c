//! `print --for`.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::Context;
use crate::cli::message::Message;
use crate::cli::repeat::{Loop, Next, Task};
use crate::display::{Lease, since_boot};

pub fn show(message: Message, duration: Duration, context: Context) -> Result<()> {
    Loop::new()?.run(Covering { message, duration, shown: None }, context).map(drop)
}

struct Covering {
    message: Message,
    duration: Duration,
    /// The cover's end, and the lease without which any update takes it away.
    shown: Option<(Instant, Lease)>,
}

impl Task for Covering {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        if let Some((end, _)) = self.shown {
            return if now < end { context.edit(|_| {}).map(|()| Next::At(end)) } else { Ok(Next::Done) };
        }
        let id = fastrand::u32(..);
        let lease = context.display.session()?.lease_cover(id)?;
        let mut end = now;
        self.message.lay_out(context, |screen, cells| {
            end = Instant::now() + self.duration;
            let until_ms = (since_boot() + self.duration).as_millis() as u64;
            screen.note_activity();
            screen.cover(id, until_ms, cells, &self.message.placement).loss
        })?;
        self.shown = Some((end, lease));
        Ok(Next::At(end))
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        self.shown = None;
        context.edit(|_| {})
    }
}
