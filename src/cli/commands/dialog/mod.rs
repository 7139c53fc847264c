//! The dialogs: `menu`, `confirm` and `number`.

mod confirm;
mod exact;
mod items;
mod menu;
mod number;
mod open;
mod tree;

pub use confirm::Confirm;
pub use menu::Menu;
pub use number::NumberCommand;
