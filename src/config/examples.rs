//! The known modules, and the commented files in `config/`.

use crate::preview::Tint;

pub const EXAMPLE: &str = include_str!("../../config/example.toml");
pub const I2C_EXAMPLE: &str = include_str!("../../config/i2c-backpack.toml");

/// All of them have ROM A00 and run on the default timing.
pub struct Model {
    pub name: &'static str,
    pub columns: usize,
    pub rows: usize,
    pub tint: Tint,
    pub example: &'static str,
}

macro_rules! model {
    ($name:literal, $rows:literal, $tint:ident) => {
        Model {
            name: $name,
            columns: 16,
            rows: $rows,
            tint: Tint::$tint,
            example: include_str!(concat!("../../config/", $name, ".toml")),
        }
    };
}

pub static MODELS: [Model; 4] = [
    model!("ge-c1604a", 4, Blue),
    model!("wm-c1602m", 2, Green),
    model!("cs1604a", 4, Blue),
    model!("agm1604a", 4, Blue),
];
