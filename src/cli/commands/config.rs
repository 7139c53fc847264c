//! `config example` and `config check`.

use std::path::PathBuf;

use anyhow::Result;
use tracing::warn;

use crate::cli::{Options, arguments, output};
use crate::config::{ConfigPart, EXAMPLE, I2C_EXAMPLE, Model, PANEL_EXAMPLE, READY_PAGES};
use crate::error;
use crate::runtime::Context;
use crate::status::Program;

/// Print an example configuration, or check one
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl config example\n  lcdctl config check")]
pub struct ConfigCommand {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print a commented configuration file
    #[command(
        after_help = "Examples:\n  lcdctl config example --i2c\n  lcdctl config example --model ge-c1604a > lcd.toml\n  lcdctl config example --pages ups >> lcd.toml"
    )]
    Example {
        /// For one of the known modules and boards
        #[arg(long, ignore_case = true, value_parser = arguments::model())]
        model: Option<&'static Model>,
        /// For a module with an I2C backpack
        #[arg(long, conflicts_with = "model")]
        i2c: bool,
        /// Print a ready set of status pages instead, to append to a configuration
        #[arg(long, value_name = "NAME", conflicts_with_all = ["model", "i2c"], value_parser = arguments::one_of(&READY_PAGES))]
        pages: Option<&'static str>,
        /// Print the panel's items Restart and Shut down instead, to append to a configuration
        #[arg(long, conflicts_with_all = ["model", "i2c", "pages"])]
        panel: bool,
    },
    /// Check a configuration file, without moving a pin
    #[command(after_help = "Examples:\n  lcdctl config check\n  lcdctl config check lcd.toml")]
    Check {
        /// [default: the one that other commands would use]
        #[arg(value_parser = arguments::path())]
        file: Option<PathBuf>,
    },
}

impl ConfigCommand {
    pub fn run(self, options: &Options) -> Result<()> {
        match self.action {
            Action::Example { pages: Some(pages), .. } => output::write(pages),
            Action::Example { panel: true, .. } => output::write(PANEL_EXAMPLE),
            Action::Example { i2c: true, .. } => output::write(I2C_EXAMPLE),
            Action::Example { model, .. } => output::write(model.map_or(EXAMPLE, |model| model.example)),
            Action::Check { file } => {
                let config = file.or(options.config.clone());
                check(&Options { config, ..options.clone() }.load(ConfigPart::ALL)?)
            }
        }
    }
}

fn check(context: &Context) -> Result<()> {
    let config = &context.display.config;
    Program::check(config)?;
    // The file may be meant for another machine.
    if let Some(fault) = context.check_wiring()? {
        warn!("the wiring was not checked against the device: {}", error::describe(&fault));
    }
    for warning in &config.warnings {
        warn!("{warning}");
    }
    for device in &config.keys.inputs {
        if !config.is_simulated && device.nodes().is_empty() {
            let cure = "`lcdctl doctor` lists those that are";
            warn!("the input device {} is not there now\nhelp: {cure}", device.selector);
        }
    }
    let verdict = format!("{} is valid: {}\n", config.file, config.summary());
    context.display.warn_of_every_doubtful_pin();
    output::write(error::printable(&verdict))
}
