//! The machine's input devices, and whether the display's users may read those that the configuration names.
//!
//! The group `input` may read every keyboard, so nobody is sent there. A udev rule gives away just the one device.

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;

use rustix::io::Errno;

use super::buttons::TRY;
use crate::config::Config;
use crate::display::Device;
use crate::display::link::Diagnosis;
use crate::error::{self, excerpt};
use crate::hardware::bus::access;
use crate::hardware::buttons::input::{Availability, DeviceSelector, InputDevice, InputNode, all_nodes};
use crate::os::accounts;

const TOPIC: &str = "input";
/// The last rule wins, and this file sorts after Raspberry Pi OS's 99-com.rules, which names the group `input`.
const RULES_FILE: &str = "/etc/udev/rules.d/99-lcdctl-input.rules";

/// The group whose members may drive the display.
struct DisplaysGroup {
    /// `None` while the display is root's alone.
    id: Option<u32>,
    name: String,
}

/// Lists the devices, and reports on each that `config` names. It opens no other.
pub fn examine(config: &Config, display: &Device, diagnosis: &mut Diagnosis) {
    if config.is_simulated {
        if !config.keys.inputs.is_empty() {
            diagnosis
                .skip(TOPIC, "the simulator opens no input device; on a terminal, type the keys instead");
        }
        return;
    }
    let mut names: Vec<String> = all_nodes().iter().map(|node| format!("{:?}", node.name.trim())).collect();
    names.sort_unstable();
    names.dedup();
    if !names.is_empty() {
        diagnosis.ok(TOPIC, format!("[[input]] can name this machine's {}", names.join(", ")));
    }
    let id = display.folder_spec().ok().map(|spec| spec.access.gid).filter(|&id| id != 0);
    let name = match id {
        Some(id) => accounts::group_name(id).unwrap_or_else(|| id.to_string()),
        None => access::usual_group(display.link.node()).to_owned(),
    };
    let group = DisplaysGroup { id, name };
    for device in &config.keys.inputs {
        examine_device(device, &group, diagnosis);
    }
    for sibling in siblings(&config.keys.inputs) {
        let finding = format!("{sibling:?} has more keys of that device, and no [[input]] names it");
        diagnosis.warn(TOPIC, finding, "to get them, add an [[input]] with that name; until then the system does, and a power key shuts it down");
    }
}

/// The names of the further devices that Linux has made for the configured ones, such as "NAME Consumer Control", and
/// that are not configured themselves.
fn siblings(inputs: &[InputDevice]) -> BTreeSet<String> {
    let own: Vec<InputNode> = inputs.iter().flat_map(InputDevice::nodes).collect();
    let is_sibling = |name: &String| {
        own.iter().all(|own| own.name.trim() != name)
            && own.iter().any(|own| product(&own.name) == product(name))
    };
    all_nodes().iter().map(|node| node.name.trim().to_owned()).filter(is_sibling).collect()
}

/// A device's name without the suffix that Linux adds for each kind of key.
fn product(name: &str) -> &str {
    let suffixes = ["Consumer Control", "System Control", "Keyboard", "Keypad"];
    suffixes.iter().find_map(|suffix| name.trim().strip_suffix(suffix)).unwrap_or(name).trim()
}

fn examine_device(device: &InputDevice, group: &DisplaysGroup, diagnosis: &mut Diagnosis) {
    let (selector, nodes) = (&device.selector, device.nodes());
    let is_open_to_group = |node: &InputNode| {
        node.path.metadata().is_ok_and(|found| {
            found.mode() & 0o004 != 0 || found.mode() & 0o040 != 0 && Some(found.gid()) == group.id
        })
    };
    let cure = |node: &InputNode| {
        format!(
            "to give just this device to the group `{}`, add this line to {RULES_FILE}:\n{}\n\
             then run `sudo udevadm control --reload && sudo udevadm trigger --subsystem-match=input`",
            group.name,
            udev_rule(selector, &node.name, &group.name)
        )
    };
    let paths: Vec<String> = nodes.iter().map(|node| excerpt(&node.path.to_string_lossy())).collect();
    match (device.availability(), nodes.iter().find(|node| !is_open_to_group(node))) {
        (Availability::Absent, _) if nodes.is_empty() => diagnosis.warn(
            TOPIC,
            format!("{selector} is not there now"),
            "it is read as soon as it is plugged in; if it is, write its name exactly as it is listed here",
        ),
        (Availability::Absent, _) => diagnosis.warn(
            TOPIC,
            format!("{selector} has no node in this /dev"),
            format!("start a container with `--device {}`, or give a service `PrivateDevices=no`", paths[0]),
        ),
        (Availability::Refused(node, reason), closed) => {
            let cause = node.refusal(&reason);
            let fault = match (Errno::from_io_error(&reason), closed) {
                (Some(Errno::PERM), _) => {
                    error::device(cause, "a sandbox forbids it: give a service `DeviceAllow=char-input r`")
                }
                (_, Some(node)) => error::device(cause, cure(node)),
                (_, None) => access::cannot_open(&node.path, &reason),
            };
            diagnosis.fail(TOPIC, &fault);
        }
        (Availability::Usable, Some(node)) => {
            diagnosis.warn(TOPIC, format!("you may read {selector}, but the services may not"), cure(node));
        }
        (Availability::Usable, None) => {
            diagnosis.ok(TOPIC, format!("{selector} is {}; {TRY}", paths.join(" and ")))
        }
    }
}

/// The rule that lets `group` read the device that `selector` means, whose own name is `name`.
fn udev_rule(selector: &DeviceSelector, name: &str, group: &str) -> String {
    let link = match selector {
        DeviceSelector::Path(path) if path.is_symlink() => {
            path.strip_prefix("/dev").ok().and_then(|link| link.to_str())
        }
        _ => None,
    };
    let test = match link {
        Some(link) => format!("SYMLINK==\"{}\"", udev_pattern(link)),
        None => format!("ATTRS{{name}}==\"{}\"", udev_pattern(name.trim_end())),
    };
    format!("SUBSYSTEM==\"input\", KERNEL==\"event*\", {test}, GROUP=\"{group}\", MODE=\"0640\"")
}

/// A pattern that matches `text`. A device chooses its own name, so each byte that could end the pattern or widen it
/// becomes `?`, which matches any one.
fn udev_pattern(text: &str) -> String {
    let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) && !br#""'\*[]|"#.contains(&byte);
    text.bytes().map(|byte| if is_plain(byte) { char::from(byte) } else { '?' }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_devices_name_cannot_add_to_its_rule() {
        let name = " Pad|*\", RUN+=\"x\n® ";
        assert_eq!(
            udev_rule(&DeviceSelector::Name(name.trim().to_owned()), name, "gpio"),
            r#"SUBSYSTEM=="input", KERNEL=="event*", ATTRS{name}==" Pad???, RUN+=?x???", GROUP="gpio", MODE="0640""#
        );
    }

    #[test]
    fn a_remote_controls_further_devices_are_of_the_same_product() {
        for name in
            ["MX3 Remote", "MX3 Remote Consumer Control", " MX3 Remote System Control", "MX3 Remote Keyboard"]
        {
            assert_eq!(product(name), "MX3 Remote");
        }
        assert_ne!(product("MX3 Remote 2"), "MX3 Remote");
    }
}
