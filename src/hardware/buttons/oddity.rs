//! Signs that the configuration does not fit the buttons.

use serde::{Deserialize, Serialize};

/// One such sign.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Oddity {
    /// This button has read as pressed ever since its line was claimed.
    AlreadyPressed { button: String, active_low: bool },
    /// The knob stands still at a place where only one with so many clicks has a click.
    KnobRestsClosed { clicks: u8 },
    /// Some key of the keypad has read as pressed ever since its lines were claimed.
    KeypadAlreadyPressed,
}

impl Oddity {
    /// What was seen, and what to do about it.
    pub fn explain(&self) -> String {
        match self {
            Self::AlreadyPressed { button, active_low: true } => format!(
                "`{button}` already reads as pressed\nhelp: for a touch pad or a switch to 3.3 V, write `active_low = false` under \
                 [buttons]. A board with no pull-ups of its own, such as a Rockchip, needs 10 kΩ from the line to 3.3 V"
            ),
            Self::AlreadyPressed { button, active_low: false } => format!(
                "`{button}` already reads as pressed\nhelp: for a switch to ground with a pull-up, remove `active_low = false`. A \
                 board with no pull-downs of its own, such as a Rockchip, needs 10 kΩ from the line to ground"
            ),
            Self::KeypadAlreadyPressed => {
                "the keypad already reads as pressed\nhelp: check `rows` and `columns`. A board \
                with no pull-ups of its own, such as a Rockchip, needs 10 kΩ from each column to 3.3 V"
                    .to_owned()
            }
            Self::KnobRestsClosed { clicks } => format!(
                "the knob rests with {} closed, so some of its clicks are lost\nhelp: if it is resting in a click, write \
                 `encoder_clicks = {clicks}` under [buttons]",
                if *clicks == 2 { "both contacts" } else { "one contact" }
            ),
        }
    }
}
