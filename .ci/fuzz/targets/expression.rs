#![no_main]

use lcdctl::internals::*;

// The first line is an expression, and the rest is the JSON that every name in it stands for.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let (source, document) = text.split_once('\n').unwrap_or((text, "9"));
    let Ok(expression) = Expression::compile(source, false, &mut |_| Ok(0)) else { return };
    let whole = DocumentKind::Json.parse(document).ok();
    if let Ok(result) = expression.evaluate(|_| whole.as_ref().map_or(Input::Missing, Input::Known)) {
        assert!(!result.shown().unwrap_or_default().contains('\n'));
    }
});
