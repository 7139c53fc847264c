//! `completions` and `man`.

mod completions;
mod man;
mod roff;

pub use completions::Completions;
pub use man::Man;
