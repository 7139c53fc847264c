//! The options that every command takes.

use std::path::PathBuf;

use anyhow::Result;
use clap::ArgAction;
use clap::builder::FalseyValueParser;

use super::arguments;
use crate::config::{Config, ConfigPart};
use crate::error;
use crate::panel::ACTION_VARIABLE;
use crate::runtime::{Context, SimOutput};

/// The global options
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Options {
    /// Use this configuration file [env: LCDCTL_CONFIG]
    #[arg(short, long, global = true, value_name = "FILE", value_parser = arguments::path())]
    pub config: Option<PathBuf>,
    /// Drive a simulated module, and draw it [env: LCDCTL_SIM=1]
    #[arg(long, global = true, env = "LCDCTL_SIM", hide_env = true, value_parser = FalseyValueParser::new())]
    pub sim: bool,
    /// Say what is done; twice traces every instruction
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
    /// Print no warnings, and do not draw the simulated module
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

impl Options {
    /// Reads the configuration that the options name, or the usual one, for a command that uses the `needed` parts.
    pub fn load(&self, needed: &[ConfigPart]) -> Result<Context> {
        // `-r` is the row, so `-c 5` is often meant as the column.
        let missing = self.config.as_deref().filter(|path| !path.exists());
        if let Some(number) = missing.and_then(|path| path.to_str()?.parse::<u8>().ok()) {
            let cause = format!("`-c` names the configuration file, and there is no file `{number}`");
            return Err(error::usage(cause, format!("for a column, write `--col {number}`")));
        }
        Ok(self.context_for(Config::load(self.config.as_deref(), self.sim, needed)?))
    }

    pub fn context_for(&self, config: Config) -> Context {
        let sim_output = if std::env::var_os(ACTION_VARIABLE).is_some() {
            SimOutput::WakePanel
        } else if self.quiet {
            SimOutput::Nowhere
        } else {
            SimOutput::Stdout
        };
        Context::new(config, self.config.clone(), sim_output)
    }
}
