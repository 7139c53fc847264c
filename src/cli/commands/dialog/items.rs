//! A menu's items, as they were given.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use crate::text::{self, decode::Encoding, decode::decode_argument};

/// Bytes of an item that are worth showing.
const SHOWN_LIMIT: usize = 16 * 1024;

/// One item, with the bytes that are printed if it is chosen.
pub struct Item {
    /// Its place among the arguments or the lines, from 1.
    pub number: usize,
    pub bytes: Vec<u8>,
}

impl Item {
    /// The item as one clean line.
    pub fn label(&self) -> String {
        text::one_line(&decode_argument(&self.bytes[..self.bytes.len().min(SHOWN_LIMIT)]))
    }
}

/// An item for each argument.
pub fn of_arguments(arguments: Vec<OsString>) -> Vec<Item> {
    (1..).zip(arguments).map(|(number, argument)| Item { number, bytes: argument.into_vec() }).collect()
}

/// An item for each line that is not blank, without its ending. Only UTF-16 and UTF-32 are changed, into
/// UTF-8.
pub fn of_lines(input: Vec<u8>) -> Vec<Item> {
    let encoding = Encoding::of(&input);
    let input = if encoding == Encoding::UTF_8 { input } else { encoding.decode(&input).into_bytes() };
    let input = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&input);
    let ending = if input.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines =
        (1..).zip(input.split(|&byte| byte == ending)).filter(|(_, line)| !line.trim_ascii().is_empty());
    lines
        .map(|(number, line)| Item { number, bytes: line.strip_suffix(b"\r").unwrap_or(line).to_vec() })
        .collect()
}
