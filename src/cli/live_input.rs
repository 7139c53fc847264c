//! Showing standard input as it comes: what `follow` and `bar --follow` share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::input;
use crate::content::charset::Rom;
use crate::content::screen::Screen;
use crate::os::Waker;
use crate::runtime::{Context, EventLoop, Next, Task};

/// The shortest time between two updates. Liquid crystal is slower than this, and other writers need their
/// turn at the lock.
const FRAME: Duration = Duration::from_millis(50);

/// What makes something to show of the input.
pub trait Feed: Send + 'static {
    type Newest;

    /// Takes in the next bytes. Returns whether there is something new to show.
    fn push(&mut self, bytes: &[u8]) -> bool;

    /// Takes note that the input has ended. Returns whether there is something new to show.
    fn end(&mut self) -> bool {
        false
    }

    fn newest(&self) -> Self::Newest;
}

/// Shows the newest of `feed` with `draw`, until the input ends. Returns the last that was shown, if any was.
pub fn follow<F: Feed>(
    feed: F,
    context: Context,
    draw: &dyn Fn(&mut Screen, Rom, &F::Newest),
) -> Result<Option<F::Newest>> {
    input::announce_keyboard();
    let event_loop = EventLoop::new()?;
    let shared = Arc::new(SharedInput(Mutex::new(InputState { feed, is_new: false, end: None })));
    let (filled, waker) = (Arc::clone(&shared), event_loop.wakes.waker());
    // A thread reads at the writer's pace, however slow the display is.
    crate::os::spawn(move || filled.fill(&waker))?;
    let task = FollowTask { shared, draw, newest: None, is_shown: true, next_frame: Instant::now() };
    Ok(event_loop.run(task, context)?.newest)
}

struct InputState<F> {
    feed: F,
    is_new: bool,
    /// How the input ended, once it has.
    end: Option<Result<()>>,
}

struct SharedInput<F>(Mutex<InputState<F>>);

impl<F: Feed> SharedInput<F> {
    fn open(&self) -> MutexGuard<'_, InputState<F>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fill(&self, waker: &Waker) {
        let mut chunk = vec![0; 16 * 1024];
        let end = loop {
            match input::read_some(&mut chunk, None) {
                Ok(Some(length @ 1..)) => {
                    let mut state = self.open();
                    if state.feed.push(&chunk[..length]) && !state.is_new {
                        state.is_new = true;
                        waker.wake();
                    }
                }
                end => break end.map(drop),
            }
        };
        let mut state = self.open();
        state.is_new |= state.feed.end();
        state.end = Some(end);
        waker.wake();
    }
}

struct FollowTask<'a, F: Feed> {
    shared: Arc<SharedInput<F>>,
    draw: &'a dyn Fn(&mut Screen, Rom, &F::Newest),
    newest: Option<F::Newest>,
    /// An update has shown `newest`.
    is_shown: bool,
    next_frame: Instant,
}

impl<F: Feed> Task for FollowTask<'_, F> {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let mut state = self.shared.open();
        if now < self.next_frame && state.end.is_none() && state.is_new {
            return Ok(Next::At(self.next_frame));
        }
        if std::mem::take(&mut state.is_new) {
            self.newest = Some(state.feed.newest());
            self.is_shown = false;
        }
        let has_ended = state.end.is_some();
        drop(state);
        let rom = context.rom();
        context.edit(|screen| {
            if let (Some(newest), false) = (&self.newest, self.is_shown) {
                (self.draw)(screen, rom, newest);
            }
        })?;
        if !std::mem::replace(&mut self.is_shown, true) {
            self.next_frame = Instant::now() + FRAME;
        }
        if !has_ended {
            return Ok(Next::Idle);
        }
        self.shared.open().end.take().transpose()?;
        Ok(Next::Done)
    }
}
