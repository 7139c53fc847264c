//! `completions` and `man`.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::{arguments, output};
use crate::error::{self, excerpt, suggest};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl completions bash > lcdctl.bash")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, mut root: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut root, "lcdctl", &mut script);
        output::write(script)
    }
}

/// Print a manual page, or write all of them
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl man print > lcdctl-print.1\n  lcdctl man --out man1")]
pub struct Man {
    /// The command whose page to print [default: lcdctl's own]
    command: Option<String>,
    /// Write every page into this folder
    #[arg(long, value_name = "DIR", value_parser = arguments::path(), conflicts_with = "command")]
    out: Option<PathBuf>,
}

impl Man {
    pub fn run(self, root: clap::Command) -> Result<()> {
        let mut root = root.disable_help_subcommand(true);
        root.build();
        if let Some(folder) = self.out {
            let written = std::fs::create_dir_all(&folder).and_then(|()| write_pages(&root, &folder));
            return written.map_err(|reason| {
                error::usage(
                    format!("cannot write to {}: {reason}", folder.display()),
                    "name a folder that you can write to",
                )
            });
        }
        let command = self.command.map_or(Ok(&root), |name| {
            let known: Vec<&str> = root.get_subcommands().map(clap::Command::get_name).collect();
            root.find_subcommand(&name).ok_or_else(|| {
                error::usage(format!("there is no command `{}`", excerpt(&name)), suggest(&name, &known))
            })
        })?;
        output::write(page(command)?)
    }
}

fn write_pages(command: &clap::Command, folder: &std::path::Path) -> std::io::Result<()> {
    std::fs::write(folder.join(clap_mangen::Man::new(command.clone()).get_filename()), page(command)?)?;
    command.get_subcommands().try_for_each(|command| write_pages(command, folder))
}

fn page(command: &clap::Command) -> std::io::Result<Vec<u8>> {
    let mut roff = Vec::new();
    clap_mangen::Man::new(command.clone())
        .source(concat!("lcdctl ", env!("CARGO_PKG_VERSION")))
        .render(&mut roff)?;
    // Filling would run the examples together into one paragraph.
    Ok(String::from_utf8_lossy(&roff)
        .replace(".SH EXTRA\n", ".SH EXAMPLES\n.nf\n")
        .replace("Examples:\n", "")
        .into_bytes())
}
