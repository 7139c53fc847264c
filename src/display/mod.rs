//! The transaction, and opening a device for it.
//!
//! [`transaction`] is the file to read first: it loads the screen, edits it, drafts it, paints it and commits it.
//! [`link`] has the kinds of wiring, and [`kernel`] chooses between Linux and the simulator.

mod device;
mod folder_cache;
mod handle;
pub mod kernel;
mod keys;
mod light_report;
pub mod link;
mod memory;
mod memory_file;
mod post_file;
mod press;
mod repair;
mod session;
mod system_pins;
#[cfg(test)]
mod tests;
mod transaction;

pub use device::Device;
pub use handle::{Display, ProcessKind};
pub use press::PressSender;
pub use repair::Repair;
pub use session::Session;
pub use transaction::Updated;
