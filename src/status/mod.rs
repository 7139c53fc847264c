//! Status pages: their templates, the values in them, and which page is on show.

pub mod data;
pub mod expression;
mod program;
mod sources;
mod store;
mod view;

pub use program::pages::Pages;
pub use program::table::ValueTable;
pub use sources::built_in::BUILT_IN;
pub use sources::fetch::read_for_parent;
pub use store::Readings;
pub use view::listing::list;
pub use view::rotation::{Rotation, Turn};
