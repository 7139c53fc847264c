//! Fitting a line of cells to a width.

use std::ops::Range;

/// Where text stands in a field that is wider than it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

/// Pads `line` to `width`, or cuts it at its end.
pub fn fit<T: Copy>(line: &[T], width: usize, align: Align, blank: T) -> Vec<T> {
    let spare = width.saturating_sub(line.len());
    let before = match align {
        Align::Left => 0,
        Align::Center => spare / 2,
        Align::Right => spare,
    };
    let padding = std::iter::repeat(blank);
    padding.clone().take(before).chain(line.iter().copied()).chain(padding).take(width).collect()
}

/// Breaks `line` at blanks into rows of `width`, of which the first has only `first` cells left.
/// A word longer than a row is broken where the row ends.
pub fn wrap<T: Copy + PartialEq>(line: &[T], first: usize, width: usize, blank: T) -> Vec<Range<usize>> {
    let mut rows = Vec::new();
    let (mut start, mut room) = (0, first);
    while line.len() - start > room {
        let rest = &line[start..];
        let word = rest.iter().take(width + 1).take_while(|&&cell| cell != blank).count();
        let end = match rest[..=room].iter().rposition(|&cell| cell == blank) {
            Some(gap) => gap,
            None if word <= width => 0,
            None => room,
        };
        let visible = rest[..end].iter().rposition(|&cell| cell != blank).map_or(0, |last| last + 1);
        if visible > 0 || room < width {
            rows.push(start..start + visible);
        }
        start += end + rest[end..].iter().take_while(|&&cell| cell == blank).count();
        room = width;
    }
    if start < line.len() || rows.is_empty() {
        rows.push(start..line.len());
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping() {
        for (text, first, rows) in [
            ("one two three", 7, &["one two", "three"][..]),
            ("one   two", 7, &["one", "two"]),
            ("overlongword x", 7, &["overlon", "gword x"]),
            ("  overlongword", 7, &["overlon", "gword"]),
            ("moves down", 3, &["", "moves", "down"]),
            ("exactly   ", 7, &["exactly"]),
            ("", 7, &[""]),
        ] {
            let wrapped: Vec<&str> =
                wrap(text.as_bytes(), first, 7, b' ').into_iter().map(|row| &text[row]).collect();
            assert_eq!(wrapped, rows, "{text:?}");
        }
    }
}
