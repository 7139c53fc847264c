//! I2C: backpacks, whose port expander drives the module's pins, and controllers that speak it themselves.

mod backpack;
pub mod direct;
pub mod expander;
mod linux;
pub mod scan;
pub mod strobes;
mod target;
#[cfg(test)]
mod tests;

pub use backpack::Backpack;
pub use linux::{clock_khz, open_bus};
pub use target::{
    Adapter, I2cBus, MESSAGE_LIMIT, SAFE_KHZ, Target, USUAL_BUS, WRITE_ONLY_ADDRESS, cure_for_a_held_address,
};
