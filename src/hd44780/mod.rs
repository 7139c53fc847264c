//! The controller: its instructions, its memory map, and how to take it from one frame to the next.

mod bus;
pub mod controller;
mod driver;
mod frame;
mod geometry;
mod glyph;
pub mod inspect;
mod instruction;
pub mod paint;
mod plan;
pub mod timing;

pub use bus::{Bus, Controllers, Realignment, Register, Width};
pub use controller::Controller;
pub use driver::Driver;
pub use frame::{BLANK, Frame, LoadedGlyph};
pub use geometry::{Geometry, MEMORY_CELLS, Place, Position};
pub use glyph::{Font, GLYPH_WIDTH, Glyph, MAX_SLOTS};
pub use instruction::{CursorStyle, DL, Direction, FUNCTION_SET, Instruction};
pub use plan::Plan;
pub use timing::Timing;
