//! The service against a reference model, on random timelines.
//!
//! The model imports no code of the service or the screen, but it is not independent of them. It restates the same
//! rules with the same constants, often in the same steps. Where the rules leave a choice, as among alarms, it is told
//! what the service chose and only checks that the choice is allowed. So it finds slips in the code, but not a rule that
//! serves people badly.
//!
//! [`pages`] tries values, pages and alarms. [`plan`] makes a configuration for it, [`world`] plays the sources, and
//! [`model_of_values`] and [`model_of_pages`] say what may show.
//!
//! [`sharing`] tries the pages beside writes, covers, posts, dialogs and announcements, against [`model_of_layers`].
//!
//! [`observed`] has no model. It mixes all that can touch the glass of a [`machine`], and an [`observer`] judges the result.
//!
//! All three wake the service only when the real loop would, and check the glass at every tick, so a missed wake-up shows too.

mod machine;
mod model_of_layers;
mod model_of_pages;
mod model_of_values;
mod observed;
mod observer;
mod pages;
mod plan;
mod sharing;
mod world;

use std::time::Duration;

use crate::content::screen::Screen;
use crate::hd44780::Position;

/// A time, in half seconds. Every time in a timeline is a whole number of these.
type Ticks = i64;

fn duration(ticks: Ticks) -> Duration {
    Duration::from_millis(500 * ticks as u64)
}

/// The rows of the glass, with their blanks.
fn glass(screen: &Screen) -> Vec<String> {
    let (cells, geometry) = (screen.shown(), screen.geometry());
    let character = |row, column| cells[geometry.place(Position { row, column }, 0)].as_char();
    (0..geometry.rows)
        .map(|row| (0..geometry.columns).map(|column| character(row, column)).collect())
        .collect()
}
