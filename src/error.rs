//! Errors that carry their cure and their exit status.

use std::path::Path;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

/// The kind of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Device,
    /// A file could not be read or written, as when its file system is full. That often passes.
    Storage,
    Usage,
    Locked,
    /// Nothing was chosen, or no button was pressed in time. It is an answer, and gets no message.
    NoChoice,
}

impl Kind {
    pub fn exit_status(self) -> u8 {
        match self {
            Self::Device | Self::Storage => 1,
            Self::Usage => 2,
            Self::Locked => 3,
            Self::NoChoice => 4,
        }
    }
}

/// An error with its cure and its exit status. A helper can send one to its parent.
#[derive(Debug, Serialize, Deserialize)]
pub struct Problem {
    kind: Kind,
    cause: String,
    cure: String,
}

impl Problem {
    /// Any error as a problem. One that has no cure of its own is sent to the doctor.
    pub fn of(error: &anyhow::Error) -> Self {
        let cure = cure(error).unwrap_or("run `lcdctl doctor`").to_owned();
        Self { kind: kind(error), cause: format!("{error:#}"), cure }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Problem {}

/// An error of this kind, with what went wrong and what to do about it.
pub fn problem(kind: Kind, cause: impl Into<String>, cure: impl Into<String>) -> anyhow::Error {
    anyhow::Error::new(Problem { kind, cause: cause.into(), cure: cure.into() })
}

/// An error for bad arguments, input or configuration.
pub fn usage(cause: impl Into<String>, cure: impl Into<String>) -> anyhow::Error {
    problem(Kind::Usage, cause, cure)
}

/// An error for a failure of the device, or of the system around it.
pub fn device(cause: impl Into<String>, cure: impl Into<String>) -> anyhow::Error {
    problem(Kind::Device, cause, cure)
}

/// An error for a file operation that has failed, such as `cannot read PATH`.
pub fn storage(action: &str, path: &Path, reason: &io::Error) -> anyhow::Error {
    let folder = path.parent().unwrap_or(path).display();
    let cure = match reason.kind() {
        io::ErrorKind::StorageFull => format!("make room there; `df {folder}` names the file system"),
        io::ErrorKind::IsADirectory => "a folder has that name: remove it".to_owned(),
        io::ErrorKind::PermissionDenied => "check its owner and mode; `lcdctl doctor` says more".to_owned(),
        _ => "try again; if it goes on, `sudo dmesg` may say why".to_owned(),
    };
    problem(Kind::Storage, format!("cannot {action} {}: {reason}", path.display()), cure)
}

/// Does as [`storage`] for a file that the user has named. If the name is at fault, that is a mistake with this `cure`.
pub fn named_file(action: &str, path: &Path, reason: &io::Error, cure: impl Into<String>) -> anyhow::Error {
    use rustix::io::Errno;
    match Errno::from_io_error(reason) {
        Some(Errno::IO | Errno::NFILE | Errno::MFILE | Errno::NOMEM | Errno::NOSPC | Errno::DQUOT) => {
            storage(action, path, reason)
        }
        _ => usage(format!("cannot {action} {}: {reason}", path.display()), cure),
    }
}

/// The error that ends a call with status 4 and no message.
pub fn no_choice() -> anyhow::Error {
    problem(Kind::NoChoice, "nothing was chosen", "")
}

/// The error's kind. One that lcdctl did not make itself counts as a failure of the device.
pub fn kind(error: &anyhow::Error) -> Kind {
    error.downcast_ref::<Problem>().map_or(Kind::Device, |problem| problem.kind)
}

pub fn cure(error: &anyhow::Error) -> Option<&str> {
    error.downcast_ref::<Problem>().map(|problem| problem.cure.as_str())
}

/// The error's message: its cause, and its cure on a line of its own.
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

/// Words that people use, and the words of lcdctl's that they usually mean. Model-labelled.
const USUAL_MEANINGS: &str = "\
    cols:columns col:columns width:columns chars:columns characters:columns size:columns lines:rows height:rows \
    line:row y:row x:col pos:position goto:position move:position centre:align center:align right:align left:align \
    justify:align colour:color charset:rom charmap:rom addr:address i2c_addr:address i2c_address:address port:bus \
    en:e enable:e pin_e:e pin_rs:rs pin_rw:rw pins:data pins_data:data d4:data d5:data d6:data d7:data db4:data \
    bl:backlight led:backlight light:backlight brightness:backlight dim:backlight expander:backpack i2c_expander:backpack \
    lcd:display screen:display pins:gpio pages:page value:values cmd:command exec:command path:file regex:pattern \
    interval:every period:every factor:scale multiply:scale duration:for timeout:for time:for seconds:for speed:step \
    delay:step write:print echo:print text:print say:print message:print reset:refresh info:doctor \
    test:doctor check:doctor list:show get:show scroll:marquee tail:follow progress:bar glyph:define-char \
    mem:memory ram:memory temperature:temp host:hostname address:ip clock:time precision:decimals round:decimals \
    command:run cmd:run exec:run action:run name:label text:label title:label key:button question:confirm items:item \
    ok:select enter:select back:left centre:center f:fahrenheit column:col colum:col json:format";

/// The word among `known` that people usually mean by `word`.
fn usual_meaning<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let pairs = USUAL_MEANINGS.split(' ').filter_map(|pair| pair.split_once(':'));
    let mut meanings = pairs.filter(|(used, _)| used.eq_ignore_ascii_case(word)).map(|(_, meant)| meant);
    meanings.find_map(|meant| known.iter().copied().find(|known| known.split('=').next() == Some(meant)))
}

/// The word among `known` that `word` usually means, or is a typing mistake for.
pub fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.chars().take(40).flat_map(char::to_lowercase).collect();
    let stem = |word: &str| word.split('=').next().unwrap_or_default().to_owned();
    let slips = known
        .iter()
        .map(|&candidate| (strsim::damerau_levenshtein(&stem(&word), &stem(candidate)), candidate));
    let slip = slips.min_by_key(|&(edits, _)| edits).filter(|&(edits, _)| edits <= (word.len() + 1) / 4);
    let longer = || known.iter().copied().find(|candidate| word.len() >= 3 && candidate.starts_with(&word));
    usual_meaning(&stem(&word), known).or(slip.map(|(_, candidate)| candidate)).or_else(longer)
}

/// The cure for a word that is not among `known`: the nearest one, or else a list of them.
pub fn suggest(word: &str, known: &[&str]) -> String {
    const LISTED: usize = 60;
    match nearest(word, known) {
        Some(candidate) => format!("did you mean `{candidate}`?"),
        None if known.len() > LISTED => format!("use one of: {} and more", known[..LISTED].join(", ")),
        None => format!("use one of: {}", known.join(", ")),
    }
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
