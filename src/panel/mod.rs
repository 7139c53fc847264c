//! The front panel, which runs the configuration's commands from a menu or at a press.
//!
//! A press comes to the [`task`], which opens a [`choice`] if there is a menu to show or a question to ask. The chosen
//! item is queued in [`actions`], and [`action_helper`] runs its command. A [`notice`] shows the result. The
//! [`menu`] has the items' [`states`] beside their labels.

mod action_helper;
mod actions;
mod choice;
mod keys;
mod leases;
mod menu;
mod notice;
mod states;
mod task;

pub use action_helper::{ACTION_VARIABLE, RunAction};
pub use states::ReadStates;
pub use task::PanelTask;
