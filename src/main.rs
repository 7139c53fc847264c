//! `lcdctl` puts text on an HD44780 character LCD.

mod bus;
mod charset;
mod config;
mod display;
mod error;
mod hd44780;
mod preview;
mod screen;
mod sim;
mod text;

fn main() {}
