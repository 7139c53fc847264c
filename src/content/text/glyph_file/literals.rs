//! The parts of C's and Python's rules that decide where a string or a comment ends, and what escapes mean.

/// The length of the line that starts `text`, with the lines that a backslash joins to it, as in C.
pub fn joined_line_length(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(index, _)| index);
    ends.find(|&end| !text[..end].ends_with('\\')).unwrap_or(text.len())
}

/// The length of the C that an `#if 0` at the start of `text` turns off, up to its `#else` or `#endif`.
pub fn disabled_length(text: &str) -> Option<usize> {
    let directive = |line| str::trim_start(line).strip_prefix('#').map(str::split_whitespace);
    let mut lines = text.split_inclusive('\n');
    let first = lines.next()?;
    if !directive(first)?.take(2).eq(["if", "0"]) || first.contains("||") {
        return None;
    }
    let mut length = first.len();
    let mut depth = 0;
    for line in lines {
        match directive(line).and_then(|mut words| words.next()) {
            Some("else" | "elif" | "endif") if depth == 0 => break,
            Some("endif") => depth -= 1,
            Some("if" | "ifdef" | "ifndef") => depth += 1,
            _ => {}
        }
        length += line.len();
    }
    Some(length)
}

/// The length of the C++ raw string, such as `R"x(...)x"`, that starts `text`.
pub fn raw_string_length(text: &str) -> Option<usize> {
    const LONGEST_DELIMITER: usize = 16;
    let rest = ["R\"", "u8R\"", "uR\"", "UR\"", "LR\""].iter().find_map(|start| text.strip_prefix(start))?;
    let delimiter = &rest[..rest.bytes().take(LONGEST_DELIMITER + 1).position(|byte| byte == b'(')?];
    let after = rest.split_once(&format!("){delimiter}\"")).map_or("", |(_, after)| after);
    Some(text.len() - after.len())
}

/// The bytes of a string's `contents`, if it is nothing but escapes, as in `\x00\n\037`.
pub fn escaped_bytes(contents: &str) -> Option<Vec<u8>> {
    let byte = |escape: &str| match escape {
        "a" => Some(0x07),
        "b" => Some(0x08),
        "t" => Some(0x09),
        "n" => Some(0x0a),
        "v" => Some(0x0b),
        "f" => Some(0x0c),
        "r" => Some(0x0d),
        _ => match escape.strip_prefix('x') {
            Some(digits) => u8::from_str_radix(digits, 16).ok(),
            None => u8::from_str_radix(escape, 8).ok(),
        },
    };
    contents.strip_prefix('\\')?.split('\\').map(byte).collect()
}
