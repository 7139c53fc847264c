//! The values of status pages as data: readings, and the documents that they come in. No I/O.

mod answer;
mod budget;
mod collections;
pub mod document;
mod missing;
mod number;
pub mod numerals;
mod path;
mod reading;
mod span;
mod value_id;

pub use answer::{Answer, Pending};
pub use budget::{DocumentBudget, DocumentSize};
pub use collections::{Gaps, List, Table};
pub use missing::Missing;
pub use number::{Number, Style};
pub use path::{KeyPath, PathStep};
pub use reading::{Reading, TextKind};
pub use span::Span;
pub use value_id::{PerValue, ValueId};
