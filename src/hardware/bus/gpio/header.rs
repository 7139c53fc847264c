//! The Raspberry Pi's 40-pin header.

/// The label of the Pi 5's chip, which sits behind PCIe.
pub const RP1: &str = "pinctrl-rp1";

/// The header position of GPIO0, GPIO1 and so on.
const POSITIONS: [u32; 28] = [
    27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37,
    13,
];

/// The serial console's pins. It is on by default on many Pis, so lcdctl never suggests them.
pub const SERIAL_CONSOLE: [u32; 2] = [14, 15];

/// The lines on which a Pi reads a HAT's ID as it boots.
pub const HAT_ID_LINES: [u32; 2] = [0, 1];

/// The number in a name such as `GPIO7`.
pub fn number_in(name: &str) -> Option<u32> {
    name.to_ascii_uppercase().strip_prefix("GPIO")?.parse().ok()
}

/// Whether `label` is that of the chip behind a Pi's header.
pub fn is_pi(label: &str) -> bool {
    ["pinctrl-bcm2835", "pinctrl-bcm2711", RP1].contains(&label)
}

/// Whether a configuration's `chip` would be the header, as far as its name alone shows.
pub fn is_usual_chip(name: Option<&str>) -> bool {
    name.is_none_or(|name| is_pi(name) || name.ends_with("gpiochip0"))
}

/// The header position of a GPIO number.
pub fn position_of(gpio: u32) -> Option<u32> {
    POSITIONS.get(gpio as usize).copied()
}

/// The GPIO number at a header position, unless that pin is power or ground.
pub fn gpio_at(position: u32) -> Option<u32> {
    (0..).zip(POSITIONS).find_map(|(gpio, at)| (at == position).then_some(gpio))
}
