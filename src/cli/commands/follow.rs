//! `follow`, which shows the newest lines of a stream.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::repeat::{Loop, Next, Task};
use crate::cli::{Context, arguments, input};
use crate::content::charset::Speller;
use crate::content::screen::{LINE_LIMIT, Placement};
use crate::content::text::number;
use crate::content::text::stream::Tail;
use crate::display::ProcessKind;
use crate::os::Waker;

/// The shortest time between two updates. Liquid crystal is slower than this, and other writers need their
/// turn at the lock.
const FRAME: Duration = Duration::from_millis(50);

/// Show the newest lines of standard input, like tail -f
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  journalctl -f -o cat | lcdctl follow\n  seq 100 | lcdctl follow --row 2"
)]
pub struct Follow {
    /// Use only this row
    #[arg(short, long, value_name = "R", value_parser = arguments::counted, conflicts_with = "rows")]
    row: Option<usize>,
    /// Use these rows [default: all]
    #[arg(long, value_name = "A-B", value_parser = range)]
    rows: Option<(usize, usize)>,
    /// Scroll a line that is too long, instead of cutting it
    #[arg(long)]
    scroll: bool,
}

fn range(argument: &str) -> Result<(usize, usize), &'static str> {
    let (first, last) = argument.split_once('-').unwrap_or((argument, argument));
    let range = arguments::counted(first).ok().zip(arguments::counted(last).ok());
    range.filter(|(first, last)| first <= last).ok_or("give the upper row and the lower, as in 2-4")
}

impl Follow {
    pub fn run(self, context: Context) -> Result<()> {
        let (first, last) =
            self.rows.or(self.row.map(|row| (row, row))).unwrap_or((1, context.geometry().rows));
        let rows = context.row(first)?..=context.row(last)?;
        let shared = SharedInput(Arc::new(Mutex::new(InputState {
            tail: Tail::new(last - first + 1),
            is_new: false,
            end: None,
        })));
        input::announce_keyboard();
        let repeat = Loop::new()?;
        let filled = shared.clone();
        let waker = repeat.wakes.waker();
        // A thread reads at the writer's pace, however slow the display is.
        crate::os::spawn(move || filled.fill(&waker))?;
        repeat
            .run(
                FollowTask { shared, rows, scrolls: self.scroll, unshown: None, next_frame: Instant::now() },
                context,
            )
            .map(drop)
    }
}

struct InputState {
    tail: Tail,
    is_new: bool,
    /// How the input ended, once it has.
    end: Option<Result<()>>,
}

#[derive(Clone)]
struct SharedInput(Arc<Mutex<InputState>>);

impl SharedInput {
    fn open(&self) -> MutexGuard<'_, InputState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fill(&self, waker: &Waker) {
        let mut chunk = vec![0; 16 * 1024];
        let end = loop {
            match input::read_some(&mut chunk, None) {
                Ok(Some(length @ 1..)) => {
                    let mut state = self.open();
                    state.tail.push(&chunk[..length]);
                    if !state.is_new {
                        state.is_new = true;
                        waker.wake();
                    }
                }
                end => break end.map(drop),
            }
        };
        self.open().end = Some(end);
        waker.wake();
    }
}

struct FollowTask {
    shared: SharedInput,
    rows: RangeInclusive<usize>,
    scrolls: bool,
    /// The newest lines, until an update has shown them.
    unshown: Option<Vec<String>>,
    next_frame: Instant,
}

impl Task for FollowTask {
    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        let mut state = self.shared.open();
        if now < self.next_frame && state.end.is_none() {
            return Ok(Next::At(self.next_frame));
        }
        if state.is_new {
            state.is_new = false;
            self.unshown = Some(state.tail.lines());
        }
        let has_ended = state.end.is_some();
        drop(state);
        let rom = context.rom();
        context.edit(|screen| {
            let Some(lines) = &self.unshown else { return };
            let limit = if self.scrolls { LINE_LIMIT } else { screen.geometry.columns + number::CONTEXT };
            for (index, row) in self.rows.clone().enumerate() {
                let cells =
                    Speller::new(rom, screen).text(lines.get(index).map_or("", String::as_str), limit);
                let placement = Placement { row: Some(row), scroll: self.scrolls, ..Placement::default() };
                screen.print(&[cells], &placement);
            }
        })?;
        if self.unshown.take().is_some() {
            self.next_frame = Instant::now() + FRAME;
        }
        if !has_ended {
            return Ok(Next::Idle);
        }
        self.shared.open().end.take().transpose()?;
        Ok(Next::Done)
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        if self.scrolls {
            context.display.set_process_kind(ProcessKind::OneOff);
            context.warn_if_scrolls_stand_still();
        }
        Ok(())
    }
}
