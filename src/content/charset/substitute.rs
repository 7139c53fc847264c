//! Characters that share their dots, and the one cell that stands in when the slots have run out.
//! The pairs here are model-labelled.

use unicode_normalization::UnicodeNormalization;

use super::transliterate::transliteration;

/// Each character, then one that looks the same in five dots by eight.
const TWINS: &str = "\
    АA ВB ЕE КK МM НH ОO РP СC ТT ХX ІI ЈJ ЅS аa еe оo рp сc уy хx іi јj ѕs ЁË ёë ЇÏ їï ГΓ ПΠ ФΦ кĸ \
    ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΥY ΧX οo νv κĸ ΆÁ ΈÉ ΊÍ ΌÓ ΎÝ όó ΪÏ ΫŸ ĐÐ µμ ∆Δ ∑Σ ˚° \
    ✔✓ ✅✓ ☑✓ ✘✗ ❌✗ ✖✗ ✕× ➖- ➕+ ➗÷ ❗! ❤♥ 💙♥ 💚♥ 💛♥ 💜♥ 🖤♥ ♫♬ 🎵♪ 🎶♬ ⬤● ⚫● 🔴● 🟢● ⏺● ⚪○ ◯○ ∙· ⋅· ⭐★ □☐ ■⏹ \
    ►▶ ◄◀ ⬅← ➡→ ⬆↑ ⬇↓ ➔→ ➜→ ⇐← ⇒→ ⇑↑ ⇓↓ ⇦← ⇨→ ⇧↑ ⇩↓ ⟵← ⟶→ ⟸← ⟹→ ⇔↔ ⟷↔ ⇄↔ ⇆↔ ⇕↕ ⇅↕ ⇖↖ ⇗↗ ⇘↘ ⇙↙ ⏎↵ ↲↵ \
    🙂☺ 😀☺ 😃☺ 😄☺ 😊☺ 🙁☹ 😞☹ 🏠⌂ ▎▏ ▌▋ ▉▊ ▓▒ \
    ☼☀ 🌞☀ 🔆☀ 🌤⛅ 🌥⛅ 🌦🌧 ☂☔ 🌂☔ 🌩⛈ ❅❄ ❆❄ ☃❄ ⛄❄ 🌁🌫 🌬💨 🌀🌪 ☾🌙 🌜🌙 💦💧 \
    ⏵▶ ⏴◀ 🔂🔁 🔃🔁 🔄🔁 ↻🔁 🔉🔊 🔼▲ 🔽▼ 🎼𝄞 📧✉ 📩✉ ⏰🕒 ⏱🕒 ⏲🕒 🕐🕒 🕛🕒";

/// Letters that a reader of their alphabet takes for the Latin one after them.
const LOOK_ALIKES: &str = "вB кK ĸk мM нH тT ьb Ьb ъb Ъb Уy ιi υu χx ρp τt ηn μu αa εe ωw βB γy ıi ŋn";
/// Letters that look like the Latin one only in handwriting.
const ROUGH_LOOK_ALIKES: &str = "иu пn гr шw щw ШW ЩW";

/// Each character, then ASCII that keeps its meaning. A sign that is not here has only `?`.
const ONE_CELL: &str = "\\| €E £L ¢c ¥Y °o ²2 ³3 ¹1 ×x ÷/ ¬! ¡! ¿? «\" »\" ¦| ·* √v †+ ✓v ✗x ♥* ♡o ♪* ♬* ♩* ♯# ♭b ●* ○o •* ★* ☆o \
    ←< →> ↑^ ↓v ▶> ◀< ▲^ ▼v ⏩> ⏪< ⏭> ⏮< ⏸| ⏹# ⚠! ☀* ❄* ≡= \
    ▁_ ▂_ ▃_ ▄_ ▅# ▆# ▇# █# ░# ▒# ▏| ▍| ▋# ▊# ▀\" ▔- 🮀= ΓG ΠP ΦF";

/// The character after `c` in a list of pairs.
fn partner(pairs: &str, c: char) -> Option<char> {
    let (start, found) =
        pairs.match_indices(c).find(|&(start, _)| start == 0 || pairs.as_bytes()[start - 1] == b' ')?;
    pairs[start + found.len()..].chars().next()
}

/// The character whose dots `c` shares, and so its ROM code or its slot; or `c` itself.
pub fn twin(c: char) -> char {
    if c.is_ascii() { c } else { partner(TWINS, c).unwrap_or(c) }
}

/// How much a character needs a slot, with the greatest need first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SlotPriority {
    /// A letter that could only be spelt by its sound.
    Unreadable,
    Sign,
    RoughLookAlike,
    Accent,
    LookAlike,
}

/// How much `c` needs a slot.
pub fn slot_priority(c: char) -> SlotPriority {
    let base = base_letter(c);
    let is_latin = base < '\u{250}';
    if !c.is_alphabetic() {
        SlotPriority::Sign
    } else if partner(LOOK_ALIKES, twin(c)).is_some() {
        SlotPriority::LookAlike
    } else if is_latin || partner(LOOK_ALIKES, base).is_some() {
        SlotPriority::Accent
    } else if partner(ROUGH_LOOK_ALIKES, base).is_some() {
        SlotPriority::RoughLookAlike
    } else {
        SlotPriority::Unreadable
    }
}

fn base_letter(c: char) -> char {
    twin(c.nfd().next().unwrap_or(c))
}

/// The one character of ASCII that stands in for `c` when it has no slot, so that columns still line up.
/// `digits` says whether the cells to its left and right hold digits.
pub fn one_cell(c: char, digits: [bool; 2]) -> char {
    let base = base_letter(c);
    let by_look = || partner(LOOK_ALIKES, base).or_else(|| partner(ROUGH_LOOK_ALIKES, base));
    let by_sound = || transliteration(base)?.chars().next().filter(char::is_ascii_alphabetic);
    let found = match partner(ONE_CELL, twin(c)) {
        None if c.is_alphabetic() => by_look().or_else(by_sound),
        listed => listed,
    };
    match (found, digits) {
        // These would read as a part of the number, or as a comparison of two.
        (Some('0'..='9' | '-' | 'O' | 'I' | 'l'), [true, _] | [_, true]) => '?',
        (Some('e' | 'E' | 'o' | '<' | '>' | '^' | '='), [true, true]) => '?',
        (found, _) => found.unwrap_or('?'),
    }
}
