//! `lcdctl` puts text on an HD44780 character LCD.

mod bus;
mod error;
mod hd44780;
mod sim;

fn main() {}
