//! New contents for a folder's files, which are written now and take effect later or never.

use std::io::{ErrorKind, Write};

use anyhow::Result;

use super::Folder;
use super::folder::draft_of;
use super::wake::WAKE_FILE;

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
/// drafts stay beside them. The first draft is the last to go, so it marks an update that has not finished.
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
            written => written.map_err(|reason| self.folder.cannot_write(&name, reason))?,
        }
        match self.drafts.iter_mut().find(|earlier| earlier.name == name) {
            Some(earlier) => earlier.bytes = bytes,
            None => self.drafts.push(Draft { name, bytes, visibility }),
        }
        Ok(())
    }

    /// Removes what an unfinished update may have left besides its first draft. `names` are the other files that it writes.
    pub fn remove_leftovers(&self, names: &[String]) {
        names.iter().for_each(|name| self.folder.remove(&draft_of(name)));
        self.folder.remove(WAKE_FILE);
    }

    /// Renames each draft over its file. If one fails, the files that have been replaced are put back.
    pub fn commit(self) -> Result<()> {
        let (folder, Some((first, others))) = (self.folder, self.drafts.split_first()) else { return Ok(()) };
        let former = others.iter().map(|draft| folder.read(&draft.name)).collect::<Result<Vec<_>>>()?;
        let rename = |draft: &Draft| folder.rename(&draft_of(&draft.name), &draft.name);
        others.iter().chain([first]).try_for_each(rename).inspect_err(|_| {
            for (Draft { name, .. }, bytes) in others.iter().zip(former) {
                match bytes {
                    Some(bytes) => _ = folder.write_uncopied(name, &bytes),
                    None => folder.remove(name),
                }
            }
        })?;
        for draft in self.drafts.iter().filter(|draft| draft.visibility == Visibility::Anyone) {
            folder.write_to_the_copy(&draft.name, &draft.bytes);
        }
        Ok(())
    }
}
