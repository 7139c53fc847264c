//! The commands that each open one dialog. Their state machines are in [`crate::dialog`].

mod ask;
mod confirm;
mod entries;
mod input;
mod menu;
mod number;

pub use confirm::Confirm;
pub use input::Input;
pub use menu::Menu;
pub use number::NumberCommand;
