//! The checks that move pins.

use anyhow::Result;

use crate::display::Repair;
use crate::display::link::Diagnosis;
use crate::error;
use crate::hd44780::controller::Interface;
use crate::hd44780::inspect::{MemoryTest, test_memory};
use crate::hd44780::{Plan, paint};
use crate::runtime::Context;

/// Refreshes the module and, if reading is on, tests its memory. Returns `None` if it cannot be driven.
pub fn examine(context: &mut Context, diagnosis: &mut Diagnosis) -> Option<()> {
    let reads = context.display.config.read;
    let chip = context.display.config.controller;
    // A bad data line would spoil the busy flag before the test could name it.
    context.display.config.timing.busy_flag = false;
    let mut results = Vec::new();
    let tested = context.display.inspect(Repair::Now, &mut |driver, frame| {
        let controllers = if reads { driver.geometry.controllers() } else { 0 };
        results =
            (0..controllers).map(|controller| test_memory(driver, controller)).collect::<Result<Vec<_>>>()?;
        if reads {
            paint::paint(driver, &chip, Plan::Refresh, frame, frame)?;
        }
        Ok(())
    });
    diagnosis.check("module", tested)?;
    if !reads {
        let is_write_only = chip.kind.interface == Interface::I2c;
        let why = if is_write_only {
            "from this controller"
        } else {
            "without `read = true`, which is harmful if the module runs at 5 V,"
        };
        let reason =
            format!("the screen was sent, but {why} nothing can be read back; try `lcdctl doctor --pattern`");
        diagnosis.skip("module", &reason);
    }
    for (controller, result) in (1..).zip(results) {
        if diagnosis.check("module", verdict(result)).is_some() {
            diagnosis
                .ok("module", format!("controller {controller} read back all 80 bytes of the memory test"));
        }
    }
    diagnosis.check("released lines", context.display.session())?.device.link.diagnose_after_use(diagnosis);
    Some(())
}

fn verdict(result: MemoryTest) -> Result<()> {
    let (cause, cure) = match result {
        MemoryTest::Passed => return Ok(()),
        MemoryTest::Silent => (
            "the module does not answer".to_owned(),
            "check its power (pins 1 and 2), and the RS, R/W and E wires",
        ),
        MemoryTest::StuckLines(lines) => {
            let name = |&(n, high): &(usize, bool)| {
                format!("DB{n} is {}", if high { "open, or stuck high" } else { "stuck low" })
            };
            (
                lines.iter().map(name).collect::<Vec<_>>().join("; "),
                "check that wire and its solder joints against the table below",
            )
        }
        MemoryTest::WrongBytes(count) => (
            format!("{count} of 80 bytes read back wrong"),
            "check RS, and the order of the data lines; shorten the wires; remove the [timing] table",
        ),
    };
    Err(error::device(cause, cure))
}
