#![no_main]

use lcdctl_fuzz::hd44780::Font;
use lcdctl_fuzz::text::{decode::decode, pattern};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(glyph) = pattern::parse(&decode(bytes), Font::Tall) {
        let written: Vec<String> = glyph.0.iter().map(|row| format!("{row:#x}")).collect();
        assert_eq!(pattern::parse(&written.join(" "), Font::Tall).ok(), Some(glyph));
    }
});
