//! A transistor on a channel of the kernel's PWM, which dims with no process running.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Light, Palette};
use crate::content::screen::LightOutput;
use crate::error;
use crate::hardware::bus::gpio::owner::boot_file;
use crate::hardware::bus::pwm::{CLASS, PwmFiles};
use crate::os::accounts;

/// The period of the pulses. At 1 kHz there is no flicker, and it is slow enough for any transistor and for
/// the `pwm-gpio` overlay.
const PERIOD_NS: u64 = 1_000_000;
/// How long to wait for udev, which gives a channel's files to their group only after it has been exported.
const UDEV_WAIT: Duration = Duration::from_secs(2);
/// How the devices behind a Pi's header end: a Pi 5's, and every older one's.
const HEADER_DEVICES: [&str; 2] = ["1f00098000.pwm", "20c000.pwm"];
/// How the devices of a Pi 5's fan and of its processor's own PWM end.
const INTERNAL_DEVICES: [&str; 2] = ["1f0009c000.pwm", "7d517a80.pwm"];

/// The PWM output that the configuration names.
#[derive(Clone)]
pub struct PwmChannel {
    /// The chip's name, such as `pwmchip0`; `None` is the header's.
    pub chip: Option<String>,
    pub channel: u32,
    pub active_low: bool,
}

/// A backlight on kernel PWM.
pub struct PwmLight {
    pub files: Box<dyn PwmFiles>,
    pub wanted: PwmChannel,
}

impl PwmLight {
    fn chip(&self) -> Result<String> {
        let chips = self.files.chips();
        let is_among = |device: &str, ends: &[&str]| ends.iter().any(|end| device.ends_with(end));
        let usable: Vec<_> =
            chips.iter().filter(|(_, device)| !is_among(device, &INTERNAL_DEVICES)).collect();
        let found = match &self.wanted.chip {
            Some(wanted) => chips.iter().find(|(name, device)| name == wanted || device == wanted),
            None if usable.len() == 1 => Some(usable[0]),
            None => chips.iter().find(|(_, device)| is_among(device, &HEADER_DEVICES)),
        };
        found.map(|(name, _)| name.clone()).ok_or_else(|| {
            let listed: Vec<String> =
                usable.iter().map(|(name, device)| format!("{name} ({device})")).collect();
            let cure = match listed[..] {
                [] => format!("for GPIO12, add `dtoverlay=pwm,pin=12,func=4` to {} and reboot", boot_file()),
                _ => format!("set `backlight.chip` to one of: {}", listed.join(", ")),
            };
            error::device(format!("the backlight's PWM chip is not in {CLASS}"), cure)
        })
    }

    /// Exports the channel if need be, and returns its folder once that can be written.
    fn open(&self) -> Result<String> {
        let chip = self.chip()?;
        let channel = self.wanted.channel;
        let folder = format!("{chip}/pwm{channel}");
        let is_new = self.files.read(&format!("{folder}/period")).is_err();
        if is_new {
            match self.files.write(&format!("{chip}/export"), channel.into()) {
                // Another process may have been quicker.
                Err(reason) if reason.kind() != ErrorKind::ResourceBusy => {
                    return Err(failure(&folder, &reason));
                }
                _ => {}
            }
        }
        let deadline = Instant::now() + if is_new { UDEV_WAIT } else { Duration::ZERO };
        loop {
            match self.set_period(&folder) {
                Err(reason) if reason.kind() == ErrorKind::PermissionDenied && Instant::now() < deadline => {
                    std::thread::sleep(Duration::from_millis(10));
                }
                result => return result.map(|()| folder.clone()).map_err(|reason| failure(&folder, &reason)),
            }
        }
    }

    /// Sets the period. A fresh channel takes nothing before it, and it may not be shorter than the duty.
    fn set_period(&self, folder: &str) -> io::Result<()> {
        let duty = format!("{folder}/duty_cycle");
        if self.files.read(&duty)?.parse::<u64>().is_ok_and(|duty| duty > PERIOD_NS) {
            self.files.write(&duty, PERIOD_NS)?;
        }
        self.files.write(&format!("{folder}/period"), PERIOD_NS)?;
        // Writing the same duty again shows that udev is done with this file too.
        self.files.write(&duty, self.files.read(&duty)?.parse().unwrap_or(0))
    }
}

fn failure(folder: &str, reason: &io::Error) -> anyhow::Error {
    let cure = match reason.kind() {
        ErrorKind::PermissionDenied => &format!(
            "install lcdctl's udev rule, run `sudo usermod -aG gpio {}`, and log in again or restart the service",
            accounts::own_name()
        ),
        ErrorKind::ReadOnlyFilesystem => "a systemd unit needs `ReadWritePaths=/sys/devices`",
        _ => "check `backlight.channel`, and that no kernel driver is using it",
    };
    error::device(format!("cannot set the backlight's PWM {CLASS}/{folder}: {reason}"), cure)
}

impl Light for PwmLight {
    fn prepare(&self) -> Result<Palette> {
        self.open().map(|_| Palette::One)
    }

    fn describe(&self) -> Option<String> {
        Some(format!("kernel PWM, channel {} of {}", self.wanted.channel, self.chip().ok()?))
    }

    fn is_separate(&self) -> bool {
        true
    }

    fn set(&self, output: LightOutput) -> Result<()> {
        let folder = self.open()?;
        // Not every driver can change its polarity, so the duty is inverted instead.
        let is_inversed =
            self.files.read(&format!("{folder}/polarity")).is_ok_and(|polarity| polarity == "inversed");
        let percent =
            if is_inversed == self.wanted.active_low { output.percent } else { 100 - output.percent };
        // It stays enabled when dark: a disabled channel's level is up to the driver.
        let writes = [("duty_cycle", PERIOD_NS * u64::from(percent) / 100), ("enable", 1)];
        let written =
            writes.iter().try_for_each(|(file, value)| self.files.write(&format!("{folder}/{file}"), *value));
        written.map_err(|reason| failure(&folder, &reason))
    }

    fn caveat(&self, _: LightOutput) -> Option<String> {
        None
    }
}
