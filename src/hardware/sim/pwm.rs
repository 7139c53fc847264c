//! A PWM chip's files, with the kernel's rules for what they take.

use std::io;

use rustix::io::Errno;

use super::board::{PwmState, Simulator};
use crate::hardware::bus::pwm::PwmFiles;

const CHANNELS: u64 = 2;

/// The channel's number and the file's name, in `pwmchip0/pwm1/period`.
fn channel_file(path: &str) -> io::Result<(u64, &str)> {
    let parts = path.strip_prefix("pwmchip0/pwm").and_then(|rest| rest.split_once('/'));
    parts.and_then(|(number, file)| Some((number.parse().ok()?, file))).ok_or(Errno::NOENT.into())
}

impl PwmFiles for Simulator {
    fn chips(&self) -> Vec<(String, String)> {
        vec![("pwmchip0".to_owned(), "fe20c000.pwm".to_owned())]
    }

    fn read(&self, path: &str) -> io::Result<String> {
        let (number, file) = channel_file(path)?;
        let channel = *self.board().state.pwm.get(&number).ok_or(Errno::NOENT)?;
        Ok(match file {
            "period" => channel.period.to_string(),
            "duty_cycle" => channel.duty.to_string(),
            "polarity" => "normal".to_owned(),
            _ => u8::from(channel.is_enabled).to_string(),
        })
    }

    fn write(&self, path: &str, value: u64) -> io::Result<()> {
        let channels = &mut self.board().state.pwm;
        if path == "pwmchip0/export" {
            if value >= CHANNELS || channels.contains_key(&value) {
                return Err(if value >= CHANNELS { Errno::NODEV } else { Errno::BUSY }.into());
            }
            channels.insert(value, PwmState::default());
            return Ok(());
        }
        let (number, file) = channel_file(path)?;
        let channel = channels.get_mut(&number).ok_or(Errno::NOENT)?;
        let changed = match file {
            "period" => PwmState { period: value, ..*channel },
            "duty_cycle" => PwmState { duty: value, ..*channel },
            _ => PwmState { is_enabled: value == 1, ..*channel },
        };
        if changed.period == 0 || changed.duty > changed.period {
            return Err(Errno::INVAL.into());
        }
        *channel = changed;
        Ok(())
    }
}
