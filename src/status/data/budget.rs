//! The limit on all documents together. Each document has its own limits, but a configuration may have many.

use super::Missing;
use super::document::Document;

const MOST_ITEMS: usize = 1_200_000;
const MOST_BYTES: usize = 32 << 20;
/// A reading up to this weight is always accepted, so that long documents cannot crowd out a sensor and its alarm.
const ALWAYS_ALLOWED: usize = 16 << 10;

/// How much of the budget one document takes.
#[derive(Clone, Copy, Default)]
pub struct DocumentSize {
    items: usize,
    bytes: usize,
}

/// The total size of the documents that are held.
#[derive(Default)]
pub struct DocumentBudget(DocumentSize);

impl DocumentBudget {
    /// Charges for `document` instead of the one of size `held`, and updates `held`. Fails if that exceeds the limit.
    pub fn replace(&mut self, held: &mut DocumentSize, document: &Document) -> Result<(), Missing> {
        let size = DocumentSize { items: document.item_count, bytes: document.whole.weight() };
        let items = self.0.items - held.items + size.items;
        let bytes = self.0.bytes - held.bytes + size.bytes;
        if size.bytes > ALWAYS_ALLOWED && (items > MOST_ITEMS || bytes > MOST_BYTES) {
            return Err(Missing::because(format!(
                "with the other documents, it is past the limit of {MOST_ITEMS} items or {} MiB\n\
                 help: let the command print only the parts that the pages use",
                MOST_BYTES >> 20
            )));
        }
        self.0 = DocumentSize { items, bytes };
        *held = size;
        Ok(())
    }

    /// Refunds the document of size `held`, and sets `held` to zero.
    pub fn release(&mut self, held: &mut DocumentSize) {
        let DocumentSize { items, bytes } = std::mem::take(held);
        self.0 = DocumentSize { items: self.0.items - items, bytes: self.0.bytes - bytes };
    }
}
