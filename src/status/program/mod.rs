//! The compiled pages and values.

mod field_advice;
pub mod format;
pub mod pages;
pub mod table;
pub mod template;
