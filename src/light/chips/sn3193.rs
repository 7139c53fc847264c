//! The SN3193, on DFRobot's V1.1 and on Waveshare's one-colour module, whose light is on the blue output.

use std::time::Duration;

use super::kind::{LightChip, Write};

pub static SN3193: LightChip = LightChip {
    name: "sn3193",
    // There is no reset here, since that blinks the light.
    set_up: &[[0x00, 0x20], [0x02, 0x00], [0x03, 0x04], [0x1d, 0x07]],
    wakes_in: Duration::ZERO,
    full: 255,
    show,
};

fn show([red, green, blue]: [u8; 3]) -> Vec<Write> {
    // The levels take effect with the last.
    vec![[0x06, red], [0x05, green], [0x04, blue], [0x07, 0x00]]
}
