//! Pins, chips, lights and buttons, and the simulator that stands in for them.
//!
//! Code belongs here if it talks to a device, or models one. It knows nothing of the configuration file or of other
//! processes.

pub mod bus;
pub mod buttons;
pub mod light;
pub mod sim;
