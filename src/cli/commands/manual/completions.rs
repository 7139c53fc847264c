//! `completions`.

use anyhow::Result;
use clap_complete::Shell;

use crate::cli::output;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl completions bash > lcdctl.bash")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut root: clap::Command) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut root, "lcdctl", &mut script);
        if self.shell == Shell::Fish {
            script.extend(root.get_subcommands().filter_map(fish_values).flat_map(String::into_bytes));
        }
        output::write(script)
    }
}

/// The fish completions for a command's positional values. clap_complete gives fish those of options only.
fn fish_values(command: &clap::Command) -> Option<String> {
    let values: Vec<_> = command.get_positionals().flat_map(clap::Arg::get_possible_values).collect();
    let words: Vec<&str> = values.iter().map(|value| value.get_name()).collect();
    let name = command.get_name();
    let words = words.join(" ");
    (!words.is_empty())
        .then(|| format!("complete -c lcdctl -n \"__fish_seen_subcommand_from {name}\" -f -a \"{words}\"\n"))
}
