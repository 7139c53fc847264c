//! What shares a Pi's pins with GPIO, in plain words, and how to turn each off.

use std::path::Path;

use super::header;

/// The device that a pin belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PinOwner {
    Uart,
    /// A Pi 5's UART, which is turned on and off by other lines than an older board's.
    Pi5Uart,
    I2c,
    Spi,
    I2s,
    Pwm,
    /// Any other, by its node's name.
    Node(String),
}

impl PinOwner {
    /// The owner that a device tree node with this name is, such as `serial@7e201000`.
    pub fn of_node(name: &str, is_pi_5: bool) -> Self {
        let uart = if is_pi_5 { Self::Pi5Uart } else { Self::Uart };
        let kinds = [
            ("serial", uart.clone()),
            ("uart", uart),
            ("i2c", Self::I2c),
            ("spi", Self::Spi),
            ("i2s", Self::I2s),
            ("pwm", Self::Pwm),
        ];
        let known = kinds.into_iter().find(|(prefix, _)| name.starts_with(prefix));
        known.map_or_else(|| Self::Node(name.to_owned()), |(_, owner)| owner)
    }

    /// What to call it, as the owner of `gpio`.
    pub fn name(&self, gpio: u32) -> String {
        let name = match self {
            Self::Uart | Self::Pi5Uart if header::SERIAL_CONSOLE.contains(&gpio) => "the serial console",
            Self::Uart | Self::Pi5Uart => "a serial port",
            Self::I2c => "an I2C bus",
            Self::Spi => "the SPI bus",
            Self::I2s => "I2S audio",
            Self::Pwm => "a PWM output",
            Self::Node(name) => return format!("the device `{name}`"),
        };
        name.to_owned()
    }

    /// The change to the boot files that makes it give up `gpio`.
    pub fn how_to_free(&self, gpio: u32) -> String {
        let change = match self {
            Self::Uart if header::SERIAL_CONSOLE.contains(&gpio) => {
                "take `console=serial0` out of cmdline.txt, set `enable_uart=0`"
            }
            Self::Pi5Uart if header::SERIAL_CONSOLE.contains(&gpio) => "remove the `dtparam=uart0` line",
            Self::Uart | Self::Pi5Uart => "remove its `dtoverlay=uart` line",
            Self::I2c if gpio == 2 || gpio == 3 => "change `dtparam=i2c_arm=on` to `off`",
            Self::I2c => "remove its `dtparam=i2c_vc` or `dtoverlay=i2c` line",
            Self::Spi if (7..=11).contains(&gpio) => "change `dtparam=spi=on` to `dtparam=spi=off`",
            Self::Spi => "remove its `dtoverlay=spi` line",
            Self::I2s => "remove `dtparam=i2s=on` or the sound card's `dtoverlay` line",
            Self::Pwm => "remove its `dtoverlay=pwm` line",
            Self::Node(name) if name.starts_with("mailbox") => {
                "remove the `dtoverlay=audremap` line, which sends sound there,"
            }
            Self::Node(_) => "remove the `dtoverlay` line that sets it up",
        };
        format!("{change} in {}, and reboot", boot_file())
    }
}

/// The path of config.txt. Releases before Debian 12's have it straight in /boot; later ones leave a note there.
pub fn boot_file() -> &'static str {
    let usual = "/boot/firmware/config.txt";
    let older = "/boot/config.txt";
    if !Path::new(usual).exists() && Path::new(older).exists() { older } else { usual }
}
