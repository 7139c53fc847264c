//! A file as words and marks, with its comments left out and its strings kept apart from its code.

use super::literals;
use super::rows::is_art;
use crate::hd44780::GLYPH_WIDTH;

/// The characters that end a word, besides white space.
const MARKS: &str = ",;/|\"'{}[]()=:*+\u{feff}";

/// The rules by which a file is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// C, C++ and Arduino's sketches.
    C,
    Python,
    Yaml,
    /// Bare numbers or art, which may have either kind of comment.
    Plain,
}

impl Language {
    /// The language of a file with this extension. Without a known one, the text decides.
    pub fn of(extension: &str, source: &str) -> Self {
        let has_line = |test: fn(&str) -> bool| source.lines().map(str::trim).any(test);
        match extension {
            "c" | "h" | "cc" | "cpp" | "hpp" | "ino" | "pde" => Self::C,
            "py" => Self::Python,
            "yaml" | "yml" => Self::Yaml,
            _ if has_line(|line| {
                ["import ", "from ", "def "].iter().any(|start| line.starts_with(start))
            }) =>
            {
                Self::Python
            }
            _ if has_line(|line| line.starts_with("user_characters:") || line.starts_with("data:")) => {
                Self::Yaml
            }
            _ if has_line(|line| line.starts_with("#include") || line.contains("};")) => Self::C,
            _ if has_line(|line| line.starts_with("- ")) && !source.contains('=') => Self::Yaml,
            _ if source.contains(['[', '(']) && !source.contains('{') => Self::Python,
            _ => Self::Plain,
        }
    }
}

/// A piece of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// A name, a number, a row of art, or all that is inside a string.
    Word(String),
    /// A bracket, another sign, or a line's end.
    Mark(char),
}

/// Splits `source`. A string of byte escapes and a block list of YAML's come out as lists in brackets.
pub fn split(source: &str, language: Language) -> Vec<Token> {
    let mut splitter = Splitter { rest: source, language, tokens: Vec::new() };
    if language == Language::Yaml {
        splitter.yaml();
    } else {
        splitter.code();
    }
    splitter.tokens
}

struct Splitter<'a> {
    rest: &'a str,
    language: Language,
    tokens: Vec<Token>,
}

impl<'a> Splitter<'a> {
    fn code(&mut self) {
        // Where commas separate the rows, `/` and `|` are operators. Otherwise they may stand between rows.
        let is_a_program = matches!(self.language, Language::C | Language::Python) && self.rest.contains(',');
        while let Some(first) = self.rest.chars().next() {
            let word = self.next_word();
            if let Some(length) = self.length_skipped_in_c(word) {
                self.advance(length);
            } else if self.starts_line_comment(word) {
                self.advance(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if self.rest.starts_with("/*") && self.language != Language::Yaml {
                self.rest = self.rest[2..].split_once("*/").map_or("", |(_, after)| after);
            } else if matches!(first, '"' | '\'') && self.language != Language::Plain {
                self.string();
            } else if word.is_empty() {
                self.advance(first.len_utf8());
                if "{}[]()=:;*+,\n".contains(first) || is_a_program && "/|".contains(first) {
                    self.tokens.push(Token::Mark(first));
                }
            } else {
                self.advance(word.len());
                self.tokens.push(Token::Word(word.replace('\'', "")));
            }
        }
    }

    /// The length of what starts here, if only C's own rules show that it is no code.
    fn length_skipped_in_c(&self, word: &str) -> Option<usize> {
        if self.language != Language::C {
            return None;
        }
        match word {
            "#if" | "#" => literals::disabled_length(self.rest),
            "" if self.rest.starts_with("//") => Some(literals::joined_line_length(self.rest)),
            _ => literals::raw_string_length(self.rest),
        }
    }

    fn advance(&mut self, length: usize) {
        self.rest = &self.rest[length..];
    }

    /// The word that starts here, which is empty at a mark.
    fn next_word(&self) -> &'a str {
        let until = |marks: &dyn Fn(char) -> bool| {
            self.rest.split(|c: char| c.is_whitespace() || marks(c)).next().unwrap_or_default()
        };
        // A star is a lit dot in art, and C++ groups a number's digits with apostrophes.
        let with_stars =
            self.rest.chars().take_while(|&c| is_art(c.encode_utf8(&mut [0; 4]))).take(GLYPH_WIDTH).count();
        if with_stars == GLYPH_WIDTH || self.language == Language::Plain {
            until(&|c| c != '*' && MARKS.contains(c))
        } else if self.language == Language::C && self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            until(&|c| c != '\'' && MARKS.contains(c))
        } else if self.rest.starts_with('#') || self.language == Language::Yaml {
            until(&|c| MARKS.contains(c))
        } else {
            until(&|c| MARKS.contains(c) || c == '#' && self.language == Language::Python)
        }
    }

    /// Whether a comment runs from here to the line's end. C's `//` is left to [`Self::length_skipped_in_c`].
    fn starts_line_comment(&self, word: &str) -> bool {
        if self.rest.starts_with("//") {
            // After an operand, this is Python's division. In YAML it is a part of some address.
            let follows_an_operand =
                matches!(self.tokens.last(), Some(Token::Word(_) | Token::Mark(')' | ']')));
            return self.language == Language::Plain
                || self.language == Language::Python && !follows_an_operand;
        }
        if !word.starts_with('#') {
            return false;
        }
        // A `#` is also a lit dot. In plain text, a word of a row's length is taken for one even if it is
        // misspelt, so that the error can name it.
        if self.language == Language::Plain {
            let is_misspelt_row = word.len() == GLYPH_WIDTH && !word[1..].chars().all(char::is_alphabetic);
            return word == "#" || !is_art(word) && !is_misspelt_row;
        }
        // A program can hold bare art only in a list, and not as a remark after a row in another form.
        let is_separator = |token: &&Token| matches!(token, Token::Mark(',' | '\n'));
        let follows_art = match self.tokens.iter().rev().take(GLYPH_WIDTH).find(|token| !is_separator(token))
        {
            Some(Token::Word(previous)) => previous.len() >= GLYPH_WIDTH && is_art(previous),
            previous => matches!(previous, Some(Token::Mark('[' | '{' | '('))),
        };
        let next = self.rest[word.len()..].trim_start_matches(' ').chars().next().unwrap_or('\n');
        !(follows_art && word.len() == GLYPH_WIDTH && is_art(word) && !next.is_alphabetic())
    }

    /// Takes the string that starts here. One in single or double quotes ends with its line at the latest.
    fn string(&mut self) {
        let is_triple = self.language == Language::Python
            && (self.rest.starts_with("\"\"\"") || self.rest.starts_with("'''"));
        let (quote, body) = self.rest.split_at(if is_triple { 3 } else { 1 });
        let mut is_escaped = false;
        let end = body.char_indices().find(|&(index, c)| {
            let is_end = !is_escaped && (body[index..].starts_with(quote) || c == '\n' && !is_triple);
            is_escaped = !is_escaped && c == '\\';
            is_end
        });
        let (text, after) = body.split_at(end.map_or(body.len(), |(index, _)| index));
        self.rest = after.strip_prefix(quote).unwrap_or(after);
        let is_a_character = self.language == Language::C && quote == "'" && text.len() < GLYPH_WIDTH;
        let row = |byte: &u8| Token::Word(format!("{byte:#04x}"));
        match literals::escaped_bytes(text).as_deref() {
            Some([byte]) if is_a_character => self.tokens.push(row(byte)),
            // Only a numbered escape tells a list of bytes from some line breaks.
            Some(bytes @ [_, _, _, ..]) if text.contains(|c: char| c.is_ascii_digit()) => {
                self.tokens.push(Token::Mark('['));
                self.tokens.extend(bytes.iter().map(row));
                self.tokens.push(Token::Mark(']'));
            }
            // It keeps its quotes, since `'1'` is not the number 1.
            _ if is_a_character => self.tokens.push(Token::Word(format!("'{text}'"))),
            _ => self.tokens.push(Token::Word(text.to_owned())),
        }
    }

    /// Takes YAML line by line, since its lists and its texts can be marked by indentation alone.
    fn yaml(&mut self) {
        let indentation = |line: &str| line.len() - line.trim_start().len();
        let mut lines = self.rest.lines().filter(|line| !line.trim().is_empty()).peekable();
        let mut is_in_list = false;
        while let Some(line) = lines.next() {
            let item = line.trim_start().strip_prefix("- ");
            let mut tokens = match item {
                Some(art) if art.len() == GLYPH_WIDTH && is_art(art) => vec![Token::Word(art.to_owned())],
                _ => Self::yaml_line(item.unwrap_or(line)),
            };
            if tokens.is_empty() {
                continue;
            }
            let is_a_row = item.is_some() && matches!(tokens[..], [Token::Word(_)]);
            match (is_in_list, is_a_row) {
                (false, true) => self.tokens.push(Token::Mark('[')),
                (true, false) => self.tokens.extend([Token::Mark(']'), Token::Mark('\n')]),
                _ => {}
            }
            is_in_list = is_a_row;
            if item.is_some() && !is_a_row {
                self.tokens.push(Token::Mark('-'));
            }
            tokens.push(Token::Mark('\n'));
            self.tokens.append(&mut tokens);
            // ESPHome's texts of several lines are C++.
            if line.trim_end().trim_end_matches(['-', '+']).ends_with(['|', '>']) {
                let text: Vec<&str> =
                    std::iter::from_fn(|| lines.next_if(|inner| indentation(inner) > indentation(line)))
                        .collect();
                self.tokens.extend(split(&(text.join("\n") + "\n"), Language::C));
            }
        }
    }

    fn yaml_line(line: &'a str) -> Vec<Token> {
        let mut splitter = Self { rest: line, language: Language::Yaml, tokens: Vec::new() };
        splitter.code();
        splitter.tokens
    }
}
