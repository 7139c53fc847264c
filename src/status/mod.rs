//! Status pages: their templates, the values in them, and which page is on show.
//!
//! | Part | Holds |
//! |---|---|
//! | [`data`], [`expression`] | Readings, and the expressions that compute with them. |
//! | [`program`] | The configuration's pages and values, compiled. |
//! | [`sources`] | Running commands and reading files. The sources only report what has happened, and when. |
//! | [`store`] | The present value of each source and expression, from those reports and the time. |
//! | [`view`] | Which page shows, and drawing it. |
//! | [`service`] | The store and the view as one state machine, which [`runner`] joins to the sources. |
//! | [`task`] | The runner, joined to the display and the keys. |

pub mod data;
pub mod expression;
mod program;
mod runner;
mod service;
mod sources;
mod store;
mod task;
#[cfg(test)]
mod timelines;
mod view;

pub use program::format::PLACEHOLDER;
pub use program::{GivenOutput, Program, Purpose};
pub use runner::Runner;
pub use service::Service;
pub use sources::built_in::BUILT_IN;
pub use sources::output::first_line;
pub use sources::{KillOnExit, OrphanGuard, Process, read_for_parent};
pub use task::{StatusOnceTask, StatusTask};
