//! The threads that read files and parse long output, so that the supervisor never waits for either.

use std::sync::mpsc::{self, Receiver};
use std::time::SystemTime;

use super::pool::Pool;
use super::read::{BlockingRead, FetchedBytes};
use crate::os::Waker;
use crate::status::data::Missing;
use crate::status::data::document::Document;
use crate::status::sources::SourceId;
use crate::status::sources::source::Source;

/// The output of one fetch, parsed as its source specifies.
pub struct ParsedOutput {
    pub result: Result<Document, Missing>,
    /// The modification time, if the source is an ordinary file.
    pub modified: Option<SystemTime>,
    pub is_empty: bool,
}

impl ParsedOutput {
    pub fn of(contents: &FetchedBytes, source: &Source) -> Self {
        let FetchedBytes { bytes, modified } = contents;
        Self { result: source.interpret(bytes), modified: *modified, is_empty: bytes.is_empty() }
    }
}

pub enum WorkerResult {
    Read(Result<FetchedBytes, Missing>),
    Parse(ParsedOutput),
}

pub struct Workers {
    pub readers: Pool<(SourceId, BlockingRead)>,
    /// This pool never gets a second thread. The heap of each thread that parses grows to hold the largest documents,
    /// and a small machine has room for only one such heap.
    pub parser: Pool<(SourceId, Source, FetchedBytes)>,
    pub finished: Receiver<(SourceId, WorkerResult)>,
}

impl Workers {
    /// Each pool wakes `on_idle` when its queue runs empty.
    pub fn new(on_idle: &Waker) -> Self {
        let (reads, finished) = mpsc::channel();
        let parses = reads.clone();
        // Sending fails only once the supervisor has gone.
        let read =
            move |(id, read): (SourceId, BlockingRead)| _ = reads.send((id, WorkerResult::Read(read.run())));
        let parse = move |(id, source, contents): (SourceId, Source, FetchedBytes)| {
            _ = parses.send((id, WorkerResult::Parse(ParsedOutput::of(&contents, &source))));
        };
        let (readers, parser) = (Pool::new(read, on_idle.clone()), Pool::new(parse, on_idle.clone()));
        Self { readers, parser, finished }
    }
}
