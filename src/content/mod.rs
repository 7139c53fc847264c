//! What is shown, with no device and no I/O.
//!
//! [`text`] turns bytes into clean lines, and [`charset`] turns those into cells. The cells go on a [`screen`], which
//! [`charset`] then makes into a frame for the controller, and [`preview`] into a picture.

pub mod charset;
pub mod preview;
pub mod screen;
pub mod text;
