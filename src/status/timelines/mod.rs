//! The service against a second model, on random timelines. The models are written from the manual, and import
//! nothing of the service or the screen.
//!
//! [`pages`] tries values, pages and alarms. [`plan`] makes a configuration for it, [`world`] plays the sources, and
//! [`model_of_values`] and [`model_of_pages`] say what may show.
//!
//! [`sharing`] tries the pages beside writes, covers, posts, dialogs and announcements, against [`model_of_layers`].
//!
//! Both wake the service only when the real loop would, and check the glass at every tick, so a missed wake-up shows too.

mod model_of_layers;
mod model_of_pages;
mod model_of_values;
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
