//! What stands in for a character. The pairs here are model-labelled.

/// Each character, then one that looks the same in five dots by eight.
const TWINS: &str = "\
    АA ВB ЕE КK МM НH ОO РP СC ТT ХX ІI ЈJ ЅS аa еe оo рp сc уy хx іi јj ѕs ЁË ёë ЇÏ їï ГΓ ПΠ ФΦ кĸ \
    ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΥY ΧX οo νv κĸ ΆÁ ΈÉ ΊÍ ΌÓ ΎÝ όó ΪÏ ΫŸ ĐÐ µμ ∆Δ ∑Σ \
    ✔✓ ✅✓ ☑✓ ✘✗ ❌✗ ✖✗ ✕× ❤♥ 💙♥ 💚♥ 💛♥ 💜♥ 🖤♥ ♫♬ 🎵♪ 🎶♬ ⬤● ⚫● 🔴● 🟢● ⏺● ⚪○ ◯○ ∙· ⋅· ⭐★ ☆★ □☐ ■⏹ \
    ►▶ ◄◀ ⬅← ➡→ ⬆↑ ⬇↓ ➔→ ➜→ ⇐← ⇒→ ⇑↑ ⇓↓ ⏎↵ ↲↵ 🙂☺ 😀☺ 😃☺ 😄☺ 😊☺ 🙁☹ 😞☹ 🏠⌂ ▎▏ ▌▋ ▉▊ ▓▒";

/// Each character, then ASCII for it that reads better than its transliteration's first letter.
const ONE_CELL: &str = "\\| ~- €E £L ±+ °o ✓v ✗x ♥* ♡* ♪* ♬* ●* ○o •* ★* ←< →> ↑^ ↓v ▶> ◀< ▲^ ▼v ⏸| ⏹# \
    ▁_ ▂_ ▃_ ▄= ▅= ▆# ▇# █# ▏| ▍| ▋# ▊# ▀\" ▔- 🮀= ·. ьb ЬB ъb ЪB ΓG ΠP ΦF ⚠!";

fn partner(pairs: &str, c: char) -> Option<char> {
    let (start, found) =
        pairs.match_indices(c).find(|&(start, _)| start == 0 || pairs.as_bytes()[start - 1] == b' ')?;
    pairs[start + found.len()..].chars().next()
}

/// The character whose dots `c` shares, and so its ROM code or its slot; or `c` itself.
pub fn twin(c: char) -> char {
    if c.is_ascii() { c } else { partner(TWINS, c).unwrap_or(c) }
}

/// ASCII that reads as `c`, of any length. An emoji has none: its name would swamp a row.
pub fn transliteration(c: char) -> Option<&'static str> {
    let is_pictograph = matches!(c, '\u{2300}'..='\u{23ff}' | '\u{2600}'..='\u{27bf}' | '\u{2b00}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}');
    let text = deunicode::deunicode_char(c).filter(|text| !is_pictograph && !text.starts_with("[?]"))?;
    // Syllables come with a space after them.
    Some(if text.trim().is_empty() { text } else { text.trim() })
}

/// One character of every ROM, for when the slots have run out and columns must still line up.
pub fn one_cell(c: char) -> char {
    (partner(ONE_CELL, twin(c)).or_else(|| transliteration(c)?.chars().next()))
        .filter(|c| (' '..='}').contains(c) && *c != '\\')
        .unwrap_or('?')
}
