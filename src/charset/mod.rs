//! From text to cells, and from the screen to the controller's codes and glyph memory.

pub mod font;
mod rom;
mod slots;
mod spell;
mod substitute;
#[cfg(test)]
mod tests;

pub use rom::Rom;
pub use slots::{Source, frame, source};
pub use spell::{Speller, alias};
