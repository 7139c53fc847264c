//! From text to cells, and from the screen to the controller's codes and glyph memory.

pub mod font;
mod line;
mod rom;
mod slots;
mod spell;
mod substitute;
#[cfg(test)]
mod sweep;
#[cfg(test)]
mod tests;
mod transliterate;

pub use rom::Rom;
pub use slots::{DotSource, frame, source};
pub use spell::{Speller, alias};
