//! Standard input, within a limit.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use crate::content::text::{self, INPUT_LIMIT, decode::decode_output};
use crate::error;
use crate::runtime::Context;

/// How long to keep reading once no more can be shown, so that a writer that ends gets no SIGPIPE.
const GRACE: Duration = Duration::from_millis(500);

/// Waits for up to `timeout`, or for ever. `None` is a time-out, and 0 the end of the input.
pub fn read_some(buffer: &mut [u8], timeout: Option<Duration>) -> Result<Option<usize>> {
    let stdin = rustix::stdio::stdin();
    let timeout = timeout.map(Timespec::try_from).transpose()?;
    loop {
        let ready = poll(&mut [PollFd::new(&stdin, PollFlags::IN)], timeout.as_ref());
        match ready.and_then(|ready| (ready > 0).then(|| rustix::io::read(stdin, &mut *buffer)).transpose()) {
            Err(Errno::INTR | Errno::AGAIN) => {}
            read => {
                return read.map_err(|reason| {
                    error::usage(
                        format!("cannot read standard input: {reason}"),
                        "pipe text in, or give it as arguments",
                    )
                });
            }
        }
    }
}

/// Gives `take` each chunk of standard input as it comes, until the input ends.
pub fn read_chunks(mut take: impl FnMut(&[u8])) -> Result<()> {
    let mut chunk = vec![0; 16 * 1024];
    while let Some(length @ 1..) = read_some(&mut chunk, None)? {
        take(&chunk[..length]);
    }
    Ok(())
}

/// Says so if standard input is a keyboard. Someone who forgot the text would otherwise see lcdctl hang.
pub fn announce_keyboard() {
    if std::io::stdin().is_terminal() {
        tracing::info!("reading the keyboard, as no text was given; end with Ctrl-D");
    }
}

/// Reads all of standard input. If it stays open after more than `useful_lines` lines, returns what has
/// come.
pub fn read_all(context: &Context, useful_lines: usize) -> Result<Vec<u8>> {
    if context.is_piped() {
        let cause = "the command has no text, and a line of `pipe` cannot read it from standard input";
        return Err(error::usage(cause, r#"give it as an argument, as in ["print", "--", "Hello"]"#));
    }
    announce_keyboard();
    let mut bytes = Vec::new();
    let mut chunk = vec![0; 16 * 1024];
    let mut lines = 0;
    let mut deadline = None::<Instant>;
    loop {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let Some(length @ 1..) = read_some(&mut chunk, left)? else { break };
        bytes.extend_from_slice(&chunk[..length]);
        if bytes.len() > INPUT_LIMIT {
            return Err(error::usage(
                "standard input is longer than 1 MiB",
                "pipe it through `head`, or show a stream with `lcdctl follow`",
            ));
        }
        lines += chunk[..length].iter().filter(|&&byte| byte == b'\n').count();
        if left == Some(Duration::ZERO) {
            break;
        } else if lines > useful_lines {
            deadline.get_or_insert(Instant::now() + GRACE);
        }
    }
    Ok(bytes)
}

/// The arguments with a space between each two, or else standard input.
pub fn arguments_or_stdin(context: &Context, arguments: &[String], useful_lines: usize) -> Result<String> {
    if arguments.is_empty() {
        Ok(decode_output(&read_all(context, useful_lines)?))
    } else {
        Ok(arguments.join(" "))
    }
}

/// The clean first line of the arguments, or else of standard input. If more text follows, it warns with `cure`.
pub fn first_line(context: &Context, arguments: &[String], cure: &str) -> Result<String> {
    let whole = arguments_or_stdin(context, arguments, 1)?;
    let mut lines = text::lines(&whole).map(text::clean);
    let first = lines.next().unwrap_or_default();
    if lines.any(|line| !line.trim().is_empty()) {
        tracing::warn!("only the first line is shown\nhelp: {cure}");
    }
    Ok(first)
}
