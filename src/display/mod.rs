//! The transaction: lock the device, load the screen, edit it, paint the difference, save, unlock.

mod buttons;
mod device;
mod folder;
mod handle;
mod lease;
mod lock;
mod memory;
mod repair;
mod router;
mod session;
mod simulated;
mod store;
mod system_pins;
#[cfg(test)]
mod tests;
mod transaction;
mod wiring;

pub use buttons::new_press_id;
pub use device::{Device, button_lines};
pub use handle::{Display, Outcome};
pub use lease::Lease;
pub use repair::Repair;
pub use router::{Listener, PressRouter};
pub use session::Session;
pub use transaction::ProcessKind;
pub use wiring::Wiring;
