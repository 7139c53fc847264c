//! What a running command needs besides the display: the event loop, its retries, and its helper processes.
//!
//! Every command has a [`Context`]. A long-running one is a [`Task`], which the [`EventLoop`] steps. To lay something
//! over the screen for a while, a task has an [`OverlayOwner`].

mod context;
mod event_loop;
mod health;
mod key_helpers;
mod key_input;
mod key_reader;
mod overlay_owner;
mod overlay_watcher;
mod retry;
mod sim_keyboard;
mod sim_view;
mod task;
mod timed_overlay;

pub use context::Context;
pub use event_loop::EventLoop;
pub use key_reader::ReadKeys;
pub use overlay_owner::OverlayOwner;
pub use overlay_watcher::WatchOverlay;
pub use sim_view::{SimOutput, SimView};
pub use task::{Next, Presses, Task, TaskProfile};
pub use timed_overlay::TimedOverlay;
