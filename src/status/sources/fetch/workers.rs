//! The threads that read files and parse long output, so that the supervisor never waits for either.

use std::sync::mpsc::{self, Receiver};
use std::time::SystemTime;

use super::pool::Pool;
use super::read::{BlockingRead, Contents};
use crate::os::Waker;
use crate::status::data::Missing;
use crate::status::data::document::Document;
use crate::status::sources::SourceId;
use crate::status::sources::source::Source;

/// The output of one fetch, as its source takes it.
pub struct Parsed {
    pub result: Result<Document, Missing>,
    /// When it was written, if it is an ordinary file.
    pub modified: Option<SystemTime>,
    pub is_empty: bool,
}

impl Parsed {
    pub fn of(contents: &Contents, source: &Source) -> Self {
        let Contents { bytes, modified } = contents;
        Self { result: source.interpret(bytes), modified: *modified, is_empty: bytes.is_empty() }
    }
}

/// What a worker has finished.
pub enum Finished {
    Read(Result<Contents, Missing>),
    Parse(Parsed),
}

pub struct Workers {
    pub readers: Pool<(SourceId, BlockingRead)>,
    /// It is never given a second thread. The heap of each thread that parses grows to hold the largest documents,
    /// and a small machine has the room for only one such heap.
    pub parser: Pool<(SourceId, Source, Contents)>,
    pub finished: Receiver<(SourceId, Finished)>,
}

impl Workers {
    /// Workers that wake `on_idle` when they have nothing left to do.
    pub fn new(on_idle: &Waker) -> Self {
        let (reads, finished) = mpsc::channel();
        let parses = reads.clone();
        // Sending fails only once the supervisor has gone.
        let read =
            move |(id, read): (SourceId, BlockingRead)| _ = reads.send((id, Finished::Read(read.run())));
        let parse = move |(id, source, contents): (SourceId, Source, Contents)| {
            _ = parses.send((id, Finished::Parse(Parsed::of(&contents, &source))));
        };
        let (readers, parser) = (Pool::new(read, on_idle.clone()), Pool::new(parse, on_idle.clone()));
        Self { readers, parser, finished }
    }
}
