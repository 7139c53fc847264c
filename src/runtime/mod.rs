//! The one loop of every long-running command: step, then sleep until something is due.

mod context;
mod cover;
mod event_loop;
mod health;
mod key_helpers;
mod key_input;
pub mod key_reader;
mod overlay_owner;
mod sim_keyboard;
mod sim_view;
mod task;

pub use context::{ACTION_VARIABLE, Context, nothing_is_running};
pub use cover::Cover;
pub use event_loop::Loop;
pub use overlay_owner::{OverlayEdit, OverlayOwner};
pub use task::{Next, Presses, Task, TaskProfile};
