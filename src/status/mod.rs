//! Status pages: templates, the values in them, and which page is on show.

mod built_in;
mod clock;
mod fetch;
mod file;
mod format;
mod network;
mod output;
mod pages;
mod reading;
mod readings;
mod source;
mod system;
mod template;
mod thermal;

pub use built_in::BUILT_IN;
pub use pages::Pages;
pub use readings::Readings;
pub use template::Wanted;
