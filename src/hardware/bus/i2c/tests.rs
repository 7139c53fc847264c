use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use rustix::io::Errno;

use super::*;
use crate::error;

/// A bus on which every address answers a read, and that notes which were read.
struct Listening(Rc<RefCell<Vec<u8>>>);

impl Adapter for Listening {
    fn write(&self, address: u8, _: &[u8]) -> io::Result<()> {
        panic!("{address:#x} was written to");
    }

    fn read(&self, address: u8) -> io::Result<u8> {
        self.0.borrow_mut().push(address);
        Ok(0)
    }

    fn read_register(&self, address: u8, _: u8) -> io::Result<u8> {
        panic!("{address:#x} was written to");
    }
}

/// The message for a transfer that failed with `errno`, and the addresses that were read for it.
fn explained(errno: Errno) -> (String, Vec<u8>) {
    let read = Rc::default();
    let wiring = Target {
        bus: I2cBus { adapter: Rc::new(Listening(Rc::clone(&read))), path: "/dev/i2c-1".into() },
        address: 0x27,
        alternatives: scan::readable_addresses(),
        khz: 100,
        file: "lcd.toml".to_owned(),
    };
    (error::describe(&wiring.failure(&errno.into())), read.take())
}

#[test]
fn each_failure_has_its_own_name_and_searches_nothing() {
    for (errno, phrase) in [
        (Errno::TIMEDOUT, "timed out"),
        (Errno::OPNOTSUPP, "only SMBus"),
        (Errno::AGAIN, "arbitration"),
        (Errno::BUSY, "kernel driver"),
        (Errno::NODEV, "No such device"),
    ] {
        let (message, read) = explained(errno);
        assert!(message.contains(phrase) && !message.contains("nothing answers"), "{message}");
        assert_eq!(read, [0; 0]);
    }
}

#[test]
fn the_search_never_reads_the_write_only_address() {
    let (message, read) = explained(Errno::REMOTEIO);
    assert!(message.contains("nothing answers"), "{message}");
    assert!(read.contains(&0x3d) && read.contains(&0x3f) && !read.contains(&0x3e), "{read:x?}");
}

#[test]
fn each_expander_has_a_backpack_for_setup_to_try() {
    for expander in expander::EXPANDERS {
        assert!(Backpack::names_with(expander).next().is_some(), "{}", expander.name);
    }
}

#[test]
fn each_expander_is_told_from_the_others_in_any_mode() {
    use crate::hardware::sim::{Simulator, Speed};
    for name in Backpack::names() {
        let backpack = Backpack::named(name).unwrap();
        // Each pair is a write to IOCON, at its address in one of the banks.
        for mode in [None, Some([0x05, 0x20]), Some([0x0a, 0x20]), Some([0x0a, 0x80]), Some([0x0a, 0xa0])] {
            let simulator = Simulator::new(Speed { instruction_us: 37, clear_us: 1520 });
            simulator.wire_i2c(Some(&backpack)).unwrap();
            let bus = I2cBus { adapter: simulator.adapter(Some(0x20), 100), path: "bus".into() };
            let chip = Target { bus, address: 0x20, alternatives: Vec::new(), khz: 100, file: String::new() };
            if let Some(write) = mode {
                chip.write(&write).unwrap();
            }
            assert_eq!(expander::identify(&chip).unwrap().name, backpack.expander.name, "{name}, {mode:x?}");
        }
    }
}
