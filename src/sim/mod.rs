//! A simulated module on a simulated GPIO chip or backpack, with a virtual clock.
//!
//! It sees only pin levels and times, so `--sim` runs the same code as hardware does.

mod backpack;
mod board;
mod chip;
mod controller;
#[cfg(test)]
pub mod faults;
mod module;
#[cfg(test)]
mod tests;

pub use board::Simulator;
pub use module::Speed;
