//! A menu's items, as they were given.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use anyhow::Result;

use crate::content::text::decode::Encoding;
use crate::error;

/// One item, with the bytes that are printed if it is chosen.
pub struct MenuItem {
    /// Its position among the arguments or the lines, from 1.
    pub number: usize,
    pub bytes: Vec<u8>,
}

pub fn of_arguments(arguments: Vec<OsString>) -> Vec<MenuItem> {
    (1..).zip(arguments).map(|(number, argument)| MenuItem { number, bytes: argument.into_vec() }).collect()
}

/// An item for each line that is not blank, without its ending. Only UTF-16 and UTF-32 are changed, into
/// UTF-8.
pub fn of_lines(input: Vec<u8>) -> Result<Vec<MenuItem>> {
    let encoding = Encoding::of(&input);
    let ends_in_nul = input.ends_with(&[0]);
    let input = if encoding == Encoding::UTF_8 { input } else { encoding.decode(&input).into_bytes() };
    // Letters with a NUL after each also read as UTF-16, but as one line with no mark and no ending.
    let is_marked_or_has_lines =
        input.starts_with("\u{feff}".as_bytes()) || input.iter().any(|byte| b"\n\r".contains(byte));
    if input.contains(&0) || ends_in_nul && !is_marked_or_has_lines {
        let cure =
            r"give an item on each line, as with `tr '\0' '\n'`, or pass them as arguments with `xargs -0`";
        return Err(error::usage("the items have NUL bytes between them", cure));
    }
    let input = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&input);
    let ending = if input.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines =
        (1..).zip(input.split(|&byte| byte == ending)).filter(|(_, line)| !line.trim_ascii().is_empty());
    Ok(lines
        .map(|(number, line)| MenuItem { number, bytes: line.strip_suffix(b"\r").unwrap_or(line).to_vec() })
        .collect())
}
