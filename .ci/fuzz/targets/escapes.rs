#![no_main]

use lcdctl::internals::*;

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    if let Ok(lines) = escapes::expand(&clean(input.1), 6) {
        assert!((1..=6).contains(&lines.len()));
        lcdctl_fuzz::print(&lines, input.0);
    }
});
