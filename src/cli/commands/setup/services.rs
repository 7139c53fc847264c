//! Turning on the systemd units.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::LOST_AT_REBOOT;
use super::destination::Destination;
use super::prompt::Prompt;
use crate::cli::Options;
use crate::config::{Config, ConfigPart, SYSTEM_FILE, check_only_root_can_change};
use crate::error;
use crate::os::mounts;
use crate::status::Program;

const UNITS: [&str; 2] = ["lcdctl-status.service", "lcdctl-announce.service"];
/// It is enabled too if the file has items for it.
const PANEL_UNIT: &str = "lcdctl-panel.service";
const UNIT_FOLDERS: [&str; 4] = [
    "/etc/systemd/system",
    "/usr/local/lib/systemd/system",
    "/usr/lib/systemd/system",
    "/lib/systemd/system",
];

/// Why the units cannot be turned on for the file at `destination`, if they cannot.
pub fn obstacle(destination: &Destination, options: &Options) -> Option<anyhow::Error> {
    let is_installed = |unit: &&str| UNIT_FOLDERS.iter().any(|folder| Path::new(folder).join(unit).exists());
    let (cause, cure) = if options.sim {
        ("the services drive a real display".to_owned(), "leave out --services, or --sim")
    } else if !rustix::process::geteuid().is_root() {
        ("only root can enable the services".to_owned(), "run `sudo lcdctl setup --services`")
    } else if !UNITS.iter().all(is_installed) {
        let cure = "install lcdctl's package, or run `sudo packaging/install` in a built checkout";
        ("lcdctl's systemd units are not installed".to_owned(), cure)
    } else if !destination.is_system_file() {
        (format!("the services read only {SYSTEM_FILE}"), "leave out --out and --config, or --services")
    } else {
        return None;
    };
    Some(error::usage(cause, cure))
}

/// Enables the units, and starts them if systemd is running, which it is not in an image's chroot.
pub fn enable(prompt: &Prompt) -> Result<()> {
    // The services would only fail on a file that has a mistake.
    let file = Path::new(SYSTEM_FILE);
    let config = Config::load(Some(file), false, ConfigPart::ALL)?;
    Program::check(&config)?;
    let (units, services) = if config.panel.has_items() {
        check_only_root_can_change(file)?;
        ([&UNITS[..], &[PANEL_UNIT]].concat(), "The status pages, the announcements and the panel")
    } else {
        (UNITS.to_vec(), "The status pages and the announcements")
    };
    systemctl("enable", &units)?;
    if !mounts::is_systemd_running() {
        return prompt.say(&format!("{services} will start at the next boot."));
    }
    // Units that were running have read the former file.
    systemctl("try-restart", &["lcdctl-hold.service"])?;
    systemctl("restart", &units)?;
    if mounts::is_lost_at_reboot(Path::new(UNIT_FOLDERS[0])) {
        return prompt.say(&format!("{services} are on now, but that change {LOST_AT_REBOOT}"));
    }
    prompt.say(&format!("{services} are on, now and at every boot."))
}

fn systemctl(action: &str, units: &[&str]) -> Result<()> {
    let reason = match Command::new("systemctl").args(["--quiet", action]).args(units).status() {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => status.to_string(),
        Err(reason) => reason.to_string(),
    };
    let cause = format!("`systemctl {action} {}` failed: {reason}", units.join(" "));
    Err(error::device(cause, "`journalctl -u 'lcdctl-*'` may say why"))
}
