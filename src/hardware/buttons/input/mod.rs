//! Linux input devices: keyboards, USB keypads, remote controls, and the kernel's own keys and knobs.
//!
//! [`find`] says which nodes are meant, without opening any. [`layout`] names their keys, [`decoder`] follows which
//! are down, and [`reader`] keeps the nodes open.

mod decoder;
mod find;
mod layout;
mod reader;

use std::collections::HashMap;

use evdev::KeyCode;

pub use find::{DeviceSelector, InputNode, NodeWatcher, all_nodes};
pub use layout::{all_codes, code_name, code_named};
pub use reader::{Availability, InputKeys};

use crate::key::Key;

/// An input device that the configuration names, and how it is to be read.
#[derive(Clone)]
pub struct InputDevice {
    pub selector: DeviceSelector,
    /// The choices of the tables before it. A node that one of them takes is not this one's, or it would be read twice.
    pub earlier_choices: Vec<DeviceSelector>,
    /// The keys to which the user has given other names.
    pub renamed: HashMap<KeyCode, Key>,
    /// A step of a relative axis is a click of the knob.
    pub reads_axes: bool,
    /// No other program gets its keys, not even the console.
    pub grabs: bool,
}
