#![no_main]

use lcdctl::internals::*;

libfuzzer_sys::fuzz_target!(|input: (u8, &[u8])| {
    let (choices, bytes) = input;
    let whole = decode_output(bytes);
    assert!(SoleNumber::of(&whole).and_then(|number| number.value()).ok().is_none_or(|number| number.value.is_finite()));
    let lines: Vec<_> = self::lines(&whole).map(|line| vec![Piece::Text(clean(line))]).collect();
    lcdctl_fuzz::print(&lines, choices);

    let mut tail = Tail::new(2);
    bytes.chunks(usize::from(choices) + 1).for_each(|chunk| tail.push(chunk));
    assert!(tail.lines().len() <= 2 && !tail.lines().concat().contains(|c: char| c.is_control() && c != '\t'));
});
