//! The lists in a program, whether it is C, Python or YAML. It knows brackets and names, and no grammar.

use regex_lite::{Captures, Regex};

use crate::error::excerpt;

/// Words with nothing but commas between them.
#[derive(Debug, Default)]
pub struct WordList {
    pub words: Vec<String>,
    /// What it was assigned to, or a key or number that stands before it.
    pub name: Option<String>,
    /// The table of lists that it is in: where that starts, and its name.
    pub table: Option<(usize, Option<String>)>,
    /// The last size in a C declaration.
    pub declared_length: Option<usize>,
    /// It is the arguments of a call, such as a constructor's pins.
    pub is_arguments: bool,
}

pub const SEPARATORS: &str = ",;/|\"'{}[]()\u{feff}";
/// Python's wrappers, which are not the list's name.
const WRAPPERS: [&str; 7] = ["bytearray", "bytes", "tuple", "list", "array", "const", "b"];
const DEEPEST: usize = 32;

pub fn lists(code: &str) -> Vec<WordList> {
    let mut reader = ListReader { open: vec![Group::default()], ..ListReader::default() };
    for token in tokens(&with_brackets(&written_out(code))) {
        reader.take(token);
    }
    while reader.open.len() > 1 {
        reader.close();
    }
    reader.lists
}

/// Works out Python's `[0] * 4 + [31] * 4`, and drops C's casts and attributes.
fn written_out(code: &str) -> String {
    let rewrite = |code: String, sign: char, pattern: &str, with: &dyn Fn(&Captures) -> String| {
        let pattern = code.contains(sign).then(|| Regex::new(pattern).ok()).flatten();
        pattern.map(|pattern| pattern.replace_all(&code, with).into_owned()).unwrap_or(code)
    };
    let ornaments = r"\((byte|uint8_t)\)|__attribute__ ?\(\(\w+\)\)";
    let plain = rewrite(code.to_owned(), '(', ornaments, &|_| String::new());
    // After a name or a bracket, `[0]` is an index.
    let repeated = rewrite(plain, '*', r"([^\w\])]|^)\[(\w+)\] ?\* ?(1[01]|\d)\b", &|found| {
        format!("{}[{}]", &found[1], vec![&found[2]; found[3].parse().unwrap_or(0)].join(","))
    });
    rewrite(repeated, '+', r"\] ?\+ ?\[", &|_| ",".to_owned())
}

/// Rewrites YAML's block lists and Python's `b'\x04'` with brackets.
fn with_brackets(code: &str) -> String {
    let mut text = String::new();
    let mut in_block = false;
    for line in code.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let item = line.strip_prefix("- ").filter(|item| !item.contains([':', '[', '{']));
        if item.is_some() != std::mem::replace(&mut in_block, item.is_some()) {
            text += if in_block { "[" } else { "]\n" };
        }
        match item {
            Some(item) => text += item,
            None if line.contains("\\x") => {
                for part in line.split(['\'', '"']) {
                    text += &if part.starts_with("\\x") {
                        format!("[{}]", part.replace("\\x", " 0x"))
                    } else {
                        format!(" {part} ")
                    };
                }
            }
            None => text += line,
        }
        text.push('\n');
    }
    text
}

fn tokens(code: &str) -> impl Iterator<Item = &str> {
    let is_boundary = |c: char| c.is_whitespace() || SEPARATORS.contains(c) || "=:".contains(c);
    let parts = code.split_inclusive(is_boundary).flat_map(move |part| {
        let word = part.trim_end_matches(is_boundary);
        [word, &part[word.len()..]]
    });
    parts.filter(|token| !token.is_empty() && !token.starts_with([' ', '\t', ',', '"', '\'', '/', '|']))
}

/// What is between a pair of brackets.
#[derive(Default)]
struct Group {
    list: WordList,
    id: usize,
    has_groups: bool,
    has_keys: bool,
    /// The last key was followed by a colon, as in YAML.
    has_keys_with_colons: bool,
    /// It is the `[8]` of a declaration.
    is_size: bool,
    /// It is in braces, so it is C, where a leading zero means octal.
    is_c: bool,
    /// It is the brackets of `bytearray(...)`, and stands for the list inside it.
    wraps: bool,
    /// For the next list inside it.
    next_name: Option<String>,
    next_length: Option<usize>,
    /// The name that an `=` or `:` would assign to.
    subject: Option<String>,
    /// In an item of ESPHome's, whose two keys come in either order: its `position`, and the index of its `data`.
    position: Option<String>,
    data: Option<usize>,
}

#[derive(Default)]
struct ListReader {
    /// The first is the file itself.
    open: Vec<Group>,
    lists: Vec<WordList>,
    previous: String,
    groups: usize,
}

impl ListReader {
    fn take(&mut self, token: &str) {
        let (depth, previous) = (self.open.len(), std::mem::replace(&mut self.previous, token.to_owned()));
        let Some(group) = self.open.last_mut() else { return };
        match token {
            "{" | "[" | "(" if depth < DEEPEST => self.start(token, &previous),
            "}" | "]" | ")" if depth > 1 => self.close(),
            "=" | ":" => {
                // In C's `[1] = {...}`, the first brackets hold an index.
                let is_index = token == "=" && previous == "]" && group.subject.is_none();
                if is_index && self.lists.last().is_some_and(|list| list.words.len() == 1) {
                    group.subject = self.lists.pop().and_then(|mut index| index.words.pop());
                }
                (group.has_keys, group.has_keys_with_colons) = (true, token == ":");
                group.next_name = group.subject.clone();
            }
            ";" => (group.next_name, group.next_length, group.subject) = (None, None, None),
            // A list may start on the line after its `=`.
            "\n" if previous != "=" && previous != ":" => group.next_name = None,
            "-" => (group.position, group.data) = (None, None),
            "\n" | "{" | "[" | "(" | "}" | "]" | ")" => {}
            word => {
                if previous == ":" && group.next_name.as_deref() == Some("position") {
                    match group.data.take() {
                        Some(index) => self.lists[index].name = Some(word.to_owned()),
                        None => group.position = Some(word.to_owned()),
                    }
                }
                // The name is the last word before the `=`, but for a size and Arduino's PROGMEM.
                let follows_a_size = previous == "]" && group.subject.is_some();
                if !follows_a_size && word != "PROGMEM" {
                    (group.subject, group.next_length) = (Some(excerpt(word)), None);
                }
                // Five digits are dots, as in `01110`, whatever C would make of them.
                let is_octal = group.is_c && matches!(word.as_bytes(), [b'0', b'0'..=b'7', b'0'..=b'7']);
                group.list.words.push(if is_octal { format!("0o{}", &word[1..]) } else { word.to_owned() });
            }
        }
    }

    fn start(&mut self, bracket: &str, previous: &str) {
        let is_file = self.open.len() == 1;
        let Some(outer) = self.open.last_mut() else { return };
        let is_wrapper = WRAPPERS.contains(&previous);
        let follows_a_name = previous.starts_with(|c: char| c.is_alphabetic() || c == '_') && !is_wrapper;
        let is_size = bracket == "["
            && !outer.list.is_arguments
            && (follows_a_name || previous == "]" && outer.next_name.is_none() && outer.subject.is_some());
        let is_arguments = bracket == "(" && follows_a_name;
        let mut list = WordList { is_arguments, ..WordList::default() };
        if !is_size && !is_arguments {
            // `create_char(1, [...])` goes by its slot.
            let slot =
                outer.list.words.last().filter(|word| outer.list.is_arguments && word.parse::<u8>().is_ok());
            list.name = outer.next_name.take().or_else(|| slot.cloned());
            // C++ needs no `=` before a brace.
            if bracket == "{" && list.name.is_none() && previous == "]" {
                list.name = outer.subject.take();
            }
            list.declared_length = outer.next_length.take().or(outer.list.declared_length);
            let is_table =
                !is_file && !outer.list.is_arguments && (outer.list.name.is_some() || list.name.is_none());
            list.table = is_table.then(|| (outer.id, outer.list.name.clone()));
            if list.name.as_deref() == Some("data") && outer.has_keys_with_colons {
                (list.name, list.table) = (outer.position.take().or(list.name), Some((0, None)));
            }
        }
        outer.has_groups = true;
        self.groups += 1;
        let wraps = is_wrapper && bracket == "(";
        self.open.push(Group {
            list,
            id: self.groups,
            is_size,
            is_c: bracket == "{",
            wraps,
            ..Group::default()
        });
    }

    fn close(&mut self) {
        let Some(mut group) = self.open.pop() else { return };
        let Some(outer) = self.open.last_mut() else { return };
        if group.is_size {
            outer.next_length = group.list.words.first().and_then(|size| size.parse().ok());
            return;
        }
        outer.subject = None;
        if group.has_groups || group.has_keys {
            return;
        }
        if outer.wraps {
            (group.list.name, group.list.table) = (outer.list.name.take(), outer.list.table.take());
        }
        outer.data = (group.list.name.as_deref() == Some("data")).then_some(self.lists.len());
        self.lists.push(group.list);
    }
}
