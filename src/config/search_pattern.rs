//! A value's `pattern`: a regular expression that picks the value out of a longer text.

use std::sync::OnceLock;

use anyhow::Result;
use regex_automata::Input;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::util::captures::Captures;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, HirKind, Look};

use super::reader::ConfigValue;

/// The most characters that a pattern may stand for once its counted repeats are written out. Matching takes
/// time in proportion to this and to the text's size.
const SIZE_LIMIT: usize = 2000;

/// A checked regular expression. It is compiled on first use, since most calls never match anything.
#[derive(Clone, Debug)]
pub struct SearchPattern {
    syntax: Hir,
    compiled: OnceLock<Option<Matcher>>,
}

impl PartialEq for SearchPattern {
    fn eq(&self, other: &Self) -> bool {
        self.syntax == other.syntax
    }
}

#[derive(Clone, Debug)]
struct Matcher {
    machine: PikeVM,
    /// The text that every match starts with. Searching for it is far quicker than running the machine.
    start: String,
}

impl SearchPattern {
    /// Reads the key. `^` and `$` match at each line, and `\w` matches the letters of every language.
    pub(super) fn read(value: &ConfigValue) -> Result<Self> {
        let cure = r"write a regular expression in single quotes, with the value in brackets, as in 'temp=(-?[\d.]+)'";
        let syntax = parse(value.text()?)
            .map_err(|fault| value.error(format!("the pattern cannot be used: {fault}"), cure))?;
        Ok(Self { syntax, compiled: OnceLock::new() })
    }

    /// A pattern that only a whole text can match. The error says what is wrong with it.
    pub fn for_whole_text(pattern: &str) -> Result<Self, String> {
        let syntax = Hir::concat(vec![Hir::look(Look::Start), parse(pattern)?, Hir::look(Look::End)]);
        Ok(Self { syntax, compiled: OnceLock::new() })
    }

    /// Whether any of its groups has a name.
    pub(super) fn has_names(&self) -> bool {
        has_a_name(&self.syntax)
    }

    /// The first group that took part in the first match, or else that whole match.
    pub fn find<'a>(&self, text: &'a str) -> Option<&'a str> {
        let groups = self.first_match(text)?;
        text.get(groups.iter().skip(1).flatten().next().or(groups.get_group(0))?.range())
    }

    /// The name of each named group, with its text if it took part in the first match.
    pub fn find_named<'a>(&self, text: &'a str) -> Option<Vec<(String, Option<&'a str>)>> {
        let groups = self.first_match(text)?;
        let names = groups.group_info().pattern_names(groups.pattern()?).flatten();
        let part = |name| text.get(groups.get_group_by_name(name)?.range());
        Some(names.map(|name| (name.to_owned(), part(name))).collect())
    }

    fn first_match(&self, text: &str) -> Option<Captures> {
        let Matcher { machine, start } = self.compiled.get_or_init(|| self.compile()).as_ref()?;
        let from_first_start = Input::new(text).range(text.find(start.as_str())?..);
        let mut groups = machine.create_captures();
        machine.captures(&mut machine.create_cache(), from_first_start, &mut groups);
        groups.is_match().then_some(groups)
    }

    fn compile(&self) -> Option<Matcher> {
        let machine =
            PikeVM::new_from_nfa(thompson::Compiler::new().build_from_hir(&self.syntax).ok()?).ok()?;
        let starts = Extractor::new().extract(&self.syntax);
        let start = starts.longest_common_prefix().and_then(|bytes| bytes.utf8_chunks().next());
        let start = start.map_or("", |whole_characters| whole_characters.valid()).to_owned();
        Some(Matcher { machine, start })
    }
}

fn parse(pattern: &str) -> Result<Hir, String> {
    if pattern.len() > SIZE_LIMIT {
        return Err("it is too long".to_owned());
    }
    let parsed = ParserBuilder::new().nest_limit(50).multi_line(true).build().parse(pattern);
    let syntax = parsed.map_err(|fault| match fault {
        regex_syntax::Error::Parse(fault) => fault.kind().to_string(),
        regex_syntax::Error::Translate(fault) => fault.kind().to_string(),
        other => other.to_string(),
    })?;
    if size(&syntax) > SIZE_LIMIT { Err("it is too large".to_owned()) } else { Ok(syntax) }
}

fn has_a_name(syntax: &Hir) -> bool {
    matches!(syntax.kind(), HirKind::Capture(group) if group.name.is_some())
        || syntax.kind().subs().iter().any(has_a_name)
}

fn size(syntax: &Hir) -> usize {
    match syntax.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(repeat) => {
            size(&repeat.sub).saturating_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize)
        }
        kind => kind.subs().iter().map(size).fold(1, usize::saturating_add),
    }
}
