//! The hidden command that reads the wired buttons for a long-running one, and ends with it.

use std::io::{self, BufRead};
use std::time::Instant;

use anyhow::Result;

use crate::buttons::Button;
use crate::cli::output;
use crate::cli::repeat::READY;
use crate::config::{Config, path_variable};
use crate::display::{Display, new_press_id};
use crate::os::monotonic;
use crate::{error, os};

#[derive(clap::Args)]
#[command(hide = true)]
pub struct ReadButtons;

impl ReadButtons {
    pub fn run(self) -> Result<()> {
        serve().inspect_err(|fault| _ = output::write(error::describe(fault)))
    }
}

fn serve() -> Result<()> {
    let mut request = String::new();
    io::stdin().lock().read_line(&mut request)?;
    let [file, text]: [String; 2] = serde_json::from_str(&request)?;
    std::thread::Builder::new().spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(0)
    })?;

    let mut display =
        Display::new(Config::parse(&file, &text, false)?, false, path_variable("LCDCTL_STATE_DIR"));
    let router = display.router()?;
    let mut ready = Some(READY);
    let mut say_ready = || _ = ready.take().map(output::write);
    let _turn = router.become_reader(&mut say_ready)?;
    let mut sources = display.claim_buttons()?;
    say_ready();

    let mut presses = Button::NAMED.map(|_| new_press_id());
    loop {
        let mut events = Vec::new();
        let deadlines =
            sources.iter_mut().map(|source| source.read(&mut events)).collect::<Result<Vec<_>>>()?;
        for event in events {
            let id = &mut presses[event.button as usize];
            if event.is_press() {
                *id = new_press_id();
                // A display that fails is the business of the command that is painting it.
                let _ = display.press(&router, event.button, *id);
            } else {
                router.send(event, *id);
            }
        }
        let until =
            deadlines.into_iter().flatten().min().map(|due| Instant::now() + due.saturating_sub(monotonic()));
        os::sleep(sources.iter().flat_map(|source| source.files()), until)?;
    }
}
