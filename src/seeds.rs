//! How much of their work the slowest unit tests do.

/// The step from one seed, round or character to the next that a slow test tries.
///
/// `cargo test` builds without optimisation, so it tries only a sample. `.ci/run` sets `LCDCTL_TEST_ALL_SEEDS=1`.
pub fn stride() -> usize {
    if std::env::var_os("LCDCTL_TEST_ALL_SEEDS").is_some_and(|value| value == "1") { 1 } else { 10 }
}
