//! The transaction: lock the device, load the screen, edit it, paint the difference, save, unlock.

mod device;
mod folder;
mod lease;
mod lock;
mod memory;
mod session;
mod simulated;
mod system_pins;
#[cfg(test)]
mod tests;
mod transaction;
mod wiring;

pub use device::Device;
pub use lease::Lease;
pub use memory::since_boot;
pub use session::Session;
pub use transaction::{Display, Outcome, Repair};
pub use wiring::Wiring;
