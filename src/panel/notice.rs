//! What the glass says of an action, in a cover that lasts a few seconds.

use anyhow::Result;

use crate::content::charset::Speller;
use crate::content::screen::scroll::{Scroller, pass_length};
use crate::content::screen::{Cell, Message, OverlayKind, POST_LIMIT};
use crate::content::text::number;
use crate::hd44780::Geometry;
use crate::os;
use crate::runtime::{Context, Next, OverlayOwner};

/// For how long an action's output shows.
const SHORT_MS: u64 = 3000;
/// For how long a failure does, and output that has to scroll.
const LONG_MS: u64 = 8000;

/// Something to say of an action.
pub enum News {
    /// Its last line.
    Output(String),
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
            Self::Failure { heading, reason } if glass.rows == 1 => wrap(&[spell(heading), spell(reason)], 1),
            Self::Failure { heading, reason } => {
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
}

impl Notice {
    pub fn new(news: News) -> Self {
        Self { owner: OverlayOwner::new(OverlayKind::Cover), news, scroller: Scroller::default() }
    }

    /// Whether it has shown for its whole time.
    pub fn has_ended(&self) -> bool {
        self.scroller.has_started() && self.owner.has_ended()
    }

    /// Whether it is a failure that has been on the glass.
    pub fn has_shown_a_failure(&self) -> bool {
        self.scroller.has_started() && self.news.is_failure()
    }

    /// Says `news` instead, in the same cover, so that nothing flickers as a knob is turned. Mere output does not
    /// replace a failure, which would then go unseen.
    pub fn replace(&mut self, news: News) {
        if news.is_failure() || !self.news.is_failure() || self.has_ended() {
            self.news = news;
            self.scroller = Scroller::default();
        }
    }

    /// Shows it as it is now. Returns when it next changes.
    pub fn show(&mut self, context: &mut Context) -> Result<Next> {
        let (rom, period_ms) = (context.rom(), context.display.config.periods().scroll_ms);
        let mut scrolls = false;
        self.owner.show(context, |screen, overlay| {
            let columns = screen.geometry().columns;
            let rows = self.news.rows(screen.geometry(), Speller::new(rom, screen));
            scrolls = rows.iter().any(|row| pass_length(row, columns) > 0);
            if !self.scroller.has_started() {
                overlay.until_ms = Some(
                    screen.now_ms() + if self.news.is_failure() || scrolls { LONG_MS } else { SHORT_MS },
                );
            }
            self.scroller.advance(screen.now_ms(), period_ms);
            let shown: Vec<_> = rows.iter().map(|row| self.scroller.window(row, columns)).collect();
            overlay.cells = screen.text.whole_glass(&shown);
        })?;
        let next_step = if scrolls { self.scroller.next_step_ms(period_ms) } else { None };
        Ok(Next::earliest([self.owner.end(), next_step.map(os::instant_at)]))
    }
}
