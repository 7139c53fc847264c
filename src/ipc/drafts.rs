//! Changes to a folder's files that are written now, and take effect later or never.

use std::io::{ErrorKind, Write};

use anyhow::Result;

use super::Folder;
use super::folder::draft_of;

/// Whether a file also goes into the copy of root's folder, which any user can read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Readers {
    Anyone,
    UsersOfTheDevice,
}

enum Change {
    Write(Vec<u8>, Readers),
    Remove,
}

/// The changes of one update. If they are dropped without [`Self::commit`], every file stays as it was, and the
/// drafts stay beside them.
pub struct Drafts<'a> {
    folder: &'a Folder,
    changes: Vec<(String, Change)>,
    /// A draft was there already, so an earlier update has failed or was killed.
    pub has_met_a_draft: bool,
}

impl<'a> Drafts<'a> {
    pub fn new(folder: &'a Folder) -> Self {
        Self { folder, changes: Vec::new(), has_met_a_draft: false }
    }

    /// Writes the draft of the file `name`, in the place of any that it has.
    pub fn write(&mut self, name: String, bytes: Vec<u8>, readers: Readers) -> Result<()> {
        let draft = draft_of(&name);
        match self.folder.create_new(&draft).and_then(|mut file| file.write_all(&bytes)) {
            // It is replaced in one step, so that not even a kill can take away the sign of an unfinished update.
            Err(reason) if reason.kind() == ErrorKind::AlreadyExists => {
                self.has_met_a_draft = true;
                self.folder.write_uncopied(&draft, &bytes)?;
            }
            written => written.map_err(|reason| self.folder.cannot_write(reason))?,
        }
        self.note(name, Change::Write(bytes, readers));
        Ok(())
    }

    /// Has the commit remove the file `name`.
    pub fn remove(&mut self, name: String) {
        self.note(name, Change::Remove);
    }

    fn note(&mut self, name: String, change: Change) {
        self.changes.retain(|(earlier, _)| *earlier != name);
        self.changes.push((name, change));
    }

    /// Makes the changes, in the order in which they were drafted.
    pub fn commit(self) -> Result<()> {
        let folder = self.folder;
        for (name, change) in self.changes {
            match change {
                Change::Remove => folder.remove(&name),
                Change::Write(bytes, readers) => {
                    folder.rename(&draft_of(&name), &name).map_err(|reason| folder.cannot_write(reason))?;
                    if readers == Readers::Anyone {
                        folder.write_to_the_copy(&name, &bytes);
                    }
                }
            }
        }
        Ok(())
    }
}
