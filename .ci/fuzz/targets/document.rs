#![no_main]

use lcdctl::internals::*;

// The first line is a path, and the rest is the document.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode_output(bytes);
    let (path, document) = text.split_once('\n').unwrap_or(("", &text));
    let Some((path, _)) = KeyPath::parse(path) else { return };
    assert_eq!(KeyPath::parse(&path.to_string()), Some((path.clone(), "")));
    let kinds = [DocumentKind::Json, DocumentKind::Pairs, DocumentKind::Lines];
    for document in kinds.iter().filter_map(|kind| kind.parse(document).ok()) {
        let shown = path.follow(&document.whole).shown().unwrap_or_default();
        assert!(!shown.contains(|c: char| c.is_control() && c != '\t'));
    }
});
