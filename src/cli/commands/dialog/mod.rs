//! `menu` and `confirm`.

mod confirm;
mod items;
mod menu;
mod open;

pub use confirm::Confirm;
pub use menu::Menu;
