//! Black-box tests: the real binary, on the simulator.

mod arguments;
mod boards;
mod buses;
mod buttons;
mod cases;
mod configuration;
mod documentation;
mod glyph_files;
mod glyphs;
mod graphics;
mod imports;
mod loops;
mod memory;
mod menus;
mod messages;
mod modes;
mod numbers;
mod print;
mod sensors;
mod setup;
mod status;
mod support;
mod system_pins;
mod terminal;
mod text;
mod timers;
