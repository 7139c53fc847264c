//! Errors that carry their cure and their exit status.

use std::fmt;

/// Why a call failed. The values are the exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Device = 1,
    Usage = 2,
    Locked = 3,
}

#[derive(Debug)]
struct Problem {
    kind: Kind,
    cause: String,
    cure: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Problem {}

pub fn problem(kind: Kind, cause: impl Into<String>, cure: impl Into<String>) -> anyhow::Error {
    anyhow::Error::new(Problem { kind, cause: cause.into(), cure: cure.into() })
}

/// Bad arguments, input or configuration.
pub fn usage(cause: impl Into<String>, cure: impl Into<String>) -> anyhow::Error {
    problem(Kind::Usage, cause, cure)
}

/// The device, or the system around it, failed.
pub fn device(cause: impl Into<String>, cure: impl Into<String>) -> anyhow::Error {
    problem(Kind::Device, cause, cure)
}

pub fn kind(error: &anyhow::Error) -> Kind {
    error.downcast_ref::<Problem>().map_or(Kind::Device, |problem| problem.kind)
}

pub fn cure(error: &anyhow::Error) -> Option<&str> {
    error.downcast_ref::<Problem>().map(|problem| problem.cure.as_str())
}

/// The cause, and the cure on a line of its own.
pub fn describe(error: &anyhow::Error) -> String {
    match cure(error) {
        Some(cure) => format!("{error:#}\nhelp: {cure}"),
        None => format!("{error:#}"),
    }
}

/// Makes a message that quotes the user's text safe to send to a terminal.
pub fn printable(message: &str) -> String {
    message.replace('\t', " ").replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// The cure for a word that is not among `known`: the nearest one, or else all of them.
pub fn suggest(word: &str, known: &[&str]) -> String {
    let word: String = word.chars().take(40).flat_map(char::to_lowercase).collect();
    let nearest = known
        .iter()
        .map(|candidate| (strsim::jaro_winkler(&word, candidate), candidate))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((likeness, candidate)) if likeness > 0.75 => format!("did you mean `{candidate}`?"),
        _ => format!("use one of: {}", known.join(", ")),
    }
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
