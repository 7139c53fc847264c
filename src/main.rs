//! `lcdctl` puts text on an HD44780 character LCD. See `docs/architecture.md` for a map.

fn main() -> std::process::ExitCode {
    lcdctl::main()
}
