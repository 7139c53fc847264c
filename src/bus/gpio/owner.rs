//! The interfaces that share a Pi's pins with GPIO, in plain words, and how to turn each off.

use std::path::Path;

use super::header;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PinOwner {
    Uart,
    I2c,
    Spi,
    I2s,
    Pwm,
}

impl PinOwner {
    /// By a device tree node's name, such as `serial@7e201000`.
    pub fn of_node(name: &str) -> Option<Self> {
        let kinds = [
            ("serial", Self::Uart),
            ("uart", Self::Uart),
            ("i2c", Self::I2c),
            ("spi", Self::Spi),
            ("i2s", Self::I2s),
            ("pwm", Self::Pwm),
        ];
        kinds.into_iter().find_map(|(prefix, interface)| name.starts_with(prefix).then_some(interface))
    }

    pub fn name(self, gpio: u32) -> &'static str {
        match self {
            Self::Uart if header::SERIAL_CONSOLE.contains(&gpio) => "the serial console",
            Self::Uart => "a serial port",
            Self::I2c => "an I2C bus",
            Self::Spi => "the SPI bus",
            Self::I2s => "I2S audio",
            Self::Pwm => "a PWM output",
        }
    }

    pub fn how_to_free(self, gpio: u32) -> String {
        let change = match self {
            Self::Uart if header::SERIAL_CONSOLE.contains(&gpio) => {
                "take `console=serial0` out of cmdline.txt, set `enable_uart=0`"
            }
            Self::Uart => "remove its `dtoverlay=uart` line",
            Self::I2c if gpio == 2 || gpio == 3 => "change `dtparam=i2c_arm=on` to `off`",
            Self::I2c => "remove its `dtparam=i2c_vc` or `dtoverlay=i2c` line",
            Self::Spi if (7..=11).contains(&gpio) => "change `dtparam=spi=on` to `dtparam=spi=off`",
            Self::Spi => "remove its `dtoverlay=spi` line",
            Self::I2s => "remove `dtparam=i2s=on` or the sound card's `dtoverlay` line",
            Self::Pwm => "remove its `dtoverlay=pwm` line",
        };
        format!("{change} in {}, and reboot", boot_file())
    }
}

/// Releases before Debian 12's have it straight in /boot; later ones leave a note there.
pub fn boot_file() -> &'static str {
    let (usual, older) = ("/boot/firmware/config.txt", "/boot/config.txt");
    if !Path::new(usual).exists() && Path::new(older).exists() { older } else { usual }
}
