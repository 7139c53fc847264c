//! Which page shows, and how.

mod drawing;
pub mod listing;
pub mod rotation;
