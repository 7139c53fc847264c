//! `man`.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::roff::{section, titled};
use crate::cli::{arguments, output};
use crate::error::{self, excerpt, suggest};

const COMMANDS: &str = include_str!("../../../../docs/commands.md");
const CONFIGURATION: &str = include_str!("../../../../docs/configuration.md");
const PAGES: &str = include_str!("../../../../docs/pages.md");
const VALUES: &str = include_str!("../../../../docs/values.md");
const EXPRESSIONS: &str = include_str!("../../../../docs/expressions.md");

const SOURCE: &str = concat!("lcdctl ", env!("CARGO_PKG_VERSION"));
const CONFIGURATION_PAGE: &str = "lcdctl.toml";
const MORE: &str =
    "The manual is in /usr/share/doc/lcdctl/docs: start with tutorial.md, cookbook.md or reference.md.";

/// Print a manual page, or write all of them
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lcdctl man print > lcdctl-print.1\n  lcdctl man --out man1")]
pub struct Man {
    /// The command whose page to print, or lcdctl.toml for the configuration's [default: lcdctl's own]
    #[arg(value_parser = arguments::text())]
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
            let written =
                std::fs::create_dir_all(&folder).and_then(|()| write_pages(&root, &folder)).and_then(|()| {
                    std::fs::write(folder.join(format!("{CONFIGURATION_PAGE}.5")), configuration_page())
                });
            return written.map_err(|reason| output::cannot_write(&folder, &reason));
        }
        if self.command.as_deref() == Some(CONFIGURATION_PAGE) {
            return output::write(configuration_page());
        }
        let command = self.command.map_or(Ok(&root), |name| {
            let known: Vec<&str> =
                root.get_subcommands().map(clap::Command::get_name).chain([CONFIGURATION_PAGE]).collect();
            root.find_subcommand(&name).ok_or_else(|| {
                error::usage(format!("there is no command `{}`", excerpt(&name)), suggest(&name, &known))
            })
        })?;
        output::write(page(command)?)
    }
}

fn write_pages(command: &clap::Command, folder: &Path) -> io::Result<()> {
    std::fs::write(folder.join(clap_mangen::Man::new(command.clone()).get_filename()), page(command)?)?;
    command.get_subcommands().try_for_each(|command| write_pages(command, folder))
}

fn page(command: &clap::Command) -> io::Result<String> {
    let mut roff = Vec::new();
    // The text after the help is left out here, since the page gives it in sections of its own.
    clap_mangen::Man::new(command.clone().after_help(None)).source(SOURCE).render(&mut roff)?;
    let mut page = String::from_utf8_lossy(&roff).into_owned();
    let after_help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (notes, examples) = after_help.split_once("Examples:\n").unwrap_or((&after_help, ""));
    let mut add = |title: &str, markdown: &str| page += &titled(title, markdown);
    let is_root = command.get_name() == "lcdctl";
    if is_root {
        add("USING IT", section(COMMANDS, "Basics"));
        add("EXIT STATUS", section(COMMANDS, "Exit status"));
        add("FILES", section(CONFIGURATION, "Files"));
        add("ENVIRONMENT", section(CONFIGURATION, "Environment"));
    } else if !notes.is_empty() {
        add("NOTES", notes);
    }
    let examples: String = examples.lines().map(|line| format!("{}\n", line.trim())).collect();
    add("EXAMPLES", &format!("```\n{examples}```"));
    let root_page = if is_root { "" } else { "`lcdctl`(1), " };
    add("SEE ALSO", &format!("{root_page}`{CONFIGURATION_PAGE}`(5). {MORE}"));
    Ok(page)
}

fn configuration_page() -> String {
    let mut page = format!(
        ".TH {CONFIGURATION_PAGE} 5 \"\" \"{SOURCE}\"\n.SH NAME\n{CONFIGURATION_PAGE} \\- the configuration of a character LCD\n"
    );
    let mut add = |title: &str, markdown: &str| page += &titled(title, markdown);
    add("DESCRIPTION", section(CONFIGURATION, ""));
    add("FILES", section(CONFIGURATION, "Files"));
    // Each table has a section. The one for `[status]` only points to the pages that follow here.
    let tables = CONFIGURATION.lines().filter_map(|line| line.strip_prefix("## `")?.strip_suffix('`'));
    for table in tables.filter(|&table| table != "[status]") {
        add(table, section(CONFIGURATION, &format!("`{table}`")));
    }
    add("[status]", section(PAGES, "Pages"));
    add("TEMPLATES", section(PAGES, "Templates"));
    add("[status.values]", section(VALUES, "Keys"));
    add("READING THE OUTPUT", section(VALUES, "Reading the output"));
    add("SLOW AND FAILING SOURCES", section(VALUES, "Slow and failing sources"));
    add("EXPRESSIONS", section(EXPRESSIONS, ""));
    add("MISSING VALUES", section(EXPRESSIONS, "Missing values"));
    add("DEPARTURES FROM JINJA", section(EXPRESSIONS, "Departures from Jinja"));
    add("SEE ALSO", &format!("`lcdctl`(1), `lcdctl-setup`(1), `lcdctl-config`(1). {MORE}"));
    page
}
