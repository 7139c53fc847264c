//! Posts: the messages that `lcdctl post` leaves, which belong to no process.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::scroll::hash_of_words;
use super::{AlarmStart, Cell, Stamp, cut, graphics, visible_length};
use crate::content::text::layout;
use crate::error::usage;

/// The most cells of a post's text.
pub const POST_LIMIT: usize = 256;
/// The most urgent posts, and the most others. The two are counted apart, so that ordinary posts cannot keep an alarm out.
const MOST_POSTS: usize = 32;
/// What a full bar is stored as.
const FULL_BAR: f64 = 10_000.0;

/// What a call has asked to have shown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    lines: Vec<Vec<Cell>>,
    /// How much of its bar is lit, out of [`FULL_BAR`].
    bar: Option<u16>,
    pub is_urgent: bool,
    /// Its end, in milliseconds since boot.
    pub until_ms: Option<u64>,
    /// A press removes the post.
    pub until_pressed: bool,
    /// The light blinks until a press.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub flashes: bool,
}

impl Message {
    /// An ordinary message with no end. `bar` is from 0 to 1, and `lines` are cut at [`POST_LIMIT`] cells in all.
    pub fn new(lines: &[Vec<Cell>], bar: Option<f64>) -> Self {
        let mut kept = Vec::new();
        let mut room = POST_LIMIT;
        for (index, line) in lines.iter().enumerate() {
            let mut line = line[..visible_length(line)].to_vec();
            // Each line break takes a cell too.
            let is_the_last = line.len() + 1 >= room;
            if is_the_last && lines[index + 1..].iter().any(|later| visible_length(later) > 0) {
                line.push(cut::MARK);
            }
            kept.push(cut::limited(&line, room));
            if is_the_last {
                break;
            }
            room -= line.len() + 1;
        }
        kept.truncate(kept.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1));
        Self { lines: kept, bar: bar.map(|fraction| (fraction * FULL_BAR).round() as u16), ..Self::default() }
    }

    /// Lays the message out in at most `count` rows. The text is wrapped, and its last row takes all the rest, however
    /// long. The bar gets the row below, unless the text needs the only row.
    pub fn rows(&self, columns: usize, count: usize) -> Vec<Vec<Cell>> {
        let bar = if count > 1 || self.lines.is_empty() { self.bar } else { None };
        let text_rows = count.saturating_sub(usize::from(bar.is_some()));
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for line in &self.lines {
            if rows.len() >= text_rows {
                if let Some(last) = rows.last_mut() {
                    last.extend([Cell::BLANK].iter().chain(line));
                }
                continue;
            }
            for range in layout::wrap(line, columns, columns, Cell::BLANK) {
                let is_last = rows.len() + 1 == text_rows;
                rows.push(line[range.start..if is_last { line.len() } else { range.end }].to_vec());
                if is_last {
                    break;
                }
            }
        }
        rows.extend(bar.map(|lit| Cell::from_text(&graphics::bar(f64::from(lit) / FULL_BAR, columns))));
        rows
    }

    /// Whether this differs from `other` only in its numbers, its bar and its end.
    fn is_like(&self, other: &Self) -> bool {
        let essence = |message: &Self| {
            let words = hash_of_words(message.lines.iter().flatten().map(|cell| cell.as_char()));
            (words, message.is_urgent, message.until_pressed)
        };
        essence(self) == essence(other)
    }
}

/// A message under its name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Post {
    pub name: String,
    pub message: Message,
    /// When the name was first posted. That decides its order among the pages.
    pub first_posted: Stamp,
    /// When the message last changed in more than its numbers. A new edition scrolls from its start, and counts as unseen.
    pub edition: Stamp,
    last_posted: Stamp,
    /// When it last became urgent, or began to flash.
    #[serde(default)]
    urgent_since: Stamp,
}

impl Post {
    /// Whether a call after `stamp` has posted it anew or as an alarm, and so has done more than update it.
    pub fn is_news_since(&self, stamp: Stamp) -> bool {
        self.first_posted > stamp || self.message.is_urgent && self.last_posted > stamp
    }

    /// The start of the alarm that this post is, if it is urgent.
    pub(super) fn alarm(&self) -> Option<AlarmStart> {
        self.message.is_urgent.then(|| AlarmStart::new(self.urgent_since, self.message.flashes))
    }
}

/// All the posts of a display, the oldest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Posts(Vec<Post>);

impl Posts {
    pub fn iter(&self) -> std::slice::Iter<'_, Post> {
        self.0.iter()
    }

    /// Adds a post, or replaces the one with this name, and returns its stamp. It fails, and changes nothing, if there are too many.
    pub(super) fn put(&mut self, name: &str, message: Message, now: Stamp) -> Result<Stamp> {
        let others =
            self.iter().filter(|post| post.name != name && post.message.is_urgent == message.is_urgent);
        if others.count() >= MOST_POSTS {
            let kind = if message.is_urgent { "urgent posts" } else { "posts" };
            let cure = "use one name for each subject, and remove others with --remove; `lcdctl post --list` names them";
            return Err(usage(format!("there are {MOST_POSTS} {kind} already"), cure));
        }
        let now = self.iter().map(|post| post.last_posted).max().unwrap_or_default().next(now);
        match self.0.iter_mut().find(|post| post.name == name) {
            Some(post) => {
                if !post.message.is_like(&message) {
                    post.edition = now;
                }
                if !post.message.is_urgent || message.flashes && !post.message.flashes {
                    post.urgent_since = now;
                }
                post.last_posted = now;
                post.message = message;
            }
            None => {
                let name = name.to_owned();
                let [first_posted, edition, last_posted, urgent_since] = [now; 4];
                self.0.push(Post { name, message, first_posted, edition, last_posted, urgent_since });
            }
        }
        Ok(now)
    }

    pub fn retain(&mut self, is_wanted: impl FnMut(&Post) -> bool) {
        self.0.retain(is_wanted);
    }

    /// The urgent post that was posted last, or if none is urgent the ordinary one.
    pub fn newest(&self) -> Option<&Post> {
        self.iter().max_by_key(|post| (post.message.is_urgent, post.last_posted))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_wrapped_and_the_rest_of_it_is_in_its_last_row_above_the_bar() {
        for (text, bar, count, wanted) in [
            ("one two three", None, 4, "one two|three"),
            ("one two three four five", None, 2, "one two|three four five"),
            ("one\n\ntwo\nthree\n\n", None, 3, "one||two three"),
            ("one two three", Some(0.5), 2, "one two three|████"),
            ("one", Some(0.5), 4, "one|████"),
            ("one", Some(0.5), 1, "one"),
            ("", Some(1.0), 1, "████████"),
        ] {
            let lines: Vec<_> = text.split('\n').map(Cell::from_text).collect();
            let row = |cells: &Vec<Cell>| {
                String::from_iter(cells[..visible_length(cells)].iter().map(|cell| cell.as_char()))
            };
            let rows: Vec<String> = Message::new(&lines, bar).rows(8, count).iter().map(row).collect();
            assert_eq!(rows.join("|"), wanted);
        }
    }

    #[test]
    fn a_text_is_cut_at_its_limit_and_never_inside_a_number_unmarked() {
        let lines = [Cell::from_text(&"a".repeat(252)), Cell::from_text("12345"), Cell::from_text("more")];
        let row = Message::new(&lines, None).rows(8, 1).remove(0);
        assert_eq!(row[250..], Cell::from_text("aa 12→"));
    }
}
