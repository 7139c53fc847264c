//! The names of keys. They are all that dialogs and scripts know of a key, wherever it is wired.

use std::fmt;

/// The most characters in a key's name.
const LONGEST_NAME: usize = 32;
/// The name of the key that types a space. A shell's `read` would drop the character itself.
const SPACE: &str = "space";

/// One of the five keys that work menus and turn pages. An encoder's clicks count as `up` and `down`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Button {
    Up,
    Down,
    Left,
    Right,
    Select,
}

impl Button {
    /// Each button with its name, in the order of the variants.
    pub const NAMED: [(&str, Self); 5] = [
        ("up", Self::Up),
        ("down", Self::Down),
        ("left", Self::Left),
        ("right", Self::Right),
        ("select", Self::Select),
    ];

    /// Its name on the command line and in the configuration.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A key, by its name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Button(Button),
    /// A key that types this character.
    Character(char),
    /// Any other, such as `play`. Only scripts give it a meaning.
    Word(String),
}

impl Key {
    /// The key with this name. The error says what a name may be.
    pub fn parse(name: &str) -> Result<Self, String> {
        if let Some(&(_, button)) = Button::NAMED.iter().find(|(known, _)| *known == name) {
            return Ok(Self::Button(button));
        }
        let characters: Vec<char> = name.chars().take(LONGEST_NAME + 1).collect();
        let is_a_word = (2..=LONGEST_NAME).contains(&characters.len())
            && !characters.iter().any(|c| c.is_whitespace() || c.is_control());
        match characters[..] {
            [character] if !character.is_control() => Ok(Self::Character(character)),
            _ if name == SPACE => Ok(Self::Character(' ')),
            _ if is_a_word => Ok(Self::Word(name.to_owned())),
            _ => Err(format!(
                "a key's name is one character, or a word of up to {LONGEST_NAME} with no space in it"
            )),
        }
    }

    /// Which of the five it is, if any.
    pub fn button(&self) -> Option<Button> {
        if let Self::Button(button) = self { Some(*button) } else { None }
    }
}

impl From<Button> for Key {
    fn from(button: Button) -> Self {
        Self::Button(button)
    }
}

impl fmt::Display for Key {
    /// Writes its name, from which [`Key::parse`] gives it back.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Button(button) => f.pad(button.name()),
            Self::Character(' ') => f.pad(SPACE),
            Self::Character(character) => character.fmt(f),
            Self::Word(word) => f.pad(word),
        }
    }
}
