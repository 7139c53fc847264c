//! Where readings come from.

pub mod built_in;
pub mod fetch;
pub mod output;
pub mod source;
