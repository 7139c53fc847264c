//! The port expanders. Each has a file, and a line in the table.

mod kind;
mod mcp23008;
pub mod mcp23017;
mod pcf8574;

pub use kind::Expander;
pub use mcp23008::MCP23008;
pub use mcp23017::MCP23017;
pub use pcf8574::PCF8574;

pub static EXPANDERS: &[&Expander] = &[&PCF8574, &MCP23008, &MCP23017];
