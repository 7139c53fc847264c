//! Black-box tests: the real binary, on the simulator.

mod arguments;
mod buses;
mod cases;
mod configuration;
mod documentation;
mod glyphs;
mod graphics;
mod loops;
mod memory;
mod modes;
mod print;
mod status;
mod support;
mod system_pins;
mod text;
