//! The options that every command takes.

use std::path::PathBuf;

use clap::ArgAction;
use clap::builder::FalseyValueParser;

use super::arguments;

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
