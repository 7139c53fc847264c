//! What the glass says of an action, for a few seconds: in a cover, or in the place of a menu that stays open.

use std::time::Instant;

use anyhow::Result;

use crate::content::charset::Speller;
use crate::content::screen::scroll::{Scroller, pass_length};
use crate::content::screen::{Cell, Message, OverlayKind, POST_LIMIT, Screen};
use crate::content::text::number;
use crate::hd44780::Geometry;
use crate::os;
use crate::runtime::{Context, Next, OverlayOwner};

/// For how long an action's output shows.
const SHORT_MS: u64 = 3000;
/// For how long a failure does, and output that has to scroll.
const LONG_MS: u64 = 8000;

/// For how long a failure ignores the presses that were meant for the menu in whose place it shows.
const TIME_TO_SEE_MS: u64 = 1000;

/// Something to say of an action.
pub enum News {
    /// Its last line.
    Output(String),
    /// It was chosen while it was still running.
    Busy { heading: String, reason: String },
    /// It has failed, or was not run.
    Failure { heading: String, reason: String },
}

impl News {
    fn is_failure(&self) -> bool {
        matches!(self, Self::Failure { .. })
    }

    /// Its rows, of which any may be longer than the glass is wide.
    fn rows(&self, glass: Geometry, speller: Speller) -> Vec<Vec<Cell>> {
        let spell = |text: &str| speller.text(text, POST_LIMIT + number::CONTEXT);
        let wrap = |lines: &[Vec<Cell>], rows| Message::new(lines, None).rows(glass.columns, rows);
        match self {
            Self::Output(line) => wrap(&[spell(line)], glass.rows),
            Self::Busy { heading, reason } | Self::Failure { heading, reason } if glass.rows == 1 => {
                wrap(&[spell(heading), spell(reason)], 1)
            }
            Self::Busy { heading, reason } | Self::Failure { heading, reason } => {
                [wrap(&[spell(heading)], 1), wrap(&[spell(reason)], glass.rows - 1)].concat()
            }
        }
    }
}

/// News, and the cover that shows it. Its time starts when it first shows.
pub struct Notice {
    pub owner: OverlayOwner,
    news: News,
    scroller: Scroller,
    /// The time for one step of a row that scrolls.
    scroll_ms: u64,
    /// Some row was too long when it was last drawn.
    scrolls: bool,
}

impl Notice {
    pub fn new(news: News, scroll_ms: u64) -> Self {
        Self {
            owner: OverlayOwner::new(OverlayKind::Cover),
            news,
            scroller: Scroller::default(),
            scroll_ms,
            scrolls: false,
        }
    }

    pub fn has_started(&self) -> bool {
        self.scroller.has_started()
    }

    /// Whether it has shown for its whole time.
    pub fn has_ended(&self) -> bool {
        self.has_started() && self.owner.has_ended()
    }

    /// Whether it is a failure that has been on the glass.
    pub fn has_shown_a_failure(&self) -> bool {
        self.has_started() && self.news.is_failure()
    }

    /// Whether it is a failure that has only just come on the glass.
    pub fn is_a_fresh_failure(&self) -> bool {
        let is_fresh = |until_ms| os::now_ms() + LONG_MS < until_ms + TIME_TO_SEE_MS;
        self.has_shown_a_failure() && self.owner.overlay.until_ms.is_some_and(is_fresh)
    }

    /// Says `news` instead, in the same cover, so that nothing flickers as a knob is turned. Mere output does not
    /// replace a failure, which would then go unseen.
    pub fn replace(&mut self, news: News) {
        if news.is_failure() || !self.news.is_failure() || self.has_ended() {
            self.news = news;
            self.scroller = Scroller::default();
        }
    }

    /// Its rows as they are now. The first call starts its time.
    pub fn draw(&mut self, glass: Geometry, speller: Speller) -> Vec<Vec<Cell>> {
        let rows = self.news.rows(glass, speller);
        self.scrolls = rows.iter().any(|row| pass_length(row, glass.columns) > 0);
        if !self.has_started() {
            let time = if self.news.is_failure() || self.scrolls { LONG_MS } else { SHORT_MS };
            self.owner.overlay.until_ms = Some(os::now_ms() + time);
        }
        self.scroller.advance(os::now_ms(), self.scroll_ms);
        rows.iter().map(|row| self.scroller.window(row, glass.columns)).collect()
    }

    /// When it next scrolls or ends, if it has started.
    pub fn next_change(&self) -> Option<Instant> {
        let next_step = if self.scrolls { self.scroller.next_step_ms(self.scroll_ms) } else { None };
        Next::earliest([self.owner.end(), next_step.map(os::instant_at)])
            .time()
            .filter(|_| self.has_started())
    }

    /// Shows it in its cover, on a display whose screen is `screen`.
    pub fn show(&mut self, context: &mut Context, screen: &Screen) -> Result<()> {
        let rows = self.draw(screen.geometry(), Speller::new(context.rom(), screen));
        self.owner.show(context, |screen, overlay| overlay.cells = screen.text.whole_glass(&rows))
    }
}
