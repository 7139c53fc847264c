//! The kernel's PWM class. Both sysfs and the simulator implement [`PwmFiles`].

use std::io;
use std::path::Path;

/// The class's folder in sysfs.
pub const CLASS: &str = "/sys/class/pwm";

/// The files of the PWM class, by their paths below it, such as `pwmchip0/export`.
pub trait PwmFiles {
    /// Each chip's name, and that of its device.
    fn chips(&self) -> Vec<(String, String)>;
    /// Reads a file, without its line ending.
    fn read(&self, path: &str) -> io::Result<String>;
    fn write(&self, path: &str, value: u64) -> io::Result<()>;
}

/// The PWM files in this machine's sysfs.
pub struct Sysfs;

impl PwmFiles for Sysfs {
    fn chips(&self) -> Vec<(String, String)> {
        let chip = |entry: std::fs::DirEntry| {
            let device = std::fs::read_link(entry.path().join("device")).unwrap_or_default();
            let device = device.file_name().unwrap_or_default().to_string_lossy().into_owned();
            (entry.file_name().to_string_lossy().into_owned(), device)
        };
        let mut chips: Vec<_> = std::fs::read_dir(CLASS).into_iter().flatten().flatten().map(chip).collect();
        chips.sort_unstable();
        chips
    }

    fn read(&self, path: &str) -> io::Result<String> {
        Ok(std::fs::read_to_string(Path::new(CLASS).join(path))?.trim().to_owned())
    }

    fn write(&self, path: &str, value: u64) -> io::Result<()> {
        let mut file =
            std::fs::File::options().write(true).truncate(true).open(Path::new(CLASS).join(path))?;
        io::Write::write_all(&mut file, value.to_string().as_bytes())
    }
}
