//! Status pages: their templates, the values in them, and which page is on show.
//!
//! [`pages`] compiles the configuration, and [`values`] gives every value an index. [`readings`] keeps the reading of
//! each: [`sampled`] takes the quick ones, [`fetch`] the slow ones, and [`value`] works out expressions. [`rotation`]
//! chooses the page, and [`drawing`] puts it on the screen.

mod built_in;
mod clock;
mod drawing;
mod fetch;
mod field_advice;
mod format;
mod listing;
mod log;
mod network;
mod output;
mod pages;
mod readings;
mod rotation;
mod sampled;
mod source;
mod system;
mod template;
mod thermal;
pub mod value;
mod values;

pub use built_in::BUILT_IN;
pub use fetch::read_for_parent;
pub use listing::list;
pub use pages::Pages;
pub use readings::Readings;
pub use rotation::{Rotation, Turn};
pub use values::ValueTable;
