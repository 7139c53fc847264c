//! Users and groups, straight from /etc. A static binary cannot safely ask the C library.

use std::path::PathBuf;

const NAME: usize = 0;
/// In /etc/passwd this is the user's own group, and in /etc/group the list of members.
const GROUP_OR_MEMBERS: usize = 3;
const HOME: usize = 5;

pub fn group_name(gid: u32) -> Option<String> {
    look_up("/etc/group", gid, NAME)
}

/// The name of the user with this ID, or else the number.
pub fn user_name(uid: u32) -> String {
    look_up("/etc/passwd", uid, NAME).unwrap_or_else(|| uid.to_string())
}

/// The name of the user that runs this process.
pub fn own_name() -> String {
    user_name(rustix::process::geteuid().as_raw())
}

pub fn home_of(uid: u32) -> Option<PathBuf> {
    look_up("/etc/passwd", uid, HOME).map(PathBuf::from)
}

/// Whether the user `uid` is listed in the group `gid`. A process that started before that lacks the group.
pub fn is_member(uid: u32, gid: u32) -> bool {
    let members = look_up("/etc/group", gid, GROUP_OR_MEMBERS).unwrap_or_default();
    let name = user_name(uid);
    members.split(',').any(|member| member == name)
        || look_up("/etc/passwd", uid, GROUP_OR_MEMBERS) == Some(gid.to_string())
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
