//! Figures that the kernel and systemd keep.

use std::fs::read_to_string;
use std::path::Path;

/// The minutes over which the kernel averages the load, in the order of /proc/loadavg.
pub const LOAD_MINUTES: [&str; 3] = ["1", "5", "15"];
/// The command that prints a unit's state, once the unit's name is appended.
pub const ASK_UNIT_STATE: [&str; 5] = ["systemctl", "show", "--property=ActiveState", "--value", "--"];

/// Two counters that only grow. A rate is the growth of `amount` divided by that of `time`.
#[derive(Clone, Debug, PartialEq)]
pub struct RateCounters {
    /// Whose counters they are, such as an interface's name. Those of two owners make no rate.
    pub owner: String,
    pub amount: f64,
    pub time: f64,
}

impl RateCounters {
    /// The rate since `before`. A counter that was reset counts as no activity.
    pub fn rate_since(&self, before: &Self) -> f64 {
        let elapsed = self.time - before.time;
        if elapsed > 0.0 { (self.amount - before.amount).max(0.0) / elapsed } else { 0.0 }
    }
}

pub fn hostname() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// The load average over one of [`LOAD_MINUTES`].
pub fn load(minutes: &str) -> Option<f64> {
    let which = LOAD_MINUTES.iter().position(|&known| known == minutes)?;
    read_to_string("/proc/loadavg").ok()?.split(' ').nth(which)?.parse().ok()
}

/// The processors' ticks since boot: the busy ones, and all of them.
pub fn cpu_ticks() -> Option<RateCounters> {
    parse_cpu_ticks(&read_to_string("/proc/stat").ok()?)
}

fn parse_cpu_ticks(stat: &str) -> Option<RateCounters> {
    // The fourth and fifth columns are idle and iowait. Those after the eighth repeat time that is already counted.
    let ticks: Vec<f64> =
        stat.lines().next()?.split_whitespace().skip(1).take(8).filter_map(|n| n.parse().ok()).collect();
    let all: f64 = ticks.iter().sum();
    Some(RateCounters { owner: String::new(), amount: all - ticks.get(3)? - ticks.get(4)?, time: all })
}

/// The percent of memory that is not available.
pub fn memory_percent() -> Option<f64> {
    parse_memory_percent(&read_to_string("/proc/meminfo").ok()?)
}

fn parse_memory_percent(meminfo: &str) -> Option<f64> {
    let field = |name: &str| {
        let line = meminfo.lines().find_map(|line| line.strip_prefix(name))?;
        line.split_whitespace().next()?.parse::<f64>().ok()
    };
    Some(100.0 * (1.0 - field("MemAvailable:")? / field("MemTotal:")?))
}

/// The percent in use of the file system at `path`. As in `df`, root's reserved blocks are neither used nor free.
pub fn disk_percent(path: &Path) -> std::io::Result<f64> {
    let disk = rustix::fs::statvfs(path)?;
    let used = disk.f_blocks.saturating_sub(disk.f_bfree) as f64;
    Ok(100.0 * used / (used + disk.f_bavail as f64).max(1.0))
}

/// The fallback for a machine without D-Bus, where only root can query systemd but anyone can see which units it has
/// started. Returns `None` unless `failure` is the error that `systemctl` gives there: this method reports a failed
/// unit as inactive, so it must not hide other errors.
pub fn unit_state_without_dbus(unit: &str, failure: &str) -> Option<&'static str> {
    unit_state_under(Path::new("/run"), unit, failure)
}

fn unit_state_under(run: &Path, unit: &str, failure: &str) -> Option<&'static str> {
    let units = run.join("systemd/units");
    let has_no_dbus =
        failure.contains("Failed to connect to") && !run.join("dbus/system_bus_socket").exists();
    if !has_no_dbus || !units.is_dir() {
        return None;
    }
    let is_started = |suffix: &&str| units.join(format!("invocation:{unit}{suffix}")).is_symlink();
    Some(if ["", ".service"].iter().any(is_started) { "active" } else { "inactive" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_units_state_is_read_from_systemds_folder_only_where_there_is_no_dbus() {
        const NO_BUS: &str =
            "it ended with exit status: 1: Failed to connect to bus: No such file or directory";
        let run = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(run.path().join("systemd/units")).unwrap();
        std::os::unix::fs::symlink("1", run.path().join("systemd/units/invocation:ssh.service")).unwrap();
        let state = |unit, failure| unit_state_under(run.path(), unit, failure);
        assert_eq!([state("ssh", NO_BUS), state("backup", NO_BUS)], [Some("active"), Some("inactive")]);
        assert_eq!(state("backup", "it ran for longer than 5s, which is its `timeout`"), None);
        assert_eq!(state("backup", "Failed to get properties: Connection timed out"), None);
        std::fs::create_dir_all(run.path().join("dbus/system_bus_socket")).unwrap();
        assert_eq!(state("backup", NO_BUS), None);
    }

    #[test]
    fn the_kernels_files_are_read_rightly() {
        assert_eq!(
            parse_cpu_ticks("cpu  10 1 4 80 5 0 0 0 7 7\ncpu0 1 1 1 1"),
            Some(RateCounters { owner: String::new(), amount: 15.0, time: 100.0 })
        );
        assert_eq!(
            parse_memory_percent("MemTotal:  1000 kB\nMemFree: 1 kB\nMemAvailable:  750 kB"),
            Some(25.0)
        );
    }
}
