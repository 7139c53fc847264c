//! The processor's temperature. Sensors are told apart by type, since a PC's first is seldom its processor's.

use std::fs::{read_dir, read_to_string};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Substrings that mark a thermal zone or hwmon driver as the processor's, the most reliable first.
const PROCESSORS: [&str; 9] =
    ["x86_pkg_temp", "coretemp", "k10temp", "zenpower", "k8temp", "cpu", "bcm2835", "soc", "package"];
/// Sensors that are known to measure something else.
const OTHERS: [&str; 14] = [
    "acpi", "int34", "sen", "pch", "wifi", "bat", "nvme", "drive", "gpu", "ddr", "pmic", "w1_", "rp1",
    "ambient",
];

/// The processor's temperature in °C, if a sensor gives it.
pub fn temperature() -> Option<f64> {
    // Only a successful search is cached, because a sensor's driver may load after lcdctl has started.
    static SENSOR: OnceLock<PathBuf> = OnceLock::new();
    if SENSOR.get().is_none() {
        let _ = SENSOR.set(find_sensor(Path::new("/sys/class"))?);
    }
    degrees(SENSOR.get()?)
}

fn degrees(sensor: &Path) -> Option<f64> {
    read_to_string(sensor).ok()?.trim().parse::<f64>().ok().map(|millidegrees| millidegrees / 1000.0)
}

fn find_sensor(classes: &Path) -> Option<PathBuf> {
    let zones = sensors(&classes.join("thermal"), "type", "temp");
    let chips = sensors(&classes.join("hwmon"), "name", "temp1_input");
    let named =
        PROCESSORS.iter().find_map(|part| zones.iter().chain(&chips).find(|(kind, _)| kind.contains(part)));
    // A zone with an unknown name is usually the processor's, since such boards seldom have another.
    let unknown = || zones.iter().find(|(kind, _)| !OTHERS.iter().any(|part| kind.contains(part)));
    named.or_else(unknown).map(|(_, file)| file.clone())
}

/// Each sensor of a class: its kind in lower case, and the file of its reading.
fn sensors(class: &Path, kind_file: &str, reading_file: &str) -> Vec<(String, PathBuf)> {
    let mut folders: Vec<PathBuf> =
        read_dir(class).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    folders.sort_unstable();
    let sensor = |folder: &PathBuf| {
        let kind = read_to_string(folder.join(kind_file)).ok()?;
        let reading = folder.join(reading_file);
        if reading.exists() { Some((kind.to_lowercase(), reading)) } else { None }
    };
    folders.iter().filter_map(sensor).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_processors_sensor_is_chosen_by_its_type() {
        let cases: [(&[&str], &[&str], Option<f64>); 5] = [
            (&["cpu-thermal"], &["rp1_adc"], Some(0.0)),
            (&["acpitz", "iwlwifi_1", "x86_pkg_temp"], &["nvme"], Some(2.0)),
            (&["acpitz"], &["nvme", "k10temp"], Some(11.0)),
            (&["imx_thermal_zone"], &[], Some(0.0)),
            (&["acpitz"], &["nvme"], None),
        ];
        for (zones, chips, wanted) in cases {
            let classes = tempfile::tempdir().unwrap();
            let layouts = [
                (zones, "thermal/thermal_zone", "type", "temp", 0),
                (chips, "hwmon/hwmon", "name", "temp1_input", 10),
            ];
            for (kinds, prefix, kind_file, reading_file, first) in layouts {
                for (n, kind) in kinds.iter().enumerate() {
                    let folder = classes.path().join(format!("{prefix}{n}"));
                    std::fs::create_dir_all(&folder).unwrap();
                    std::fs::write(folder.join(kind_file), kind).unwrap();
                    std::fs::write(folder.join(reading_file), format!("{}000\n", first + n)).unwrap();
                }
            }
            assert_eq!(find_sensor(classes.path()).and_then(|file| degrees(&file)), wanted, "{zones:?}");
        }
    }
}
