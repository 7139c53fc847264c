//! Whether an update must wake the long-running processes, which otherwise sleep until their own next deadline.

use super::Screen;
use super::authors::Author;
use super::scroll::ScrollingField;

/// Whether an update that has turned `before` into `after` has changed something that another process acts on.
///
/// A woken process updates the display too. So nothing that such a process changes at every step may count
/// here, or two of them would keep waking each other.
pub fn concerns_other_processes(before: &Screen, after: &Screen) -> bool {
    let is_new = |field: &ScrollingField| !before.text.scrolls.iter().any(|old| old.area() == field.area());
    let changes_hands = |place| match (before.text.authors.of(place), after.text.authors.of(place)) {
        (_, Author::Status(_)) | (Author::Call(_), Author::Call(_)) => false,
        (former, present) => former != present,
    };
    // An overlay was added, removed or reordered.
    !before.layers.overlays.ids().eq(after.layers.overlays.ids())
        // `status` has a post to show or to drop, and `post --wait` may have to end.
        || before.layers.posts != after.layers.posts
        || before.layers.shutdown_until_ms() != after.layers.shutdown_until_ms()
        // `status` has an alarm to acknowledge, or one that has come in sight or gone out of it.
        || before.annunciator.acknowledged != after.annunciator.acknowledged
        || before.layers.is_allowance_spent() != after.layers.is_allowance_spent()
        // Some process has to blink the light.
        || before.is_flashing() != after.is_flashing()
        // An older `marquee` has to give up its row.
        || before.marquees != after.marquees
        // Some process has to move a field that has begun to scroll.
        || after.text.scrolls.iter().any(is_new)
        // `status` has to give way, or may have a cell back.
        || (0..after.text.cells.len()).any(changes_hands)
}
