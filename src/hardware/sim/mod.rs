//! A simulated module on a simulated GPIO chip or backpack, with a virtual clock.
//!
//! It sees only pin levels and times, so `--sim` runs the same code as hardware does.

mod adapter;
mod board;
mod chip;
mod contacts;
mod controller;
mod expander;
pub mod faults;
#[cfg(test)]
mod inject;
#[cfg(test)]
mod keypad_tests;
mod light_chip;
mod line;
mod matrix;
mod module;
mod pwm;
#[cfg(test)]
mod tests;

pub use board::{BoardState, Simulator};
pub use chip::SimulatedChips;
pub use controller::Family;
pub use module::{Counts, Levels, Module, Nanos, Speed, Violation};
