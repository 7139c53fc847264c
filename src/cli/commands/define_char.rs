//! `define-char`, which fills, frees and lists the glyph slots.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cli::{arguments, checks, input};
use crate::config::read_text;
use crate::content::charset::{self, font};
use crate::content::preview::terminal::gallery;
use crate::content::screen::UserGlyph;
use crate::content::text::decode::decode;
use crate::content::text::glyph_file::{self, Chosen, WantedGlyphs};
use crate::error;
use crate::hd44780::Font;
use crate::runtime::Context;

/// Define a glyph of your own
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  lcdctl define-char 0 heart
  lcdctl print -e --row 1 'I \0 LCDs'
  lcdctl define-char 1 0x0e 0x11 0x11 0x1f 0x1b 0x1b 0x1f --as 🔑
  lcdctl define-char 2 '{B00100, B01110, B11111, B00100, B00100, B00100, B00100}'
  lcdctl define-char 3 '..... .#.#. .#.#. ..... #...# .###. .....'
  lcdctl define-char 3 --remove
  lcdctl define-char --list")]
pub struct DefineChar {
    /// 0 to 7, or 0 to 3 with the 5x10 font
    #[arg(required_unless_present = "list", value_parser = slot)]
    slot: Option<u8>,
    /// Seven or eight rows of five dots, or an icon's name; without any, standard input
    #[arg(value_name = "PATTERN", value_parser = arguments::hinted(|text| Ok(text.to_owned()), font::icon_names), hide_possible_values = true)]
    dots: Vec<String>,
    /// Show this glyph wherever CHAR is printed
    #[arg(long = "as", value_name = "CHAR", value_parser = arguments::text())]
    alias: Option<String>,
    /// Read the pattern from a file
    #[arg(short, long, value_parser = arguments::path(), conflicts_with = "dots")]
    file: Option<PathBuf>,
    /// Take the glyph of this name, if the pattern holds several
    #[arg(long, value_parser = arguments::text())]
    name: Option<String>,
    /// Take all of them, into SLOT and the slots after it
    #[arg(long, conflicts_with = "alias")]
    all: bool,
    /// Free the slot
    #[arg(long, conflicts_with_all = ["dots", "alias", "file", "name", "all"])]
    remove: bool,
    /// List the slots in use and the built-in icons
    #[arg(long, conflicts_with_all = ["slot", "alias", "file", "remove", "name", "all"])]
    list: bool,
}

fn slot(argument: &str) -> Result<u8, &'static str> {
    argument.parse().map_err(|_| "give the slot first: a number from 0 to 7")
}

impl DefineChar {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let Some(slot) = self.slot else { return list(context) };
        let slot = usize::from(slot);
        let font = context.geometry().font;
        font.check_slot(slot)?;
        if self.remove {
            return context.edit(|screen| screen.text.glyphs[slot] = None);
        }
        let alias = self.alias.as_deref().map(charset::alias).transpose()?;
        let Chosen { glyphs, warnings } = self.glyphs(context)?;
        let room = font.slots() - slot;
        if glyphs.len() > room {
            let cause = format!("there are {} glyphs, and room for {room} from slot {slot}", glyphs.len());
            return Err(error::usage(cause, "start at a lower slot, or take them one by one with --name"));
        }
        for warning in &warnings {
            tracing::warn!("{warning}");
        }
        context.edit(|screen| {
            for (slot, dots) in (slot..).zip(glyphs) {
                screen.text.define(slot, UserGlyph { dots, alias: alias.clone() });
            }
        })
    }

    fn glyphs(&self, context: &Context) -> Result<Chosen> {
        let font = context.geometry().font;
        let source = match &self.file {
            Some(path) if path != Path::new("-") => {
                checks::may_use_file(context, path)?;
                read_text(path)?
            }
            _ if self.dots.is_empty() || self.dots == ["-"] => decode(&input::read_all(context, usize::MAX)?),
            _ => self.dots.join("\n"),
        };
        let name = source.trim().to_lowercase();
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '-') {
            let extension =
                self.file.as_ref().and_then(|path| path.extension()?.to_str()).unwrap_or_default();
            let wanted = WantedGlyphs { name: self.name.as_deref(), all: self.all };
            return glyph_file::read(&source, &extension.to_lowercase(), font, wanted);
        }
        Ok(Chosen { glyphs: font::drawn(font::icon(&name)?).into_iter().collect(), warnings: Vec::new() })
    }
}

fn list(context: &mut Context) -> Result<()> {
    let (_, picture) = context.display.remembered_picture()?;
    let font = picture.geometry.font;
    let mut text = String::new();
    for slot in 0..font.slots() {
        text += &match picture.glyphs.iter().find(|glyph| glyph.slot == slot) {
            Some(glyph) if glyph.is_user_defined => {
                let rows: Vec<String> =
                    glyph.dots.rows(font).iter().map(|row| format!("{row:#04x}")).collect();
                let alias = glyph.character.as_ref().map(|alias| format!(" as {alias}")).unwrap_or_default();
                format!("slot {slot}: {}{alias}\n", rows.join(" "))
            }
            Some(glyph) => {
                format!("slot {slot}: lent to {}\n", glyph.character.as_deref().unwrap_or("a blank"))
            }
            None => format!("slot {slot}: free\n"),
        };
    }
    let icons: Vec<_> = font::icons().into_iter().map(|(name, dots)| (name.to_owned(), dots)).collect();
    context.write_output(&format!("{text}\nIcons:\n{}", gallery(&icons, Font::Normal)))
}
