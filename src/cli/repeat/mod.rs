//! The one loop of every long-running command: step, then sleep until something is due.

mod bell;
mod ears;
mod health;
mod keyboard;
mod reader;
mod run;
mod task;

pub use reader::{READER_COMMAND, READY};
pub use run::Loop;
pub use task::{Hearing, Next, Task, Traits};
