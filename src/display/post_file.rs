//! The file of a display's posts.
//!
//! Later releases must open it: give a new field a default, or raise [`VERSION`] and migrate.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use tracing::warn;

use super::Device;
use super::memory::Memory;
use crate::content::screen::Posts;
use crate::ipc::{Drafts, Folder, Visibility};
use crate::os::may_be_this_boot;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct StoredPosts {
    version: u32,
    /// The screen's [`Memory::boot`]. No post outlasts a reboot.
    boot: String,
    posts: Posts,
}

/// The reader and writer of that file. It stays when the last post is removed, so that no older one, in another of
/// the device's folders, can take its place.
#[derive(Default)]
pub struct PostFile {
    /// What it held when this process last read or drafted it. While it does, it need not be parsed.
    bytes: Vec<u8>,
    /// What those bytes say, unless they are damaged or have not been read yet.
    posts: Option<Posts>,
}

impl PostFile {
    /// Loads the posts. A damaged file gives a warning, and none.
    pub fn load(&mut self, folder: &Folder, device: &Device) -> Result<Posts> {
        let bytes = folder.read(&device.posts_file())?.unwrap_or_default();
        if bytes != self.bytes || self.posts.is_none() {
            let parsed = parse(&bytes).inspect_err(|fault| {
                let path = folder.path.join(device.posts_file());
                warn!("{} is damaged, so its posts are lost: {fault}", path.display());
            });
            self.posts = parsed.ok();
            self.bytes = bytes;
        }
        Ok(self.posts.clone().unwrap_or_default())
    }

    /// Drafts the file for the posts in `memory`, unless it holds them. Call it under the same lock as [`Self::load`].
    pub fn draft(&mut self, memory: &Memory, drafts: &mut Drafts, device: &Device) -> Result<()> {
        let posts = &memory.screen.layers.posts;
        if self.posts.as_ref() == Some(posts) {
            return Ok(());
        }
        let stored = StoredPosts { version: VERSION, boot: memory.boot.clone(), posts: posts.clone() };
        self.bytes = serde_json::to_vec(&stored)?;
        self.posts = Some(stored.posts);
        drafts.write(device.posts_file(), self.bytes.clone(), Visibility::Anyone)
    }
}

fn parse(bytes: &[u8]) -> Result<Posts> {
    if bytes.is_empty() {
        return Ok(Posts::default());
    }
    let stored: StoredPosts = serde_json::from_slice(bytes)?;
    ensure!(stored.version == VERSION, "its format is version {}, not {VERSION}", stored.version);
    Ok(if may_be_this_boot(&stored.boot) { stored.posts } else { Posts::default() })
}
