//! Finds a GPIO chip by path, name or label.

use std::io::{self, ErrorKind};
use std::path::Path;

use anyhow::Result;

use super::uapi_v1::ChipV1;
use super::uapi_v2::ChipV2;
use super::{Chip, ChipSource, header};
use crate::error;
use crate::hardware::bus::access;

/// The chips in /dev.
pub struct SystemChips;

impl ChipSource for SystemChips {
    fn open(&self, wanted: Option<&str>) -> Result<Box<dyn Chip>> {
        if let Some(name) = wanted.filter(|name| {
            name.starts_with(['/', '.'])
                || name.starts_with("gpiochip")
                || name.contains('/') && Path::new(name).exists()
        }) {
            let path = if name.contains('/') { name.into() } else { Path::new("/dev").join(name) };
            match open(&path) {
                Err(reason) if reason.kind() == ErrorKind::NotFound => return Err(no_such_chip(wanted)),
                opened => return opened.map_err(|reason| access::cannot_open(&path, &reason)),
            }
        }
        let mut refusal = None;
        for path in access::nodes("gpiochip") {
            match open(&path) {
                Ok(chip) => {
                    let label = &chip.info().label;
                    if wanted.map_or_else(|| header::is_pi(label), |wanted| wanted == label) {
                        return Ok(chip);
                    }
                }
                Err(reason) => refusal = refusal.or_else(|| Some(access::cannot_open(&path, &reason))),
            }
        }
        Err(refusal.unwrap_or_else(|| no_such_chip(wanted)))
    }

    fn open_all(&self) -> Vec<Result<Box<dyn Chip>>> {
        access::nodes("gpiochip")
            .iter()
            .map(|path| open(path).map_err(|reason| access::cannot_open(path, &reason)))
            .collect()
    }
}

fn open(path: &Path) -> io::Result<Box<dyn Chip>> {
    let chip = ChipV1::open(&access::device_node(path, "a GPIO chip")?)?;
    match chip.line(0) {
        // A kernel without the first uAPI still opens the chip, and refuses everything after.
        Err(reason) if reason.kind() == ErrorKind::InvalidInput => {
            Ok(Box::new(ChipV2::open(chip.info().clone())?))
        }
        _ => Ok(Box::new(chip)),
    }
}

fn no_such_chip(wanted: Option<&str>) -> anyhow::Error {
    let cause = match wanted {
        Some(name) => format!("there is no GPIO chip \"{name}\""),
        None => "no GPIO chip is named, and none here is a Raspberry Pi's".to_owned(),
    };
    let present: Vec<String> = (access::nodes("gpiochip").iter())
        .map(|path| match open(path) {
            Ok(chip) => format!("{} ({}, {} lines)", path.display(), chip.info().label, chip.info().lines),
            Err(_) => path.display().to_string(),
        })
        .collect();
    let node = Path::new("/dev").join(wanted.filter(|name| name.contains("gpiochip")).unwrap_or("gpiochip0"));
    let cure = match access::hidden_node_cure(&node) {
        Some(cure) if !node.exists() => cure,
        _ if present.is_empty() => {
            "this machine has no GPIO chips; to try lcdctl without a display, add --sim".to_owned()
        }
        _ => format!(
            "set `gpio.chip`, or write each line as \"CHIP:OFFSET\", with one of: {}",
            present.join(", ")
        ),
    };
    error::device(cause, cure)
}
