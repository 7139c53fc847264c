//! The dialogs: `menu`, `confirm`, `number` and `input`.

mod confirm;
mod exact;
mod input;
mod items;
mod layout;
mod menu;
mod number;
mod open;
mod picker;
mod tree;

pub use confirm::{Confirm, ConfirmDialog};
pub use input::Input;
pub use menu::{Menu, MenuDialog};
pub use number::NumberCommand;
pub use open::{Dialog, OpenDialog, Progress};
