//! The dialogs, such as a menu and a question.
//!
//! Each is a state machine behind [`Dialog`], with no I/O, which [`layout`] draws. [`OpenDialog`] puts any of them on
//! the glass and gives it the presses, for a command of its own or for the panel.

mod confirm;
pub mod exact;
mod input;
mod layout;
mod machine;
mod menu;
mod number;
mod open;
mod overlay;
mod picker;
mod tree;

pub use confirm::ConfirmDialog;
pub use input::{InputDialog, InputRules};
pub use layout::DialogRows;
pub use machine::{Dialog, DialogPress, Progress};
pub use menu::MenuDialog;
pub use number::{NumberDialog, NumberRange};
pub use open::OpenDialog;
pub use overlay::DialogOverlay;
