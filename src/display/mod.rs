//! The transaction: lock the device, load the screen, edit it, paint the difference, save, unlock.

mod buttons;
mod device;
mod handle;
mod memory;
mod overlay_owner;
mod repair;
mod session;
mod store;
mod system_pins;
#[cfg(test)]
mod tests;
mod transaction;

pub use device::{Device, ResolvedButtons};
pub use handle::{Display, ProcessKind};
pub use overlay_owner::{OverlayEdit, OverlayOwner};
pub use repair::Repair;
pub use session::Session;
pub use transaction::Outcome;
