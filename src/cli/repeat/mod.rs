//! The one loop of every long-running command: step, then sleep until something is due.

mod button_input;
mod health;
mod keyboard;
mod readers;
mod run;
mod task;

pub use run::Loop;
pub use task::{Next, Presses, Task, TaskProfile};
