//! Showing standard input as it comes: what `follow` and `bar --follow` share.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::input;
use crate::content::charset::Rom;
use crate::content::screen::Screen;
use crate::error::Kind;
use crate::os::{Waker, lock};
use crate::runtime::{Context, EventLoop, Next, Task};

/// The shortest time between two updates. Liquid crystal is slower than this, and other writers need time to get the lock.
const FRAME: Duration = Duration::from_millis(50);

/// Shows what `parse` last returned with `draw`, until the input ends. Returns whether there was anything to show.
///
/// `parse` is given each chunk of the input, and `None` at end of file. It returns something only if that is new.
pub fn follow<T: Send + 'static>(
    context: &mut Context,
    parse: impl FnMut(Option<&[u8]>) -> Option<T> + Send + 'static,
    draw: &dyn Fn(&mut Screen, Rom, &T),
) -> Result<bool> {
    input::announce_keyboard();
    let event_loop = EventLoop::new()?;
    let inbox = Arc::new(Mutex::new(Inbox { newest: None, end: None }));
    let (filled, waker) = (Arc::clone(&inbox), event_loop.wakes.waker());
    // A thread reads at the writer's pace, however slow the display is.
    crate::os::spawn(move || read_into(&filled, parse, &waker))?;
    let task = FollowTask { inbox, draw, unshown: None, shown_at: None };
    Ok(event_loop.run(task, context)?.shown_at.is_some())
}

/// What the reading thread has left for the task.
struct Inbox<T> {
    newest: Option<T>,
    /// How the input ended, once it has.
    end: Option<Result<()>>,
}

fn read_into<T>(inbox: &Mutex<Inbox<T>>, mut parse: impl FnMut(Option<&[u8]>) -> Option<T>, waker: &Waker) {
    let end = input::read_chunks(|chunk| {
        let Some(newest) = parse(Some(chunk)) else { return };
        if lock(inbox).newest.replace(newest).is_none() {
            waker.wake();
        }
    });
    let last = parse(None);
    let mut inbox = lock(inbox);
    inbox.newest = last.or(inbox.newest.take());
    inbox.end = Some(end);
    waker.wake();
}

struct FollowTask<'a, T> {
    inbox: Arc<Mutex<Inbox<T>>>,
    draw: &'a dyn Fn(&mut Screen, Rom, &T),
    /// What has been taken from the inbox, until an update has succeeded in showing it.
    unshown: Option<T>,
    /// When something new was last shown.
    shown_at: Option<Instant>,
}

impl<T> Task for FollowTask<'_, T> {
    fn waits_out(&self, failure: Kind) -> bool {
        failure == Kind::Storage && lock(&self.inbox).end.is_none()
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let mut inbox = lock(&self.inbox);
        let has_ended = inbox.end.is_some();
        let next_frame = self.shown_at.map_or(now, |shown_at| shown_at + FRAME);
        if now < next_frame && inbox.newest.is_some() && !has_ended {
            return Ok(Next::At(next_frame));
        }
        self.unshown = inbox.newest.take().or(self.unshown.take());
        drop(inbox);
        let rom = context.rom();
        context.edit(|screen| {
            if let Some(unshown) = &self.unshown {
                (self.draw)(screen, rom, unshown);
            }
        })?;
        if self.unshown.take().is_some() {
            self.shown_at = Some(Instant::now());
        }
        if !has_ended {
            return Ok(Next::Idle);
        }
        lock(&self.inbox).end.take().transpose()?;
        Ok(Next::Done)
    }
}
