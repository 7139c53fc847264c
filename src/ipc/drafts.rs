//! New contents for a folder's files, which are written now and take effect later or never.

use std::io::{ErrorKind, Write};

use anyhow::Result;

use super::Folder;
use super::folder::draft_of;

/// Who may read a file. One for anyone also goes into the world-readable copy of root's folder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visibility {
    Anyone,
    UsersOfTheDevice,
}

struct Draft {
    name: String,
    bytes: Vec<u8>,
    visibility: Visibility,
}

/// The drafts of one update. If they are dropped without [`Self::commit`], every file stays as it was, and the
/// drafts stay beside them.
pub struct Drafts<'a> {
    folder: &'a Folder,
    drafts: Vec<Draft>,
    /// A draft was found in the folder, so an earlier update has failed or was killed.
    pub has_found_an_old_draft: bool,
}

impl<'a> Drafts<'a> {
    pub fn new(folder: &'a Folder) -> Self {
        Self { folder, drafts: Vec::new(), has_found_an_old_draft: false }
    }

    /// Writes the draft of the file `name`, replacing any earlier draft.
    pub fn write(&mut self, name: String, bytes: Vec<u8>, visibility: Visibility) -> Result<()> {
        let draft = draft_of(&name);
        match self.folder.create_new(&draft).and_then(|mut file| file.write_all(&bytes)) {
            // The old draft marks an unfinished update. It is replaced atomically, so that a kill cannot lose that mark.
            Err(reason) if reason.kind() == ErrorKind::AlreadyExists => {
                self.has_found_an_old_draft = true;
                self.folder.write_uncopied(&draft, &bytes)?;
            }
            written => written.map_err(|reason| self.folder.cannot_write(reason))?,
        }
        self.drafts.retain(|earlier| earlier.name != name);
        self.drafts.push(Draft { name, bytes, visibility });
        Ok(())
    }

    /// Renames each draft over its file, in the order in which they were written.
    pub fn commit(self) -> Result<()> {
        let folder = self.folder;
        for Draft { name, bytes, visibility } in self.drafts {
            folder.rename(&draft_of(&name), &name).map_err(|reason| folder.cannot_write(reason))?;
            if visibility == Visibility::Anyone {
                folder.write_to_the_copy(&name, &bytes);
            }
        }
        Ok(())
    }
}
