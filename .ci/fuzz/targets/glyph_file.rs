#![no_main]

use lcdctl::internals::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let extension = ["", "c", "py", "yaml"][bytes.len() % 4];
    let read = |source: &str| glyph_file::read(source, extension, Font::Tall, glyph_file::WantedGlyphs { name: None, all: true });
    let Ok(chosen) = read(&decode(bytes)) else { return };
    assert!(!chosen.glyphs.is_empty());
    for glyph in chosen.glyphs {
        let written: Vec<String> = glyph.0.iter().map(|row| format!("{row:#x}")).collect();
        assert_eq!(read(&written.join(" ")).unwrap().glyphs, [glyph]);
    }
});
