//! `lcdctl` puts text on an HD44780 character LCD. See `docs/architecture.md` for a map.

mod bus;
mod buttons;
mod charset;
mod cli;
mod config;
mod display;
mod error;
mod hd44780;
mod ipc;
mod kernel;
mod light;
mod link;
mod os;
mod preview;
mod screen;
mod sim;
mod status;
mod text;
mod value;

fn main() -> std::process::ExitCode {
    cli::main()
}
