//! The key that each of the kernel's key codes stands for, on a US keyboard.

use evdev::KeyCode;

use super::InputDevice;
use crate::key::{Button, Key};

/// How many key codes Linux has: its `KEY_CNT`.
const CODE_COUNT: u16 = 0x300;

/// The keys that type a digit or a sign, each with what it types alone and with Shift. A key with one character is
/// on a number pad or a remote control, and ignores Shift and Num Lock.
const TYPING_KEYS: &str = r#"
    1:1! 2:2@ 3:3# 4:4$ 5:5% 6:6^ 7:7& 8:8* 9:9( 0:0) minus:-_ equal:=+ leftbrace:[{ rightbrace:]} backslash:\|
    semicolon:;: apostrophe:'" grave:`~ comma:,< dot:.> slash:/? question:? dollar:$ euro:€
    kp0:0 kp1:1 kp2:2 kp3:3 kp4:4 kp5:5 kp6:6 kp7:7 kp8:8 kp9:9 kpdot:. kpcomma:, kpplus:+ kpminus:- kpasterisk:*
    kpslash:/ kpequal:= kpleftparen:( kprightparen:)
    numeric_0:0 numeric_1:1 numeric_2:2 numeric_3:3 numeric_4:4 numeric_5:5 numeric_6:6 numeric_7:7 numeric_8:8
    numeric_9:9 numeric_star:* numeric_pound:# numeric_a:A numeric_b:B numeric_c:C numeric_d:D"#;

pub fn all_codes() -> impl Iterator<Item = KeyCode> {
    (0..CODE_COUNT).map(KeyCode::new)
}

/// The kernel's name for `code`, such as `KEY_VOLUMEUP`. One that has none is named by its number, as `CODE_700`.
pub fn code_name(code: KeyCode) -> String {
    let name = format!("{code:?}");
    if name.parse::<KeyCode>().is_ok() { name } else { format!("CODE_{}", code.code()) }
}

/// The code that the kernel calls `name`, or for which [`code_name`] gives that.
pub fn code_named(name: &str) -> Option<KeyCode> {
    let Some(number) = name.strip_prefix("CODE_") else { return name.parse().ok() };
    let code = KeyCode::new(number.parse().ok()?);
    if code.code() < CODE_COUNT && code_name(code) == name { Some(code) } else { None }
}

pub fn is_shift(code: KeyCode) -> bool {
    matches!(code, KeyCode::KEY_LEFTSHIFT | KeyCode::KEY_RIGHTSHIFT)
}

impl InputDevice {
    /// The key that `code` is on this device. Shift by itself is none.
    pub fn key(&self, code: KeyCode, is_shifted: bool) -> Option<Key> {
        self.renamed.get(&code).cloned().or_else(|| usual_key(code, is_shifted))
    }

    /// Whether some code is the key called `word` on this device. It goes from the name to the code, since every call
    /// asks this for each of the panel's keys, and trying all the codes takes over a millisecond.
    pub fn has_word(&self, word: &str) -> bool {
        let wanted = Key::Word(word.to_owned());
        let name = word.to_ascii_uppercase();
        let mut codes = [format!("KEY_{name}"), name].into_iter().filter_map(|name| code_named(&name));
        self.renamed.values().any(|key| *key == wanted)
            || codes.any(|code| self.key(code, false).as_ref() == Some(&wanted))
    }
}

fn usual_key(code: KeyCode, is_shifted: bool) -> Option<Key> {
    match code {
        KeyCode::KEY_ENTER | KeyCode::KEY_KPENTER | KeyCode::KEY_OK => return Some(Button::Select.into()),
        KeyCode::KEY_ESC | KeyCode::KEY_BACK | KeyCode::KEY_BACKSPACE => return Some(Button::Left.into()),
        _ if is_shift(code) => return None,
        _ => {}
    }
    let name = code_name(code).trim_start_matches("KEY_").to_ascii_lowercase();
    let mut typing_keys = TYPING_KEYS.split_whitespace().filter_map(|entry| entry.split_once(':'));
    if let Some((_, typed)) = typing_keys.find(|(known, _)| *known == name) {
        return if is_shifted { typed.chars().last() } else { typed.chars().next() }.map(Key::Character);
    }
    // The kernel's names for the letters, the arrows and the space bar are lcdctl's too.
    match Key::parse(&name).ok()? {
        Key::Character(letter) if is_shifted => Some(Key::Character(letter.to_ascii_uppercase())),
        key => Some(key),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names of the keys with these codes, apart by spaces.
    fn names(codes: impl IntoIterator<Item = u16>, is_shifted: bool) -> String {
        let keys = codes.into_iter().filter_map(|code| usual_key(KeyCode::new(code), is_shifted));
        keys.map(|key| key.to_string()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_rows_of_a_us_keyboard_are_what_is_printed_on_them() {
        for (codes, plain, shifted) in [
            (2..=13, "1234567890-=", "!@#$%^&*()_+"),
            (16..=27, "qwertyuiop[]", "QWERTYUIOP{}"),
            (30..=41, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
            (42..=55, "\\zxcvbnm,./*", "|ZXCVBNM<>?*"),
            (71..=83, "789-456+1230.", "789-456+1230."),
            (0x200..=0x20f, "0123456789*#ABCD", "0123456789*#ABCD"),
        ] {
            assert_eq!(names(codes.clone(), false).replace(' ', ""), plain);
            assert_eq!(names(codes, true).replace(' ', ""), shifted);
        }
    }

    #[test]
    fn the_five_have_their_keys_and_every_other_code_has_a_name() {
        assert_eq!(names([103, 108, 105, 106], true), "up down left right");
        assert_eq!(names([28, 96, 0x160, 1, 158, 14], false), "select select select left left left");
        assert_eq!(names([57, 115, 0x110, 0x2fe], true), "space volumeup btn_left code_766");
        assert!(all_codes().all(|code| usual_key(code, false).is_some() || is_shift(code)));
    }

    #[test]
    fn a_device_has_just_the_words_that_its_codes_give() {
        let device = InputDevice {
            selector: super::super::DeviceSelector::Name("Remote".to_owned()),
            earlier_choices: Vec::new(),
            renamed: [(KeyCode::KEY_PLAYPAUSE, Key::Word("toggle".to_owned()))].into(),
            reads_axes: false,
            grabs: true,
        };
        for code in all_codes() {
            assert_eq!(code_named(&code_name(code)), Some(code));
            if let Some(Key::Word(word)) = device.key(code, false) {
                assert!(device.has_word(&word), "{word}");
            }
        }
        for word in [
            "playpause",
            "VolumeUp",
            "key_mute",
            "enter",
            "kp1",
            "leftshift",
            "code_115",
            "code_0766",
            "code_768",
        ] {
            assert!(!device.has_word(word), "{word}");
        }
    }
}
