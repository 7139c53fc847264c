//! `lcdctl` puts text on an HD44780 character LCD.

mod error;
mod hd44780;

fn main() {}
