//! `input --follow`, which prints one entry after another.
//!
//! A loop around `input` loses the keys that come between two calls. This has one listener for its whole life, and
//! takes the keys as they come. The glass only follows, so a slow or failing display loses none either.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::output;
use crate::content::charset::Speller;
use crate::content::screen::OverlayKind;
use crate::content::screen::scroll::Scroller;
use crate::dialog::{Dialog, InputDialog, Progress};
use crate::error::Kind;
use crate::ipc::Interest;
use crate::key::{Button, Key, KeyEvent};
use crate::os;
use crate::runtime::{Context, EventLoop, Next, OverlayOwner, Presses, Task, TaskProfile};

/// Prints each text that `dialog` accepts. One that has had no key for `timeout` is dropped.
pub fn follow(dialog: InputDialog, timeout: Duration, context: &mut Context) -> Result<()> {
    context.sim_view.avoid_stdout();
    let (lines, shown, pipe) = (String::new(), None, output::pipe());
    let task =
        EntriesTask { dialog, timeout, last_key: Instant::now(), has_overflowed: false, lines, shown, pipe };
    EventLoop::new()?.run(task, context).map(drop)
}

struct EntriesTask {
    dialog: InputDialog,
    timeout: Duration,
    last_key: Instant,
    /// More characters have come than there was room for, so the entry may be only the start of a code.
    has_overflowed: bool,
    /// The entries that are finished, and not printed yet.
    lines: String,
    /// The overlay, and how far its title has scrolled. There is none while the entry is empty.
    shown: Option<(OverlayOwner, Scroller)>,
    pipe: Option<BorrowedFd<'static>>,
}

impl EntriesTask {
    /// Returns the entry, and starts an empty one.
    fn take_entry(&mut self) -> String {
        self.has_overflowed = false;
        self.dialog.take_text()
    }

    /// Shows the entry, or drops it if a newer dialog has taken the keys. Returns when it next changes by itself.
    fn show(&mut self, context: &mut Context) -> Result<Next> {
        let (rom, period_ms) = (context.rom(), context.display.config.periods().scroll_ms);
        let new = || (OverlayOwner::new(OverlayKind::Dialog { light: None }), Scroller::default());
        let (owner, scroller) = self.shown.get_or_insert_with(new);
        let left = (self.last_key + self.timeout).saturating_duration_since(Instant::now());
        let (mut next_step, mut is_covered) = (None, false);
        owner.show(context, |screen, overlay| {
            is_covered = screen.layers.overlays.is_covered(overlay.id);
            overlay.until_ms = Some(screen.now_ms() + left.as_millis() as u64);
            scroller.advance(screen.now_ms(), period_ms);
            let drawn = self.dialog.draw(screen.geometry(), Speller::new(rom, screen), *scroller);
            overlay.cells = screen.text.whole_glass(&drawn.rows);
            next_step = scroller.next_step_ms(period_ms).filter(|_| drawn.scrolls);
        })?;
        if is_covered {
            self.take_entry();
            return Ok(Next::At(Instant::now()));
        }
        Ok(Next::earliest([Some(self.last_key + self.timeout), next_step.map(os::instant_at)]))
    }
}

impl Task for EntriesTask {
    fn profile(&self) -> TaskProfile {
        TaskProfile { presses: Presses::Listening(Interest::Typing), ..TaskProfile::default() }
    }

    fn waits_out(&self, _: Kind) -> bool {
        true
    }

    fn polled_files(&self) -> Vec<BorrowedFd<'_>> {
        Vec::from_iter(self.pipe)
    }

    fn press(&mut self, event: KeyEvent, _: Instant) {
        if !event.is_press() {
            return;
        }
        // A scanner cannot erase, so what is typed after a refusal is a new entry.
        let starts_anew = self.dialog.is_refused && matches!(event.key, Key::Character(_));
        if starts_anew || event.instant() >= self.last_key + self.timeout {
            self.take_entry();
        }
        self.last_key = event.instant();
        self.has_overflowed = match event.key {
            Key::Character(_) => self.dialog.is_full(),
            Key::Button(Button::Select) => self.has_overflowed,
            _ => false,
        };
        let progress = match event.key {
            Key::Button(Button::Select) if self.has_overflowed => {
                self.dialog.is_refused = true;
                Progress::Open
            }
            Key::Character(character) => self.dialog.type_character(character),
            Key::Button(Button::Select) if !self.dialog.is_empty() => self.dialog.submit(),
            Key::Button(Button::Left) => self.dialog.erase(),
            _ => Progress::Open,
        };
        if progress == Progress::Accepted {
            let entry = self.take_entry();
            self.lines += &(entry + "\n");
        }
    }

    fn step(&mut self, context: &mut Context, now: Instant) -> Result<Next> {
        if self.pipe.is_some_and(os::is_readable) {
            return Ok(Next::Done);
        }
        if !self.lines.is_empty() {
            output::write(&self.lines)?;
            self.lines.clear();
            context.sim_view.note_other_output();
        }
        // An entry that has not shown yet must not open over a newer dialog.
        let has_lost_the_keys = || context.display.router()?.active_dialog(os::monotonic());
        if !self.dialog.is_empty() && (now >= self.last_key + self.timeout || has_lost_the_keys()?.is_some())
        {
            self.take_entry();
        }
        if self.dialog.is_empty() { self.finish(context).map(|()| Next::Idle) } else { self.show(context) }
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        if let Some((owner, _)) = self.shown.take() {
            owner.abandon();
        }
        context.edit(|_| {})
    }
}
