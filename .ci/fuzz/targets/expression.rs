#![no_main]

use lcdctl::internals::*;

/// Every name stands for one value.
struct OneValue;

impl Names for OneValue {
    fn find(&mut self, _: NameUse) -> anyhow::Result<ValueId> {
        Ok(ValueId::default())
    }

    fn clock(&mut self) -> ValueId {
        ValueId::default()
    }
}

// The first line is an expression, and the rest is the JSON that every name in it stands for.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let (source, document) = text.split_once('\n').unwrap_or((text, "9"));
    let Ok(expression) = Expression::compile(source, &mut OneValue) else { return };
    let whole = DocumentKind::Json.parse(document).map_or_else(Reading::Missing, |json| json.whole);
    let result = expression.evaluate(&|_| Ok(whole.clone())).expect("no input is pending");
    assert!(!result.shown().unwrap_or_default().contains('\n'));
});
