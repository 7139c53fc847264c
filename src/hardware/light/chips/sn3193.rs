//! The SN3193, on DFRobot's V1.1 and on Waveshare's one-colour module, whose light is on the blue output.

use std::time::Duration;

use super::{LightChip, RegisterValue};

const SHUTDOWN: u8 = 0x00;
const LED_MODE: u8 = 0x02;
const CURRENT_SETTING: u8 = 0x03;
const PWM_OUT1: u8 = 0x04;
const PWM_OUT2: u8 = 0x05;
const PWM_OUT3: u8 = 0x06;
/// Any write here makes the levels take effect.
const DATA_UPDATE: u8 = 0x07;
const LED_CONTROL: u8 = 0x1d;
/// In SHUTDOWN: the outputs are enabled.
const EN: u8 = 0x20;
const PWM_CONTROL_MODE: u8 = 0x00;
const ALL_OUTPUTS: u8 = 0x07;
const CURRENT_42_MA: u8 = 0x00;
const CURRENT_10_MA: u8 = 0x04;

/// The SN3193 with DFRobot's current. It is also the safe one for a light that nothing is known of.
pub static SN3193_AT_10_MA: LightChip = chip(&set_up(CURRENT_10_MA));
/// The SN3193 with the current that Waveshare's light is made for.
pub static SN3193_AT_42_MA: LightChip = chip(&set_up(CURRENT_42_MA));

const fn chip(set_up: &'static [RegisterValue]) -> LightChip {
    LightChip { name: "sn3193", signature: &[], set_up, wakes_in: Duration::ZERO, full: 255, show }
}

/// The set-up for this current. It has no reset, since that blinks the light.
const fn set_up(current: u8) -> [RegisterValue; 4] {
    [[SHUTDOWN, EN], [LED_MODE, PWM_CONTROL_MODE], [CURRENT_SETTING, current], [LED_CONTROL, ALL_OUTPUTS]]
}

fn show([red, green, blue]: [u8; 3]) -> Vec<RegisterValue> {
    vec![[PWM_OUT3, red], [PWM_OUT2, green], [PWM_OUT1, blue], [DATA_UPDATE, 0]]
}
