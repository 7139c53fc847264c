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

/// A test of whether some process has an item's lease. It takes no lock, and looks for the folder once for all items.
pub fn running_actions(display: &Display) -> impl Fn(&PanelItem) -> bool {
    let folder = display.existing_folder().ok().flatten();
    move |item| match (&folder, action_lease(display, item)) {
        (Some(folder), Ok(name)) => Lease::is_taken(folder, &name),
        _ => false,
    }
}

fn action_lease(display: &Display, item: &PanelItem) -> Result<String> {
    let id = crc32fast::hash(format!("{}\n{}", item.name, item.command).as_bytes());
    Ok(format!("{}.action-{id:08x}", display.device()?.names.display))
}
