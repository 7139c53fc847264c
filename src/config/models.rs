//! The known products, and the commented files in `config/`.

use crate::content::preview::Tint;
use crate::hardware::light::chips::{DFROBOT_V2, PCA9633, SGM31323, SN3193_AT_10_MA, SN3193_AT_42_MA};
use crate::hardware::light::{FittedChip, Palette};
use crate::hd44780::controller::{AIP31068, ControllerKind, HD44780, ST7032};

/// The commented file for a display on GPIO lines.
pub const EXAMPLE: &str = include_str!("../../config/example.toml");
/// The commented file for a display with a backpack.
pub const I2C_EXAMPLE: &str = include_str!("../../config/i2c-backpack.toml");

/// The ready items of the panel.
pub const PANEL_EXAMPLE: &str = include_str!("../../config/panel.toml");

/// The ready sets of status pages, by name.
pub const READY_PAGES: [(&str, &str); 6] = [
    ("mpd", include_str!("../../config/pages/mpd.toml")),
    ("ups", include_str!("../../config/pages/ups.toml")),
    ("mqtt", include_str!("../../config/pages/mqtt.toml")),
    ("nas", include_str!("../../config/pages/nas.toml")),
    ("printer", include_str!("../../config/pages/printer.toml")),
    ("home-assistant", include_str!("../../config/pages/home-assistant.toml")),
];

/// A product that `display.model` can name.
pub struct Model {
    pub name: &'static str,
    pub columns: usize,
    pub rows: usize,
    pub tint: Tint,
    /// Its circuit board; `None` for a bare module, which the user wires.
    pub board: Option<Board>,
    pub example: &'static str,
}

impl Model {
    pub fn light_chips(&self) -> &'static [FittedChip] {
        self.board.as_ref().map_or(&[], |board| board.light_chips)
    }
}

/// What a product with a circuit board of its own brings.
pub struct Board {
    pub controller: &'static ControllerKind,
    pub address: u8,
    pub backpack: Option<&'static str>,
    /// The light chips of its versions.
    pub light_chips: &'static [FittedChip],
    /// One of its versions has no light chip.
    pub may_have_no_chip: bool,
}

const fn direct(
    controller: &'static ControllerKind,
    light_chips: &'static [FittedChip],
    may_have_no_chip: bool,
) -> Option<Board> {
    Some(Board { controller, address: 0x3e, backpack: None, light_chips, may_have_no_chip })
}

const PLATE: Board = Board {
    controller: &HD44780,
    address: 0x20,
    backpack: Some("adafruit-plate"),
    light_chips: &[],
    may_have_no_chip: false,
};
static GROVE: [FittedChip; 2] = [FittedChip::rgb(&PCA9633, 0x62), FittedChip::rgb(&SGM31323, 0x30)];
static WAVESHARE: [FittedChip; 2] = [
    FittedChip::rgb(&PCA9633, 0x60),
    FittedChip { chip: &SN3193_AT_42_MA, address: 0x6b, palette: Palette::One },
];
static DFROBOT: [FittedChip; 4] = [
    FittedChip::rgb(&PCA9633, 0x60),
    FittedChip::rgb(&SGM31323, 0x30),
    FittedChip::rgb(&SN3193_AT_10_MA, 0x6b),
    FittedChip::rgb(&DFROBOT_V2, 0x2d),
];

macro_rules! model {
    ($name:literal, $columns:literal x $rows:literal, $tint:ident, $board:expr) => {
        Model {
            name: $name,
            columns: $columns,
            rows: $rows,
            tint: Tint::$tint,
            board: $board,
            example: include_str!(concat!("../../config/", $name, ".toml")),
        }
    };
}

pub static MODELS: &[Model] = &[
    model!("ge-c1604a", 16 x 4, Blue, None),
    model!("wm-c1602m", 16 x 2, Green, None),
    model!("cs1604a", 16 x 4, Blue, None),
    model!("agm1604a", 16 x 4, Blue, None),
    model!("adafruit-plate", 16 x 2, Blue, Some(PLATE)),
    model!("grove-lcd", 16 x 2, Blue, direct(&AIP31068, &GROVE, true)),
    model!("waveshare-lcd1602", 16 x 2, Blue, direct(&AIP31068, &WAVESHARE, false)),
    model!("dfrobot-lcd1602", 16 x 2, Blue, direct(&AIP31068, &DFROBOT, false)),
    model!("aqm0802", 8 x 2, Green, direct(&ST7032, &[], true)),
    model!("aqm1602", 16 x 2, Green, direct(&ST7032, &[], true)),
];
