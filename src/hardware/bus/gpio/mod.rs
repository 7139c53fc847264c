//! GPIO lines. Both of the kernel's interfaces, and the simulator, implement [`Chip`].

mod chip_set;
pub mod conflict;
pub mod device_tree;
mod find;
pub mod header;
mod numbering;
pub mod owner;
mod strobes;
mod uapi_v1;
mod uapi_v2;
mod wiring;

use std::io;
use std::os::fd::BorrowedFd;
use std::time::Duration;

pub use chip_set::ChipSet;
pub use find::SystemChips;
pub use numbering::{Numbering, NumberingDoubt};
pub use strobes::claim;
pub use wiring::{CONSUMER, GpioWiring, HOLDER};

/// What a GPIO chip says about itself.
#[derive(Clone, Debug)]
pub struct ChipInfo {
    pub path: std::path::PathBuf,
    pub label: String,
    pub lines: u32,
    /// The kernel interface in use, for people to read.
    pub interface: &'static str,
    /// A claimed line can be kept, and driven from another thread, between transactions.
    pub has_lasting_claims: bool,
}

/// What a chip says about one line.
#[derive(Clone, Debug, Default)]
pub struct LineInfo {
    pub name: String,
    /// Who has the line; empty for a kernel driver that gave no name.
    pub holder: Option<String>,
    pub is_output: bool,
}

/// The direction in which lines are claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The line is claimed without a change, in order to look at it.
    AsIs,
    Input,
    /// The lines are driven, at first to these levels. Bit 0 is the request's first line.
    Output(u32),
    /// A line is driven only while its level is 0, and is otherwise released. At first all are released.
    OpenDrain,
}

/// A line's bias.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    Up,
    Down,
}

/// A claim of some lines.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The lines. The kernel claims and frees them in this order.
    pub offsets: &'a [u32],
    pub mode: Mode,
    pub pull: Option<Pull>,
    pub consumer: &'a str,
}

/// A machine's GPIO chips.
pub trait ChipSource {
    /// Opens the chip that `wanted` names by path, name or label, or without it a Raspberry Pi's header.
    fn open(&self, wanted: Option<&str>) -> anyhow::Result<Box<dyn Chip>>;

    /// Opens every chip, or says why it cannot.
    fn open_all(&self) -> Vec<anyhow::Result<Box<dyn Chip>>>;
}

pub trait Chip {
    fn info(&self) -> &ChipInfo;
    fn line(&self, offset: u32) -> io::Result<LineInfo>;
    /// Claims lines, until the result is dropped.
    fn request(&self, request: Request) -> io::Result<Box<dyn Lines>>;

    /// Claims the lines as inputs with this `pull`, and reports their edges.
    fn watch(&self, offsets: &[u32], pull: Pull, consumer: &str) -> io::Result<Box<dyn Edges>>;

    fn offset_of(&self, name: &str) -> Option<u32> {
        let info = self.info();
        // Kernels disagree on a Pi's line names: mainline calls GPIO7 `SPI_CE1_N`.
        let numbered =
            header::number_in(name).filter(|&gpio| header::is_pi(&info.label) && gpio < info.lines);
        // A BeagleBone's have a remark after them, as in `P8_11 [gpmc_ad13]`.
        let is_it = |line: LineInfo| {
            line.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(" ["))
        };
        numbered.or_else(|| (0..info.lines).find(|&offset| self.line(offset).is_ok_and(is_it)))
    }
}

/// Claimed lines, freed on drop. Bit 0 of the levels is the request's first line.
pub trait Lines: Send {
    fn set(&mut self, levels: u32) -> io::Result<()>;
    fn get(&mut self) -> io::Result<u32>;
}

/// A change of level on a watched line.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// Which of the watched lines.
    pub index: usize,
    pub is_low: bool,
    /// When it happened, by the kernel's clock, which is the monotonic one from Linux 5.7.
    pub at: Duration,
}

/// Watched lines, freed on drop.
pub trait Edges {
    /// The files to wait on. One of them is readable when there are edges.
    fn files(&self) -> Vec<BorrowedFd<'_>>;
    /// Returns the edges that have come, each line's oldest first. It does not wait.
    fn take(&mut self) -> io::Result<Vec<Edge>>;
    /// Reads the lines' levels. Bit 0 is the first line's.
    fn levels(&mut self) -> io::Result<u32>;
}

/// Packs levels into bits, the first one lowest.
pub fn pack(levels: impl IntoIterator<Item = bool>) -> u32 {
    levels.into_iter().enumerate().map(|(n, high)| u32::from(high) << n).sum()
}
