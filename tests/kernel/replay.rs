//! `replay gpio|pcf8574|plate|aip31068|st7032 INSTRUCTION_US CLEAR_US` feeds lcdtap's record, on standard input, to
//! lcdctl's simulated module, as a 16x4. It prints the glass, counts since the last mark, and the top row's history.
//! With `marks` as a further argument, it prints instead the whole module at each mark, as a line of JSON.

use anyhow::{Context, Result, bail};
use lcdctl::internals::{Counts, Family, Levels, Module, Nanos, Speed, Violation};

/// The record's letter for a bus, and the bit of each pin in its levels.
struct Wiring {
    letter: &'static str,
    rs: u32,
    rw: u32,
    e: u32,
    data: [u32; 4],
    backlight: u32,
}

const GPIO: Wiring = Wiring { letter: "g", rs: 7, rw: 11, e: 8, data: [25, 24, 23, 18], backlight: 15 };
const PCF8574: Wiring = Wiring { letter: "p", rs: 0, rw: 1, e: 2, data: [4, 5, 6, 7], backlight: 3 };
const PLATE: Wiring = Wiring { letter: "x", rs: 15, rw: 14, e: 13, data: [12, 11, 10, 9], backlight: 5 };

impl Wiring {
    fn levels(&self, bits: u32) -> Levels {
        let is_high = |bit: u32| bits >> bit & 1 == 1;
        // DB0 to DB3 are open, and the module pulls them up.
        let data = (4..8).zip(self.data).fold(0x0f, |data, (n, bit)| data | u8::from(is_high(bit)) << n);
        Levels {
            data,
            rs: is_high(self.rs),
            rw: is_high(self.rw),
            e: [is_high(self.e), false],
            lit: is_high(self.backlight),
        }
    }
}

/// How long the top row must stay as it is to count as shown, and not as a step on the way.
const SHOWN_FOR: Nanos = 200_000_000;

fn row_text(module: &Module, row: usize) -> String {
    let codes = (0..16).map(|column| module.cell((16, 4, false), row, column));
    let codes =
        codes.map(|cell| cell.map_or(b' ', |(controller, address)| controller.ddram[usize::from(address)]));
    let text: String =
        codes.map(|code| if (b' '..=b'}').contains(&code) { char::from(code) } else { '#' }).collect();
    text.trim_end().to_owned()
}

/// Adds the top row to `history`, unless it is blank or is the last that was added.
fn note_top_row(history: &mut Vec<String>, module: &Module) {
    let row = row_text(module, 0);
    if !row.is_empty() && history.iter().rfind(|entry| *entry != "(mark)") != Some(&row) {
        history.push(row);
    }
}

fn main() -> Result<()> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let prints_marks = arguments.last().is_some_and(|last| last == "marks");
    arguments.truncate(arguments.len() - usize::from(prints_marks));
    let [bus, instruction, clear] = &arguments[..] else {
        bail!("usage: replay BUS INSTRUCTION_US CLEAR_US [marks]")
    };
    // A controller that speaks I2C has no pins to follow, so the idle GPIO lines only mark its power-on.
    let wiring = match bus.as_str() {
        "pcf8574" => PCF8574,
        "plate" => PLATE,
        _ => GPIO,
    };
    let family = if bus == "st7032" { Family::St7032 } else { Family::Hd44780 };
    let speed = Speed { instruction_us: instruction.parse()?, clear_us: clear.parse()? };

    let mut module: Option<Module> = None;
    let mut strobes: Vec<Nanos> = Vec::new();
    let (mut marked_at, mut bus_bytes) = (0, 0);
    let (mut history, mut last_event_at) = (Vec::new(), 0);
    for line in std::io::stdin().lines() {
        let line = line?;
        let [at, letter, bits] = line.split(' ').collect::<Vec<_>>()[..] else { bail!("bad record: {line}") };
        let (at, bits) = (at.parse()?, u32::from_str_radix(bits, 16)?);
        let levels = wiring.levels(bits);
        if let Some(module) = module.as_ref().filter(|_| letter == "m" || at > last_event_at + SHOWN_FOR) {
            note_top_row(&mut history, module);
            history.extend((letter == "m").then(|| "(mark)".to_owned()));
        }
        last_event_at = at;
        match &mut module {
            Some(module) if letter == "m" && prints_marks => println!("{}", serde_json::to_string(module)?),
            Some(module) if letter == "m" => {
                (module.counts, strobes, marked_at) = (Counts::default(), Vec::new(), at)
            }
            Some(module) if letter == "r" => module.record_if(true, Violation::ReadOfWriteOnly),
            Some(module) if letter == "s" => module.record_if(true, Violation::Short),
            Some(module) if letter == "b" => {
                module.receive(bits >> 8 == 1, bits as u8, at);
                strobes.push(at);
            }
            _ if letter == "n" => bus_bytes = bits,
            _ if letter != wiring.letter => {}
            None => module = Some(Module::powered_on(family, levels, speed, at)),
            Some(module) => {
                module.drive(levels, at);
                strobes.resize(module.counts.strobes as usize, at);
            }
        }
    }

    let module = module.context("the record is empty")?;
    if prints_marks {
        return Ok(());
    }
    for row in 0..4 {
        println!("row{} {}", row + 1, row_text(&module, row));
    }
    note_top_row(&mut history, &module);
    println!("history {}", history.join("|"));
    let Counts { clears, blanks, light_edges, .. } = module.counts;
    println!("lit {}", module.levels.lit);
    println!("strobes {}", strobes.len());
    println!("flickers {}", clears + blanks + light_edges);
    println!(
        "bus_us {}",
        strobes.last().zip(strobes.first()).map_or(0, |(last, first)| (last - first) / 1000)
    );
    println!("bus_bytes {bus_bytes}");
    println!("done_us {}", strobes.last().map_or(0, |last| (last - marked_at) / 1000));
    // Violations count from power-on, so that a mark cannot hide one.
    println!("violations {}", module.violations.first().map_or("none".to_owned(), ToString::to_string));
    Ok(())
}
