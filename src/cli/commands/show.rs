//! `show` and `read`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cli::{arguments, checks, output};
use crate::config::LinkConfig;
use crate::content::preview::{Picture, json, png, terminal};
use crate::display::Repair;
use crate::error;
use crate::hd44780::controller::Interface;
use crate::hd44780::inspect::{self, ControllerMemory};
use crate::hd44780::{Frame, Geometry};
use crate::runtime::Context;

#[derive(Clone, Copy, clap::ValueEnum)]
enum OutputFormat {
    Text,
    Box,
    Json,
}

#[derive(clap::Args)]
struct FormatOption {
    /// [default: box on a terminal, else text: one padded line a row]
    #[arg(long, value_enum)]
    format: Option<OutputFormat>,
}

impl FormatOption {
    fn write(
        &self,
        context: &mut Context,
        picture: &Picture,
        below_box: &str,
        as_json: impl FnOnce() -> serde_json::Value,
    ) -> Result<()> {
        let is_for_a_terminal = !context.is_piped() && std::io::stdout().is_terminal();
        let usual = if is_for_a_terminal { OutputFormat::Box } else { OutputFormat::Text };
        context.write_output(&match self.format.unwrap_or(usual) {
            OutputFormat::Text => picture.lines().join("\n") + "\n",
            OutputFormat::Box => {
                terminal::boxed(picture, is_for_a_terminal && output::wants_colour()) + below_box
            }
            OutputFormat::Json => format!("{}\n", as_json()),
        })
    }
}

/// Print the remembered screen, without moving a pin
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lcdctl show\n  lcdctl show --format json\n  lcdctl show --png screen.png"
)]
pub struct Show {
    #[command(flatten)]
    form: FormatOption,
    /// Draw the glass dot by dot into a PNG file; - is standard output
    #[arg(long, value_name = "FILE", value_parser = arguments::path())]
    png: Option<PathBuf>,
}

impl Show {
    pub fn run(self, context: &mut Context) -> Result<()> {
        if let Some(path) = &self.png {
            checks::may_use_file(context, path)?;
        }
        let (screen, picture) = context.display.remembered_picture()?;
        match &self.png {
            Some(path) if path == Path::new("-") => return output::write(png::encode(&picture)?),
            Some(path) => std::fs::write(path, png::encode(&picture)?)
                .map_err(|reason| output::cannot_write(path, &reason))?,
            None => {}
        }
        if self.png.is_some() && self.form.format.is_none() {
            return Ok(());
        }
        self.form.write(context, &picture, "", || json::remembered(&picture, &screen))
    }
}

/// Print what the module's own memory holds
#[derive(clap::Args)]
#[command(after_help = "It needs `read = true`. The box and JSON formats add all display memory, glyph
memory and the address counter.

Examples:
  lcdctl read --format box
  lcdctl read --format json")]
pub struct Read {
    #[command(flatten)]
    form: FormatOption,
}

impl Read {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let config = &context.display.config;
        if config.controller.kind.interface == Interface::I2c {
            let cause = format!("the {} is write-only, and a read can hang it", config.controller.kind.name);
            return Err(error::usage(cause, "`lcdctl show` prints the remembered screen"));
        }
        if matches!(&config.link, LinkConfig::I2c(i2c) if i2c.is_a_backpack_that_is_never_read()) {
            let cause = "nothing at 0x3E is read, since that hangs some modules";
            return Err(error::usage(cause, "`lcdctl show` prints the remembered screen"));
        }
        if !config.read {
            let cure = "wire R/W and set `read = true`, but only if the module's 5 V outputs cannot reach the Pi; \
                        `lcdctl show` prints the remembered screen without reading";
            return Err(error::usage(format!("reading is not turned on in {}", config.file), cure));
        }
        let mut frame = Frame::cleared(&config.geometry);
        let mut contents = Vec::new();
        let updated = context.display.inspect(Repair::OnlyIfLost, &mut |driver, expected| {
            contents = inspect::read_contents(driver)?;
            frame = inspect::observed_frame(&driver.geometry, &contents, expected);
            Ok(())
        })?;
        let picture = context.display.picture(&frame, &updated.screen);
        self.form.write(context, &picture, &dump(&picture.geometry, &contents), || {
            json::read_back(&picture, &contents)
        })
    }
}

fn dump(geometry: &Geometry, contents: &[ControllerMemory]) -> String {
    let table = |bytes: &[u8], per_line: usize, address: &dyn Fn(usize) -> u8| -> String {
        let lines = bytes.chunks(per_line).enumerate().map(|(n, line)| {
            let line: Vec<String> = line.iter().map(|byte| format!("{byte:02x}")).collect();
            format!("  {:02x}: {}\n", address(n * per_line), line.join(" "))
        });
        lines.collect()
    };
    let controllers = contents.iter().zip(1..).map(|(each, number)| {
        format!(
            "controller {number}: address counter {:#04x}\ndisplay memory\n{}glyph memory\n{}",
            each.address_counter,
            table(&each.display_memory, 20, &|cell| geometry.address(cell)),
            table(&each.glyph_memory, 8, &|row| row as u8),
        )
    });
    controllers.collect()
}
