//! A program without its comments.

use super::rows::is_art;
use crate::hd44780::GLYPH_WIDTH;

/// Drops `/* */`, `//` and `#` comments. A `#` that is part of a picture stays.
pub fn without_comments(source: &str) -> String {
    let mut code = String::new();
    let mut rest = source;
    while let Some(c) = rest.chars().next() {
        let starts_word = code.chars().next_back().is_none_or(|last| last.is_whitespace() || last == ',');
        let is_remark = c == '#' && starts_word && {
            let word = rest
                .split(|c: char| c.is_whitespace() || ",;/|\"']})".contains(c))
                .next()
                .unwrap_or_default();
            word == "#"
                || !is_art(word) && (word.len() != GLYPH_WIDTH || word[1..].chars().all(char::is_alphabetic))
        };
        if let Some(comment) = rest.strip_prefix("/*") {
            rest = comment.split_once("*/").map_or("", |(_, after)| after);
            code.push(' ');
        } else if rest.starts_with("//") || is_remark {
            rest = rest.find('\n').map_or("", |end| &rest[end..]);
        } else {
            code.push(c);
            rest = &rest[c.len_utf8()..];
        }
    }
    code
}
