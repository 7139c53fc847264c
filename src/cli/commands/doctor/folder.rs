//! The folder of the remembered screen, and whether the display has more than one.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use crate::display::link::Diagnosis;
use crate::display::{Display, Session};
use crate::os::accounts;

const TOPIC: &str = "state folder";
const TMPFS_MAGIC: u32 = 0x0102_1994;

/// Reports where the screen is remembered, and every other folder that has or had a screen for this device.
pub fn examine(display: &Display, session: &Session, diagnosis: &mut Diagnosis) {
    let own = &session.folder.path;
    let is_in_memory = rustix::fs::statfs(own).is_ok_and(|system| system.f_type as u32 == TMPFS_MAGIC);
    // A display with no device node is only for trying things, so neither wear nor a split matters.
    let is_simulated = session.device.node.path.is_none();
    if is_in_memory || is_simulated {
        diagnosis.ok(TOPIC, own.display());
    } else {
        let finding = format!("{} is not on tmpfs, so every update wears the disk", own.display());
        diagnosis.warn(TOPIC, finding, "unset LCDCTL_STATE_DIR");
    }
    for other in &session.joined {
        let finding = format!("the screen was split between this and {}", other.display());
        diagnosis.warn(TOPIC, finding, "they have now been joined, and nothing more is needed");
    }
    if is_simulated {
        return;
    }
    let Ok(spec) = session.device.folder_spec() else { return };
    let paths = diagnosis.check(TOPIC, spec.paths()).unwrap_or_default();
    for other in paths.iter().filter(|&other| !session.folder.is_at(other) && !is_empty(other)) {
        let Ok(status) = other.symlink_metadata() else { continue };
        let owner = accounts::user_name(status.uid());
        let cure = if display.state_folder.is_some() {
            "unset LCDCTL_STATE_DIR, or give every user of the display the same one".to_owned()
        } else if spec.access.admits(status.uid()) {
            "`sudo lcdctl refresh` joins them".to_owned()
        } else {
            format!(
                "`{owner}` is not in the device's group, so that folder is not believed: add the user, or remove it"
            )
        };
        diagnosis.warn(TOPIC, format!("the screen may be split: `{owner}` has {}", other.display()), cure);
    }
}

fn is_empty(folder: &Path) -> bool {
    std::fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none())
}
