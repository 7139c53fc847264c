//! How much of the display an update sends.

/// What was decided about how much to send, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plan {
    /// Only what differs from the last frame, which the module is trusted to hold.
    Difference,
    /// A refresh that is due by the clock. Nothing is known to be wrong, so a WS0010 skips its set-up.
    Routine,
    /// The controller's set-up, every mode, the glyphs and the text, with no flicker.
    Refresh,
    /// A refresh after a wait, because the last writer may have left an instruction running.
    Recover,
    /// The datasheet's initialisation, which clears the glass, and then the frame.
    ColdStart,
}
