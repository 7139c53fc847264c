//! The transaction: lock the device, load the screen, edit it, paint the difference, save, unlock.

mod device;
mod folder;
mod lease;
mod lock;
mod memory;
mod session;
#[cfg(test)]
mod tests;
mod transaction;

pub use device::{Device, Wiring};
pub use lease::Lease;
pub use memory::since_boot;
pub use session::Session;
pub use transaction::{Display, Outcome, Repair};
