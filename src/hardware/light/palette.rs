//! The colours of a kind of light.

/// The colours that a light can make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    One,
    /// Red, green and blue, each on or off.
    Seven,
    Any,
}
