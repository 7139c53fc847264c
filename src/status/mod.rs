//! Status pages: templates, the values in them, and which page is on show.

mod built_in;
mod clock;
mod counters;
mod drawing;
mod fetch;
mod field;
mod file;
mod format;
mod knowledge;
mod listing;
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
pub use listing::list;
pub use pages::Pages;
pub use readings::Readings;
pub use rotation::Rotation;
pub use values::ValueTable;
