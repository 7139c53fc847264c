//! The transaction: lock the device, load the screen, edit it, paint the difference, save, unlock.

mod buttons;
mod device;
mod folder;
mod handle;
mod lease;
mod lock;
mod memory;
mod plan;
mod session;
mod simulated;
mod store;
mod switchboard;
mod system_pins;
#[cfg(test)]
mod tests;
mod transaction;
mod wiring;

pub use buttons::new_press_id;
pub use device::{Device, button_lines};
pub use handle::{Display, Outcome};
pub use lease::Lease;
pub use memory::since_boot;
pub use plan::Repair;
pub use session::Session;
pub use switchboard::{Listener, Switchboard};
pub use transaction::Duty;
pub use wiring::Wiring;
