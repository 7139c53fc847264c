//! The display, as every command and task uses it.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::Result;

use super::{SimOutput, SimView};
use crate::config::{Config, ConfigPart};
use crate::content::charset::Rom;
use crate::content::screen::{OwnText, Screen};
use crate::display::{Display, Repair, Updated};
use crate::error::{self, Kind};
use crate::hd44780::{Geometry, Place};
use crate::ipc::wake_all;
use crate::os::stdout;

/// A display, the file from which to reload its configuration, and the view of its simulated module.
pub struct Context {
    pub display: Display,
    /// The file that the user named. `None` stands for the usual one.
    pub config_file: Option<PathBuf>,
    pub sim_view: SimView,
    /// While a line of `lcdctl pipe` runs, this collects its output for the answer.
    pub piped_output: Option<String>,
    /// The text that each edit puts back over the status pages, for `lcdctl pipe --keep-text`.
    pub own_text: Option<OwnText>,
}

impl Context {
    pub fn new(config: Config, config_file: Option<PathBuf>, sim_output: SimOutput) -> Self {
        let (display, sim_view) = (Display::new(config), SimView::new(sim_output));
        Self { display, config_file, sim_view, piped_output: None, own_text: None }
    }

    /// Another context for the same display, which has not opened it yet.
    pub fn duplicate(&self) -> Self {
        self.with_config(self.display.config.clone())
    }

    fn with_config(&self, config: Config) -> Self {
        Self::new(config, self.config_file.clone(), self.sim_view.output)
    }

    /// Reads the configuration again, and takes it only if the `needed` parts are sound and `check` accepts it.
    pub fn reload<T>(
        &mut self,
        needed: &[ConfigPart],
        check: impl FnOnce(&Config) -> Result<T>,
    ) -> Result<T> {
        let fresh = self.with_config(Config::load(
            self.config_file.as_deref(),
            self.display.config.is_simulated,
            needed,
        )?);
        let checked = check(&fresh.display.config)?;
        fresh.check_wiring()?;
        self.display.reconfigure(fresh.display.config);
        tracing::info!("reloaded {}", self.display.config.file);
        Ok(checked)
    }

    /// Fails on a mistake in the file, such as a line that the chip lacks. A device that cannot be opened is not the
    /// file's mistake, so that error is returned inside `Ok`.
    pub fn check_wiring(&self) -> Result<Option<anyhow::Error>> {
        let mut faults = Vec::from_iter(self.display.device().err());
        for source in self.display.config.keys.sources() {
            faults.extend(self.display.key_lines(source).err());
        }
        match faults.iter().position(|fault| error::kind(fault) == Kind::Usage) {
            Some(mistake) => Err(faults.remove(mistake)),
            None => Ok(faults.into_iter().next()),
        }
    }

    pub fn geometry(&self) -> Geometry {
        self.display.config.geometry
    }

    pub fn rom(&self) -> Rom {
        self.display.config.rom
    }

    /// Whether the command that is running is a line of `lcdctl pipe`.
    pub fn is_piped(&self) -> bool {
        self.piped_output.is_some()
    }

    /// Gives `text` to the caller, as the command's output.
    pub fn write_output(&mut self, text: &str) -> Result<()> {
        let Some(output) = &mut self.piped_output else { return stdout::write(text) };
        output.push_str(text);
        Ok(())
    }

    /// Runs one transaction, with a refresh if one is due. A one-off call also restarts the backlight's timeout, and so
    /// does a line of `lcdctl pipe`.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Screen)) -> Result<()> {
        if !self.display.is_one_off() && !self.is_piped() {
            return self.update(Repair::WhenDue, edit);
        }
        // Only a person is warned, since a script's log would fill up with it.
        let is_by_a_person = !self.is_piped() && std::io::stderr().is_terminal();
        let (mut pages, mut own_text) = (None, None);
        let updated = self.display.update(Repair::WhenDue, |screen| {
            pages = is_by_a_person.then(|| screen.places_of_pages());
            if let Some(own_text) = &self.own_text {
                own_text.put_back(screen);
            }
            edit(screen);
            own_text = self.own_text.is_some().then(|| OwnText::claim_rows(screen));
            screen.lighting.note_activity();
        })?;
        self.own_text = own_text;
        if let Some(pages) = pages {
            self.warn_of_other_text(&updated.screen, &pages);
        }
        self.report(updated)
    }

    /// Warns if what a call has written is hidden by a post, or will be replaced by the pages that were at `pages`.
    fn warn_of_other_text(&self, screen: &Screen, pages: &[Place]) {
        if let Some(post) = screen.layers.post_without_status() {
            let cure = "`lcdctl post NAME --remove` takes it away";
            tracing::warn!("the post `{}` lies over the screen\nhelp: {cure}", error::excerpt(&post.name));
        } else if screen.has_a_call_at(pages) {
            let time = humantime::format_duration(self.display.config.status.give_way);
            let cure = "to keep it, use `lcdctl post`, or a row that no page has";
            tracing::warn!("the status pages will replace this text after {time}\nhelp: {cure}");
        }
    }

    /// Runs one transaction with this much repair, and reports it.
    pub fn update(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) -> Result<()> {
        let updated = self.display.update(repair, edit)?;
        self.report(updated)
    }

    /// Logs an update's warning, and draws the simulated module. Call it without the lock, since output can block.
    pub fn report(&mut self, updated: Updated) -> Result<()> {
        if let Some(fault) = &updated.light_warning {
            tracing::warn!("{}", error::describe(fault));
        }
        let Some(glass) = &updated.glass else { return Ok(()) };
        let has_changed = self.sim_view.draw(glass)?;
        if has_changed && self.sim_view.output == SimOutput::WakePanel {
            wake_all(&self.display.router()?.folder)?;
        }
        Ok(())
    }
}
