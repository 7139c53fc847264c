//! The lists in a program, whether it is C, Python or YAML. It knows brackets and names, and no grammar.

use super::tokens::Token::{self, Mark, Word};
use crate::error::excerpt;

/// Python's wrappers, which are not the list's name.
const WRAPPERS: [&str; 7] = ["bytearray", "bytes", "tuple", "list", "array", "const", "b"];
/// The deepest nesting of brackets that is followed.
const DEEPEST: usize = 32;

/// A list of lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GlyphTable {
    /// What tells it from the file's other tables.
    pub id: usize,
    pub name: Option<String>,
}

/// Words with nothing but commas between them.
#[derive(Debug, Default)]
pub struct WordList {
    pub words: Vec<String>,
    /// What it was assigned to, or a key or number that stands before it.
    pub name: Option<String>,
    /// The table that it is in.
    pub table: Option<GlyphTable>,
    /// The last size in a C declaration.
    pub declared_length: Option<usize>,
    /// It is the arguments of a call, such as a constructor's pins.
    pub is_arguments: bool,
    /// It is in braces, as C's arrays are.
    pub is_in_braces: bool,
}

/// The innermost lists among `tokens`, in the file's order.
pub fn lists(tokens: &[Token]) -> Vec<WordList> {
    let mut reader =
        ListReader { open: vec![Bracketed::default()], lists: Vec::new(), previous: Mark('\n'), groups: 0 };
    for token in simplified(tokens) {
        reader.take(token);
    }
    while reader.open.len() > 1 {
        reader.close();
    }
    reader.lists
}

/// Works out Python's `[0] * 4 + [31] * 4`, and drops commas and C's casts and attributes.
fn simplified(mut rest: &[Token]) -> Vec<Token> {
    let mut tokens = Vec::new();
    loop {
        // After a name or a bracket, `[0]` is an index.
        let is_index = matches!(tokens.last(), Some(Word(_) | Mark(']' | ')')));
        rest = match rest {
            [] => break,
            [Mark('('), Word(kind), Mark(')'), rest @ ..] if kind == "byte" || kind == "uint8_t" => rest,
            [Word(name), Mark('('), Mark('('), _, Mark(')'), Mark(')'), rest @ ..]
                if name == "__attribute__" =>
            {
                rest
            }
            [Mark('['), row, Mark(']'), Mark('*'), Word(count), rest @ ..] if !is_index => {
                let count = count.parse().ok().filter(|&count| count <= 11).unwrap_or(1);
                open_list(&mut tokens);
                tokens.extend(std::iter::repeat_n(row.clone(), count).chain([Mark(']')]));
                rest
            }
            [Mark('['), rest @ ..] => {
                open_list(&mut tokens);
                rest
            }
            [token, rest @ ..] => {
                tokens.push(token.clone());
                rest
            }
        };
    }
    tokens.retain(|token| *token != Mark(','));
    tokens
}

/// Starts a list, or continues the last one if this is added to it.
fn open_list(tokens: &mut Vec<Token>) {
    if tokens.ends_with(&[Mark(']'), Mark('+')]) {
        tokens.truncate(tokens.len() - 2);
    } else {
        tokens.push(Mark('['));
    }
}

/// What is between a pair of brackets.
#[derive(Default)]
struct Bracketed {
    list: WordList,
    id: usize,
    has_groups: bool,
    has_keys: bool,
    /// The last key was followed by a colon, as in YAML.
    has_keys_with_colons: bool,
    /// It is the `[8]` of a declaration.
    is_size: bool,
    /// It is the brackets of `bytearray(...)`, and stands for the list inside it.
    wraps: bool,
    /// The name for the next list inside it.
    next_name: Option<String>,
    next_length: Option<usize>,
    /// The name that an `=` or `:` would assign to.
    subject: Option<String>,
    /// The `position` of an item of ESPHome's, until its `data` comes.
    position: Option<String>,
    /// The index of that item's `data`, until its `position` comes.
    data: Option<usize>,
}

struct ListReader {
    /// The groups that have not been closed. The first is the file itself.
    open: Vec<Bracketed>,
    lists: Vec<WordList>,
    previous: Token,
    /// How many groups have been started.
    groups: usize,
}

impl ListReader {
    fn take(&mut self, token: Token) {
        let depth = self.open.len();
        let previous = std::mem::replace(&mut self.previous, token.clone());
        let Some(group) = self.open.last_mut() else { return };
        match token {
            Mark(bracket @ ('{' | '[' | '(')) if depth < DEEPEST => self.start(bracket, &previous),
            Mark('}' | ']' | ')') if depth > 1 => self.close(),
            Mark(sign @ ('=' | ':')) => {
                // In C's `[1] = {...}`, the first brackets hold an index.
                let is_index = sign == '=' && previous == Mark(']') && group.subject.is_none();
                if is_index && self.lists.last().is_some_and(|list| list.words.len() == 1) {
                    group.subject = self.lists.pop().and_then(|mut index| index.words.pop());
                }
                group.has_keys = true;
                group.has_keys_with_colons = sign == ':';
                group.next_name = group.subject.clone();
            }
            Mark(';') => (group.next_name, group.next_length, group.subject) = (None, None, None),
            // A list may start on the line after its `=`.
            Mark('\n') if !matches!(previous, Mark('=' | ':' | '\n')) => group.next_name = None,
            Mark('-') => (group.position, group.data) = (None, None),
            // A row that has to be worked out is kept as a word that is no number, and so is refused.
            Mark(sign @ ('*' | '+' | '/' | '|')) => group.list.words.push(sign.to_string()),
            Mark(_) => {}
            Word(word) => {
                if previous == Mark(':') && group.next_name.as_deref() == Some("position") {
                    match group.data.take().and_then(|index| self.lists.get_mut(index)) {
                        Some(data) => data.name = Some(word.clone()),
                        None => group.position = Some(word.clone()),
                    }
                }
                // The name is the last word before the `=`, but for a size and Arduino's PROGMEM.
                let follows_a_size = previous == Mark(']') && group.subject.is_some();
                if !follows_a_size && word != "PROGMEM" {
                    group.subject = Some(excerpt(&word));
                    group.next_length = None;
                }
                group.list.words.push(word);
            }
        }
    }

    fn start(&mut self, bracket: char, previous: &Token) {
        let is_file = self.open.len() == 1;
        let Some(outer) = self.open.last_mut() else { return };
        let word = if let Word(word) = previous { word.as_str() } else { "" };
        let is_wrapper = WRAPPERS.contains(&word);
        let follows_a_bracket = *previous == Mark(']');
        let follows_a_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_') && !is_wrapper;
        let is_size = bracket == '['
            && !outer.list.is_arguments
            && (follows_a_name || follows_a_bracket && outer.next_name.is_none() && outer.subject.is_some());
        let is_arguments = bracket == '(' && follows_a_name;
        let mut list = WordList { is_arguments, is_in_braces: bracket == '{', ..WordList::default() };
        if is_arguments {
            list.name = Some(excerpt(word));
        } else if !is_size {
            // `create_char(1, [...])` goes by its slot.
            let mut last_words =
                outer.list.words.iter().rev().take(if outer.list.is_arguments { 2 } else { 0 });
            let slot = last_words.find(|word| word.parse::<u8>().is_ok()).cloned();
            list.name = slot.or(outer.next_name.take());
            // C++ needs no `=` before a brace.
            if bracket == '{' && list.name.is_none() && follows_a_bracket {
                list.name = outer.subject.take();
            }
            list.declared_length = outer.next_length.take().or(outer.list.declared_length);
            if !is_file && !outer.list.is_arguments && (outer.list.name.is_some() || list.name.is_none()) {
                list.table = Some(GlyphTable { id: outer.id, name: outer.list.name.clone() });
            }
            if list.name.as_deref() == Some("data") && outer.has_keys_with_colons {
                list.name = outer.position.take().or(list.name);
                list.table = Some(GlyphTable::default());
            }
        }
        outer.has_groups = true;
        self.groups += 1;
        let wraps = is_wrapper && bracket == '(';
        self.open.push(Bracketed { list, id: self.groups, is_size, wraps, ..Bracketed::default() });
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
            group.list.name = outer.list.name.take();
            group.list.table = outer.list.table.take();
        }
        outer.data = (group.list.name.as_deref() == Some("data")).then_some(self.lists.len());
        self.lists.push(group.list);
    }
}
