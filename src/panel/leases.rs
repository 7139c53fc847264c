//! The leases by which a display has one panel, and each of its items one running action.

use anyhow::Result;

use crate::config::PanelItem;
use crate::display::Display;
use crate::ipc::Lease;

/// Takes the lease of the display's panel, unless another process has it. It needs neither the lock nor a working module.
pub fn become_the_panel(display: &Display) -> Result<Option<Lease>> {
    let router = display.router()?;
    Lease::take_if_free(&router.folder, &format!("{}.panel", router.display))
}

/// Takes the lease which says that the command of `item` is running.
pub fn note_running_action(display: &Display, item: &PanelItem) -> Result<Lease> {
    Lease::take(&display.router()?.folder, action_lease(display, item)?)
}

/// Whether some process has that lease. It takes no lock.
pub fn is_action_running(display: &Display, item: &PanelItem) -> bool {
    match (display.existing_folder(), action_lease(display, item)) {
        (Ok(Some(folder)), Ok(name)) => Lease::is_taken(&folder, &name),
        _ => false,
    }
}

fn action_lease(display: &Display, item: &PanelItem) -> Result<String> {
    let id = crc32fast::hash(format!("{}\n{}", item.name, item.command).as_bytes());
    Ok(format!("{}.action-{id:08x}", display.device()?.names.display))
}
