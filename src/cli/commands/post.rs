//! `post`, which leaves a message among the status pages.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::bar::{self, Amount};
use crate::cli::{arguments, checks, input};
use crate::content::charset::Speller;
use crate::content::screen::{Message, POST_LIMIT, Post, Screen, Stamp};
use crate::content::text::{self, number};
use crate::display::Repair;
use crate::error::{Kind, printable, usage};
use crate::runtime::{Context, EventLoop, Next, Task};

/// The most characters of a name, which is more than a systemd unit's can have.
const NAME_LIMIT: usize = 256;

/// Leave a message that joins the status pages
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("message").multiple(true))]
#[command(after_help = "With no `status` running, the newest post lies over the screen.

Examples:
  lcdctl post backup 'Backup 42%' --bar 42 --for 1m
  lcdctl post backup 'Backup failed' --urgent --flash --until-pressed
  lcdctl post --list
  lcdctl post backup --remove")]
pub struct PostCommand {
    /// Its name; the same name replaces it
    #[arg(required_unless_present = "list", value_parser = arguments::parsed(name))]
    name: Option<String>,
    /// The text; without any, standard input
    #[arg(value_parser = arguments::text(), group = "message")]
    text: Vec<String>,
    /// Show a bar below the text, from 0 to 100
    #[arg(long, value_name = "VALUE", value_parser = bar::amount, group = "message")]
    bar: Option<Amount>,
    /// Show it at once, as an alarm
    #[arg(long, group = "message")]
    urgent: bool,
    /// Blink the light until a press, while any long-running lcdctl runs
    #[arg(long, requires = "urgent", group = "message")]
    flash: bool,
    /// Remove it after this long
    #[arg(long = "for", value_name = "TIME", value_parser = arguments::duration, group = "message")]
    duration: Option<Duration>,
    /// Let a press of select, left or right remove it
    #[arg(long, group = "message")]
    until_pressed: bool,
    /// Run on until it has gone, and look after it; a signal removes it
    #[arg(long, group = "message")]
    wait: bool,
    /// Take it away, if it is there
    #[arg(long, conflicts_with = "message")]
    remove: bool,
    /// Print the name of each post
    #[arg(long, conflicts_with_all = ["name", "message", "remove"])]
    list: bool,
}

fn name(argument: &str) -> Result<String, String> {
    if argument.trim().is_empty()
        || argument.contains(char::is_control)
        || argument.chars().count() > NAME_LIMIT
    {
        return Err(format!("give a name of up to {NAME_LIMIT} characters on one line, such as `backup`"));
    }
    Ok(argument.to_owned())
}

impl PostCommand {
    pub fn run(self, context: &mut Context) -> Result<()> {
        let Some(name) = &self.name else {
            let screen = context.display.remembered()?;
            return context.write_output(&String::from_iter(
                screen.layers.posts.iter().map(|post| printable(&post.name) + "\n"),
            ));
        };
        if self.remove {
            return remove(context, |post| post.name == *name);
        }
        if self.wait {
            checks::may_wait(context, "--wait")?;
        }
        let text = input::arguments_or_stdin(context, &self.text, POST_LIMIT)?;
        let lines: Vec<String> = text::lines(&text).take(POST_LIMIT).map(text::clean).collect();
        ensure!(
            self.bar.is_some() || lines.iter().any(|line| !line.trim().is_empty()),
            usage("the post has no text", "give its name and then its text; to take it away, add --remove")
        );
        // It is made before anything is shown, so that SIGTERM already removes the post.
        let event_loop = self.wait.then(EventLoop::new).transpose()?;
        let posted = self.post(name, &lines, context)?;
        match event_loop {
            Some(event_loop) => {
                event_loop.run(PostKeeper { name, posted, has_gone: false }, context).map(drop)
            }
            None => {
                self.warn_if_nothing_runs(context);
                Ok(())
            }
        }
    }

    /// Returns the stamp of this posting.
    fn post(&self, name: &str, lines: &[String], context: &mut Context) -> Result<Stamp> {
        let rom = context.rom();
        let put = |screen: &mut Screen| {
            let speller = Speller::new(rom, screen);
            let cells =
                Vec::from_iter(lines.iter().map(|line| speller.text(line, POST_LIMIT + number::CONTEXT)));
            let mut message = Message::new(&cells, self.bar.map(|amount| amount.fraction(100.0)));
            message.is_urgent = self.urgent;
            message.until_ms = self.duration.map(|duration| screen.now_ms() + duration.as_millis() as u64);
            message.until_pressed = self.until_pressed;
            message.flashes = self.flash;
            screen.post(name, message)
        };
        let session = context.display.session()?;
        // It is tried on a copy first, so that one too many is refused before a pin moves.
        put(&mut context.display.remembered()?)?;
        let mut result = Ok(Stamp::default());
        let updated = context.display.update_in(&session, Repair::WhenDue, |screen| result = put(screen))?;
        drop(session);
        context.report(updated).and(result)
    }

    fn warn_if_nothing_runs(&self, context: &Context) {
        if self.flash {
            checks::warn_if_nothing_runs(context, "blink the light, so it stays on");
        } else if self.until_pressed && !context.display.config.keys.sources().is_empty() {
            checks::warn_if_nothing_runs(context, "read the buttons, so no press removes the post");
        } else if self.duration.is_some() {
            checks::warn_if_nothing_runs(
                context,
                "end the post on time, so it stays until the next call after that",
            );
        } else {
            checks::warn_if_scrolls_stand_still(context);
        }
    }
}

fn remove(context: &mut Context, is_unwanted: impl Fn(&Post) -> bool) -> Result<()> {
    context.update(Repair::WhenDue, |screen| screen.layers.posts.retain(|post| !is_unwanted(post)))
}

/// The task of `--wait`. Like any long-running one, it scrolls text, keeps the time and reads the buttons.
struct PostKeeper<'a> {
    name: &'a str,
    posted: Stamp,
    has_gone: bool,
}

impl Task for PostKeeper<'_> {
    fn waits_out(&self, failure: Kind) -> bool {
        failure == Kind::Storage
    }

    fn step(&mut self, context: &mut Context, _: Instant) -> Result<Next> {
        context
            .edit(|screen| self.has_gone = screen.layers.posts.iter().all(|post| post.name != self.name))?;
        Ok(if self.has_gone { Next::Done } else { Next::Idle })
    }

    fn finish(&mut self, context: &mut Context) -> Result<()> {
        if self.has_gone {
            return Ok(());
        }
        remove(context, |post| post.name == self.name && !post.is_news_since(self.posted))
    }
}
