//! Users and groups, straight from /etc. A static binary cannot safely ask the C library.

use std::path::PathBuf;

const NAME: usize = 0;
const HOME: usize = 5;

/// The name of the group with this ID.
pub fn group_name(gid: u32) -> Option<String> {
    look_up("/etc/group", gid, NAME)
}

/// The name of the user that runs this process.
pub fn own_name() -> Option<String> {
    look_up("/etc/passwd", rustix::process::geteuid().as_raw(), NAME)
}

/// That user's home folder.
pub fn own_home() -> Option<PathBuf> {
    look_up("/etc/passwd", rustix::process::geteuid().as_raw(), HOME).map(PathBuf::from)
}

fn look_up(file: &str, id: u32, field: usize) -> Option<String> {
    field_of(&String::from_utf8_lossy(&std::fs::read(file).ok()?), id, field)
}

/// One field of the entry with this `id`. Both /etc/passwd and /etc/group have the ID in their third field.
fn field_of(table: &str, id: u32, field: usize) -> Option<String> {
    let has_id = |line: &&str| line.split(':').nth(2).and_then(|number| number.parse().ok()) == Some(id);
    table.lines().find(has_id)?.split(':').nth(field).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_is_found_by_its_own_number() {
        let table = "root:x:0:1000::/root:/bin/sh\n\npi:x:1000:1000:,,,:/home/pi:/bin/bash\n";
        assert_eq!(field_of(table, 1000, NAME).as_deref(), Some("pi"));
        assert_eq!(field_of(table, 1000, HOME).as_deref(), Some("/home/pi"));
        assert_eq!(field_of(table, 100, NAME), None);
    }
}
