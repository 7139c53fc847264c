//! Picking a character with the buttons or a knob.
//!
//! Everything is on one ring, so that a knob alone reaches it all: small letters, capitals, digits, signs, and then
//! finishing and erasing. The picker keeps its position in each of those groups, since the next character is often near.

/// What can be picked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pick {
    Character(char),
    Finish,
    Erase,
}

/// A part of the ring.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    SmallLetters,
    Capitals,
    Digits,
    Signs,
    Actions,
}

impl Group {
    /// The ring for any text, for digits, and for a text that has no room for more.
    pub const FOR_TEXT: &[Self] =
        &[Self::SmallLetters, Self::Capitals, Self::Digits, Self::Signs, Self::Actions];
    pub const FOR_DIGITS: &[Self] = &[Self::Digits, Self::Actions];
    pub const WHEN_FULL: &[Self] = &[Self::Actions];

    fn picks(self) -> Vec<Pick> {
        let is_in_it: fn(&char) -> bool = match self {
            Self::SmallLetters => char::is_ascii_lowercase,
            Self::Capitals => char::is_ascii_uppercase,
            Self::Digits => char::is_ascii_digit,
            Self::Signs => |c| !c.is_ascii_alphanumeric(),
            Self::Actions => return vec![Pick::Finish, Pick::Erase],
        };
        (' '..='~').filter(is_in_it).map(Pick::Character).collect()
    }

    /// The index of its position in [`Picker::positions`]. The letters share one, so that a jump only changes the case.
    fn position_index(self) -> usize {
        match self {
            Self::SmallLetters | Self::Capitals => 0,
            Self::Digits => 1,
            Self::Signs => 2,
            Self::Actions => 3,
        }
    }
}

/// A position on the ring.
pub struct Picker {
    ring: &'static [Group],
    /// The index of the current group in the ring.
    group: usize,
    positions: [usize; 4],
}

impl Picker {
    /// A picker at the start of `ring`.
    pub fn new(ring: &'static [Group]) -> Self {
        Self { ring, group: 0, positions: [0; 4] }
    }

    pub fn current(&self) -> Pick {
        let group = self.ring[self.group];
        group.picks()[self.positions[group.position_index()]]
    }

    fn position(&mut self) -> &mut usize {
        &mut self.positions[self.ring[self.group].position_index()]
    }

    fn last_position(&self) -> usize {
        self.ring[self.group].picks().len() - 1
    }

    pub fn go_forwards(&mut self) {
        if *self.position() < self.last_position() {
            *self.position() += 1;
        } else {
            self.group = (self.group + 1) % self.ring.len();
            *self.position() = 0;
        }
    }

    pub fn go_back(&mut self) {
        if *self.position() > 0 {
            *self.position() -= 1;
        } else {
            self.group = (self.group + self.ring.len() - 1) % self.ring.len();
            *self.position() = self.last_position();
        }
    }

    /// Goes to the next group of characters, at the position where it was left.
    pub fn jump(&mut self) {
        let is_at_the_last = matches!(self.ring.get(self.group + 1), None | Some(Group::Actions));
        self.group = if is_at_the_last { 0 } else { self.group + 1 };
    }
}
