//! `panel`, which runs the configuration's commands from a menu or at a press.

use anyhow::Result;

use crate::cli::Options;
use crate::config::{check_safe_for_root, usual_file};
use crate::error;
use crate::panel::PanelTask;
use crate::runtime::EventLoop;

/// Run commands from a menu, or at a press
#[derive(clap::Args)]
#[command(
    after_help = "The items are the configuration's [[panel.item]] tables, which SIGHUP reloads. It runs until it is
stopped; lcdctl-panel.service runs it for you. The commands are real under --sim too.

Examples:
  lcdctl panel
  lcdctl panel --check"
)]
pub struct Panel {
    /// Only check that a running panel would take the configuration at a reload
    #[arg(long)]
    check: bool,
}

impl Panel {
    pub fn run(self, options: &Options) -> Result<()> {
        // The file is chosen once, so that the check, each reload and each action all have the same.
        let file = options.config.clone().or_else(usual_file).map(std::path::absolute).transpose()?;
        check_safe_for_root(file.as_deref())?;
        let context = &mut Options { config: file, ..options.clone() }.load(PanelTask::PARTS)?;
        if self.check {
            return context.check_wiring().map(drop);
        }
        let config = context.display.config.clone();
        if !config.panel.has_items() {
            let cure = "add a [[panel.item]]; `lcdctl config example --panel` prints two";
            return Err(error::usage(format!("{} has no items for the panel", config.file), cure));
        }
        for warning in &config.warnings {
            tracing::warn!("{warning}");
        }
        EventLoop::new()?.run(PanelTask::new(config), context)?.verdict()
    }
}
