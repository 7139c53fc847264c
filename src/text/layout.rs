//! Fitting a line of cells to a width.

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
pub fn wrap<T: Copy + PartialEq>(mut line: &[T], first: usize, width: usize, blank: T) -> Vec<&[T]> {
    let mut rows = Vec::new();
    let mut room = first;
    while line.len() > room {
        let word = line.iter().take(width + 1).take_while(|&&cell| cell != blank).count();
        let end = match line[..=room].iter().rposition(|&cell| cell == blank) {
            Some(gap) => gap,
            None if word <= width => 0,
            None => room,
        };
        let inked = line[..end].iter().rposition(|&cell| cell != blank).map_or(0, |last| last + 1);
        if inked > 0 || room < width {
            rows.push(&line[..inked]);
        }
        let Some(next) = line[end..].iter().position(|&cell| cell != blank) else {
            line = &[];
            break;
        };
        (line, room) = (&line[end + next..], width);
    }
    if !line.is_empty() || rows.is_empty() {
        rows.push(line);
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
            let rows: Vec<&[u8]> = rows.iter().map(|row| row.as_bytes()).collect();
            assert_eq!(wrap(text.as_bytes(), first, 7, b' '), rows, "{text:?}");
        }
    }
}
