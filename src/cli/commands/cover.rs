//! `--for`: something that lies over the screen or the light for a while.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::Context;
use crate::cli::placed_text::PlacedText;
use crate::cli::repeat::{Loop, Next, Task};
use crate::display::Lease;
use crate::os::since_boot;

/// Its end, and the lease without which any update takes it away.
pub type Laid = (Instant, Lease);

/// Has `lay` put something down under the ID that it is given, waits, and takes it away.
pub fn keep(lay: &mut dyn FnMut(&mut Context, u32) -> Result<Laid>, context: Context) -> Result<()> {
    Loop::new()?.run(Covering { lay, laid: None }, context).map(drop)
}

/// The end of `duration` from now: for this process, and in milliseconds since boot for the others.
pub fn end_of(duration: Duration) -> (Instant, u64) {
    (Instant::now() + duration, (since_boot() + duration).as_millis() as u64)
}

pub fn show(message: PlacedText, duration: Duration, context: Context) -> Result<()> {
    let mut lay = |context: &mut Context, id: u32| {
        let lease = context.display.session()?.lease_cover(id)?;
        let mut end = Instant::now();
        message.lay_out(context, |screen, cells| {
            let until_ms;
            (end, until_ms) = end_of(duration);
            screen.note_activity();
            screen.cover(id, until_ms, cells, &message.placement).loss
        })?;
        Ok((end, lease))
    };
    keep(&mut lay, context)
}

struct Covering<'a> {
    lay: &'a mut dyn FnMut(&mut Context, u32) -> Result<Laid>,
    laid: Option<Laid>,
}

impl Task for Covering<'_> {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        if let Some((end, _)) = self.laid {
            return if now < end { context.edit(|_| {}).map(|()| Next::At(end)) } else { Ok(Next::Done) };
        }
        let (end, lease) = (self.lay)(context, fastrand::u32(..))?;
        self.laid = Some((end, lease));
        Ok(Next::At(end))
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        self.laid = None;
        context.edit(|_| {})
    }
}
