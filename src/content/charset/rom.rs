//! The character ROMs.

use std::sync::OnceLock;

/// The set of characters that a controller has built in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rom {
    A00,
    A02,
    St7066B,
    Cyrillic,
    Ascii,
}

struct RomTable {
    /// What each code shows.
    characters: [Option<char>; 256],
    /// Every character that may use a code, look-alikes too.
    codes: Vec<(char, u8)>,
}

impl Rom {
    /// Each ROM with its name in the configuration, in the order of the variants.
    pub const NAMED: [(&str, Self); 5] = [
        ("a00", Self::A00),
        ("a02", Self::A02),
        ("st7066-0b", Self::St7066B),
        ("cyrillic", Self::Cyrillic),
        ("ascii", Self::Ascii),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// The code that shows `c`, or a character that looks the same.
    pub fn code(self, c: char) -> Option<u8> {
        // Plain text, which is most of it, never needs the table.
        if (' '..='z').contains(&c) && c != '\\' {
            return Some(c as u8);
        }
        let table = self.table();
        let listed = table.codes.iter().find_map(|&(listed, code)| (listed == c).then_some(code));
        let is_plain_ascii = c.is_ascii() && table.characters[c as usize] == Some(c);
        listed.or(is_plain_ascii.then_some(c as u8))
    }

    /// The character that `code` shows, if that is known.
    pub fn character(self, code: u8) -> Option<char> {
        self.table().characters[usize::from(code)]
    }

    fn table(self) -> &'static RomTable {
        static TABLES: [OnceLock<RomTable>; Rom::NAMED.len()] = [const { OnceLock::new() }; Rom::NAMED.len()];
        TABLES[self as usize].get_or_init(|| {
            RomTable::parse(match self {
                Self::A00 => include_str!("roms/a00.txt"),
                Self::A02 => include_str!("roms/a02.txt"),
                Self::St7066B => include_str!("roms/st7066-0b.txt"),
                Self::Cyrillic => include_str!("roms/cyrillic.txt"),
                Self::Ascii => include_str!("roms/ascii.txt"),
            })
        })
    }
}

impl RomTable {
    fn parse(source: &str) -> Self {
        let characters =
            std::array::from_fn(|code| (0x20..0x7f).contains(&code).then(|| char::from(code as u8)));
        let mut table = Self { characters, codes: Vec::new() };
        for mut words in source.lines().map(|line| line.split(' ')) {
            let Some(Ok(code)) = words.next().map(|code| u8::from_str_radix(code, 16)) else { continue };
            let for_text = words.next() == Some("=");
            let mut characters = words.flat_map(str::chars).peekable();
            table.characters[usize::from(code)] = characters.peek().copied();
            if for_text {
                table.codes.extend(characters.map(|c| (c, code)));
            }
        }
        table
    }
}
