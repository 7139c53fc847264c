//! What is remembered of a display.
//!
//! Later releases must open it: give a new field a default, or raise [`VERSION`] and
//! migrate. `tests/fixtures` keeps a sample of each version.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::link::Link;
use crate::config::{Config, LightDriver};
use crate::content::screen::{LightOutput, Screen};
use crate::hardware::light::{Finding, FittedChip};
use crate::hd44780::controller::Tuning;
use crate::hd44780::{Frame, Geometry, Plan};
use crate::os::{may_be_this_boot, this_boot};

const VERSION: u32 = 1;
const REVISION: u32 = 1;

/// The contents of a display's file: the screen, the frame, and how far they can be trusted.
#[derive(Clone, Serialize, Deserialize)]
pub struct Memory {
    pub version: u32,
    /// The count of additions that older releases can ignore. A file without it is revision 0.
    #[serde(default)]
    pub revision: u32,
    /// The kernel's boot ID, or nothing if no call could read it.
    pub boot: String,
    /// The digest of the configuration that the module was set up with; see [`setup`].
    pub setup: u64,
    /// False if the module may not hold the frame. Releases up to 0.4.0 store that while they paint.
    pub finished: bool,
    /// When the last refresh was, in milliseconds since boot.
    pub refreshed_ms: u64,
    /// Refreshes by the clock since the last thorough one.
    #[serde(default)]
    pub routine_refreshes: u8,
    /// The light failed when it was last set, and that has been reported.
    #[serde(default)]
    pub light_has_failed: bool,
    /// What the search for a light chip found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub light_finding: Option<Finding>,
    /// What the light was last set to.
    #[serde(default, rename = "shone")]
    pub light_output: Option<LightOutput>,
    pub screen: Screen,
    /// What the module holds, if `finished`.
    pub frame: Frame,
}

impl Memory {
    /// The memory of a display that has not been driven yet.
    pub fn blank(geometry: Geometry) -> Self {
        let screen = Screen::new(geometry);
        let frame = Frame::cleared(&geometry);
        Self {
            version: VERSION,
            revision: REVISION,
            boot: String::new(),
            setup: 0,
            finished: false,
            refreshed_ms: 0,
            routine_refreshes: 0,
            light_has_failed: false,
            light_finding: None,
            light_output: None,
            screen,
            frame,
        }
    }

    /// A blank memory that keeps only the overlays, which belong to processes that are still running.
    pub fn reset(self) -> Self {
        let mut blank = Self::blank(self.screen.geometry());
        blank.screen.layers.overlays = self.screen.layers.overlays;
        blank
    }

    /// Marks it as written by this build in this boot, and as it will be once it is painted. The timeout of another
    /// boot starts afresh.
    pub fn stamp(&mut self, setup: u64) {
        self.light_finding = self.valid_light_finding(setup);
        self.revision = REVISION;
        self.setup = setup;
        self.finished = true;
        if !may_be_this_boot(&self.boot) {
            self.screen.note_new_boot();
        }
        if let Some(boot) = this_boot() {
            boot.clone_into(&mut self.boot);
        }
    }

    /// What the search for a light chip found, unless that was in another boot or with another set-up.
    pub fn valid_light_finding(&self, setup: u64) -> Option<Finding> {
        if self.setup == setup && may_be_this_boot(&self.boot) { self.light_finding.clone() } else { None }
    }

    /// Reads a file's bytes, and checks that its parts fit together.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let memory: Self = serde_json::from_slice(bytes)?;
        ensure!(memory.version == VERSION, "its format is version {}, not {VERSION}", memory.version);
        ensure!(
            memory.screen.is_valid() && memory.frame.fits(&memory.screen.geometry()),
            "its parts do not fit together"
        );
        Ok(memory)
    }

    /// The file's bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut json = ShortWrites(Vec::with_capacity(2048));
        serde_json::to_writer(&mut json, self)?;
        Ok(json.0)
    }

    /// Notes that `plan`, which is some kind of refresh, has been carried out at `now`.
    pub fn note_refresh(&mut self, plan: Plan, now: Duration) {
        self.refreshed_ms = now.as_millis() as u64;
        self.routine_refreshes = if plan == Plan::Routine { self.routine_refreshes + 1 } else { 0 };
    }

    /// Time since the last refresh. One that lies in the future counts as long ago.
    pub fn age(&self, now: Duration) -> Duration {
        now.checked_sub(Duration::from_millis(self.refreshed_ms)).unwrap_or(Duration::MAX)
    }
}

/// A buffer for the JSON of a screen, which comes in nearly a thousand pieces of a byte or two. A plain `Vec` calls
/// `memcpy` for each, and that takes as long as drawing a status page.
struct ShortWrites(Vec<u8>);

impl Write for ShortWrites {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match *bytes {
            [byte] => self.0.push(byte),
            _ => self.0.extend_from_slice(bytes),
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The CRC-32 of a description of all that decides what the module holds. Two processes whose digests differ each
/// refresh the module after the other's update, so change the description only with good reason.
pub fn setup(config: &Config, link: &dyn Link) -> u64 {
    let Config { geometry, controller, rom, timing, .. } = config;
    let Tuning { contrast, booster, .. } = controller.tuning;
    let light = match &config.light {
        LightDriver::Wired => json!(null),
        LightDriver::Chip { candidates, .. } => candidates.chips.iter().map(FittedChip::name).collect(),
        LightDriver::Pwm(pwm) => json!([pwm.chip, pwm.channel, pwm.active_low]),
    };
    let description = json!([
        [geometry.columns, geometry.rows, geometry.split, geometry.font.height()],
        [controller.kind.name, rom.name(), contrast, booster],
        [timing.instruction.as_micros() as u64, timing.clear.as_micros() as u64, timing.busy_flag],
        link.describe_set_up(),
        light,
    ]);
    crc32fast::hash(description.to_string().as_bytes()).into()
}
