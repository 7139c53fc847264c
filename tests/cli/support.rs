//! A simulated display in a folder of its own, and ways to look at it.

mod processes;
mod recording;
mod waiting;

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use rustix::fs::{FlockOperation, flock};
use rustix::process::Signal;
use serde_json::Value;
use tempfile::TempDir;

pub use self::processes::{Running, full_socket};
pub use self::waiting::{
    RunToEnd, WAIT_LIMIT, eventually, pause_between_looks, within_the_limit, write_to_pipe,
};

pub const GPIO: &str = "[gpio]\nrs = 7\nrw = 11\ne = 8\ndata = [25, 24, 23, 18]\nbacklight = 15\n";

/// `LCDCTL_TEST_BINARY` puts another build under test, such as a script that runs an ARM one.
pub fn binary() -> PathBuf {
    std::env::var_os("LCDCTL_TEST_BINARY").map_or_else(|| env!("CARGO_BIN_EXE_lcdctl").into(), PathBuf::from)
}

pub fn repository(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A key's event as it goes through a listener's pipe.
pub fn piped_event(key: &str, motion: Value) -> String {
    let now = std::time::Duration::try_from(rustix::time::clock_gettime(rustix::time::ClockId::Monotonic));
    format!("{}\n", serde_json::json!([9, key, motion, "", now.unwrap().as_nanos() as u64]))
}

pub struct Lcd {
    folder: TempDir,
}

impl Lcd {
    /// The simulator's default: 16x4, with no configuration file.
    pub fn unconfigured() -> Self {
        // As root, `panel` refuses files that others may write.
        rustix::process::umask(0o022.into());
        processes::let_children_take_signals();
        Self { folder: tempfile::tempdir().unwrap() }
    }

    pub fn with_config(config: impl AsRef<[u8]>) -> Self {
        let lcd = Self::unconfigured();
        lcd.configure(config);
        lcd
    }

    /// `more` continues the `[display]` table. No refresh falls due, so that counts are exact.
    pub fn sized(columns: usize, rows: usize, more: &str) -> Self {
        Self::with_config(format!("[display]\ncolumns = {columns}\nrows = {rows}\nrefresh = 'never'\n{more}"))
    }

    pub fn new() -> Self {
        Self::sized(16, 4, "")
    }

    pub fn configure(&self, config: impl AsRef<[u8]>) {
        self.write(".config/lcdctl/config.toml", config);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Replaces the file in one step, since a running command may be reading it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path("draft"), contents).unwrap();
        std::fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    pub fn text_of(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Any program, in this display's environment.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).stdin(Stdio::null());
        for inherited in
            ["LCDCTL_CONFIG", "XDG_CONFIG_HOME", "NOTIFY_SOCKET", "JOURNAL_STREAM", "INVOCATION_ID"]
        {
            command.env_remove(inherited);
        }
        command
            .env("HOME", self.folder.path())
            .env("LCDCTL_SIM", "1")
            .env("LCDCTL_DEVICE_TREE", self.path("device-tree"))
            .env("LCDCTL_STATE_DIR", self.path("state"));
        command
    }

    /// Puts a shell script in the folder `bin`.
    pub fn install(&self, name: &str, script: &str) {
        self.write("script", format!("#!/bin/sh\n{script}\n"));
        // Copied by a child, since a file that this process had open for writing can be busy for exec.
        assert!(
            self.program("install")
                .args(["-D", "script", &format!("bin/{name}")])
                .collected()
                .status
                .success()
        );
    }

    /// A `PATH` that has `bin` first, with `lcdctl` in it.
    pub fn search_path(&self) -> String {
        if !self.path("bin/lcdctl").exists() {
            self.install("lcdctl", &format!("exec '{}' \"$@\"", binary().display()));
        }
        format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap())
    }

    /// Starts a call whose standard output goes to the file `name`, and waits until it listens for presses.
    pub fn listen(&self, arguments: &[&str], input: &[u8], name: &str) -> Running {
        let before = self.listeners();
        let mut command = self.command(arguments);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(std::fs::File::create(self.path(name)).unwrap())
            .spawn()
            .unwrap();
        write_to_pipe(child.stdin.take().unwrap(), input);
        eventually("it listens", || self.listeners().iter().any(|pipe| !before.contains(pipe)));
        Running(child)
    }

    /// The names in the state folder.
    pub fn state_files(&self) -> Vec<String> {
        let files = std::fs::read_dir(self.path("state")).into_iter().flatten().flatten();
        files.map(|file| file.file_name().to_string_lossy().into_owned()).collect()
    }

    /// The files in the state folder that should last only as long as some process does.
    pub fn transient_files(&self) -> Vec<String> {
        let is_lasting = |name: &String| {
            [".json", ".backlight", ".module", ".posts"].iter().any(|end| name.ends_with(end))
        };
        self.state_files().into_iter().filter(|name| !is_lasting(name)).collect()
    }

    pub fn listeners(&self) -> Vec<String> {
        let names = self.state_files().into_iter();
        names.filter(|name| name.starts_with("sim") && name.contains(".listener-")).collect()
    }

    pub fn press(&self, buttons: &str) {
        buttons.split(' ').for_each(|button| _ = self.call(&["press", button]));
    }

    pub fn await_rows(&self, rows: &[&str]) {
        eventually(&format!("{rows:?} shows"), || self.rows() == rows);
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(binary());
        command.args(arguments);
        command
    }

    pub fn output(&self, arguments: &[&str], input: &[u8]) -> Output {
        let mut command = self.command(arguments);
        let child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        waiting::output_of(&format!("{arguments:?}"), child, input)
    }

    /// Standard output of a call that must succeed.
    pub fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> String {
        let output = self.output(arguments, input.as_ref());
        assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn call(&self, arguments: &[&str]) -> String {
        self.pipe(arguments, "")
    }

    /// Calls apart by `;`, with words apart by spaces. Returns what the last one prints.
    pub fn run(&self, script: &str) -> String {
        script
            .split(';')
            .map(|line| self.call(&line.split_whitespace().collect::<Vec<_>>()))
            .fold(String::new(), |_, last| last)
    }

    /// Standard error of a call that must end with `status`.
    pub fn stderr(&self, arguments: &[&str], status: i32) -> String {
        let output = self.output(arguments, b"");
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments:?}: {message}");
        message
    }

    pub fn start(&self, arguments: &[&str]) -> Running {
        self.launch(self.command(arguments))
    }

    /// Standard error goes to the file `log`.
    pub fn launch(&self, mut command: Command) -> Running {
        Running(command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(self.log()).spawn().unwrap())
    }

    fn log(&self) -> std::fs::File {
        std::fs::File::options().create(true).append(true).open(self.path("log")).unwrap()
    }

    /// Stops a process at a moment when it does not have the lock.
    pub fn freeze(&self, process: &Running) {
        let _lock = self.lock();
        process.signal(Signal::STOP);
        eventually("it has stopped", || process.is_stopped());
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.run("show --format json")).unwrap()
    }

    /// The remembered rows, without their padding.
    pub fn rows(&self) -> Vec<String> {
        self.run("show").lines().map(|line| line.trim_end().to_owned()).collect()
    }

    /// The rows of the simulated glass, read from the module's own memory. It runs no transaction,
    /// since that would mend the faults that a test is looking for.
    pub fn glass(&self) -> Vec<String> {
        let _lock = self.lock();
        crate::glass::rows(&self.module(), &self.json())
    }

    /// Waits until the simulated glass shows `rows`.
    pub fn await_glass(&self, rows: &[&str]) {
        eventually(&format!("the glass shows {rows:?}"), || self.has_module() && self.glass() == rows);
    }

    fn has_module(&self) -> bool {
        self.state_files().iter().any(|name| name.ends_with(".module"))
    }

    /// Takes the display's lock, so that no update is half done until the file is dropped.
    pub fn lock(&self) -> std::fs::File {
        let folder = std::fs::File::open(self.path("state")).unwrap();
        within_the_limit("the wait for the lock", || {
            flock(&folder, FlockOperation::LockExclusive).map(|()| folder)
        })
        .unwrap()
    }

    /// Puts a folder where lcdctl wants a file of its state, so that whatever needs that file fails. Returns its path.
    pub fn obstruct(&self, name: &str) -> PathBuf {
        let (_lock, path) = (self.lock(), self.path("state").join(name));
        std::fs::create_dir(&path).unwrap();
        path
    }

    pub fn state_file(&self, extension: &str) -> PathBuf {
        let files = std::fs::read_dir(self.path("state")).unwrap().map(|entry| entry.unwrap().path());
        files.filter(|path| path.extension().is_some_and(|found| found == extension)).min().unwrap()
    }

    /// The simulated module's insides, which owe nothing to the remembered screen.
    pub fn module(&self) -> Value {
        self.board()["module"].take()
    }

    /// The same, with what is around the module: expander, light chip and PWM.
    pub fn board(&self) -> Value {
        serde_json::from_slice(&std::fs::read(self.state_file("module")).unwrap()).unwrap()
    }

    pub fn edit_state(&self, extension: &str, edit: impl FnOnce(&mut Value)) {
        let path = self.state_file(extension);
        let mut state = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        edit(&mut state);
        std::fs::write(path, state.to_string()).unwrap();
    }

    /// Makes the post on the glass count as having shown since boot.
    pub fn backdate_the_post(&self) {
        // `show` sees a cover end before any process has stored that.
        eventually("a post is on the glass", || {
            let (_lock, mut is_seen) = (self.lock(), false);
            self.edit_state("json", |state| {
                let since = state.pointer_mut("/screen/layer_times/post_seen/1");
                is_seen = since.map(|since| *since = 0.into()).is_some();
            });
            is_seen
        });
    }

    /// Leaves the module with wrong text, glyphs, modes and nibble phase.
    pub fn garble(&self) {
        self.edit_state("module", |state| {
            let unit = &mut state["module"]["units"][0];
            unit["half"] = 0.into();
            unit["controller"]["ddram"] = vec![b'#'; 128].into();
            unit["controller"]["cgram"] = vec![0x15; 64].into();
            unit["controller"]["shift"] = 7.into();
            unit["controller"]["increment"] = false.into();
        });
    }

    pub fn memory(&self, controller: usize, which: &str, address: usize, length: usize) -> Vec<u8> {
        let bytes: Vec<u8> =
            serde_json::from_value(self.module()["units"][controller]["controller"][which].take()).unwrap();
        bytes[address..address + length].to_vec()
    }

    pub fn codes(&self, address: usize, length: usize) -> Vec<u8> {
        self.memory(0, "ddram", address, length)
    }

    /// The dots that a glyph code shows in the 5x8 font.
    pub fn dots(&self, code: u8) -> Vec<u8> {
        assert!(code < 8, "{code:#x} is not a glyph's code");
        self.memory(0, "cgram", usize::from(code) * 8, 8)
    }

    pub fn count(&self, name: &str) -> u64 {
        self.module()["counts"][name].as_u64().unwrap()
    }

    /// Waits until the process whose ID is in the file `name` has gone, or is only waiting to be reaped.
    pub fn await_the_end_of(&self, name: &str) {
        let stat = format!("/proc/{}/stat", self.text_of(name).trim().parse::<u32>().unwrap());
        eventually("the command has ended", || {
            std::fs::read_to_string(&stat).ok().is_none_or(|stat| stat.contains(") Z "))
        });
    }

    /// Waits until `row`, counted from 1, shows `text`.
    pub fn await_row(&self, row: usize, text: &str) {
        eventually(&format!("row {row} shows {text:?}"), || self.rows()[row - 1] == text);
    }
}

impl Drop for Lcd {
    fn drop(&mut self) {
        processes::kill_all_at_home_in(self.folder.path());
    }
}

#[track_caller]
pub fn assert_mentions(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}
