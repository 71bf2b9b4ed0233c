//! Runs a program in a pseudo-terminal, and reads its screen as a user would.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::os::fd::AsFd;
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use pty_process::blocking;
use rustix::process::{Pid, Signal};
use rustix::termios::{self, LocalModes};

/// Long enough for a busy machine; only a failing test waits for it.
const PATIENCE: Duration = Duration::from_secs(60);

/// What a terminal sends for the keys that are not characters.
pub mod keys {
    pub const ENTER: &str = "\r";
    pub const ESCAPE: &str = "\x1b";
    pub const TRANSMIT: &str = "\x18";
    pub const INTERRUPT: &str = "\x03";
    pub const F1: &str = "\x1bOP";
    pub const F2: &str = "\x1bOQ";
    pub const F3: &str = "\x1bOR";
    pub const F4: &str = "\x1bOS";
    pub const PAGE_UP: &str = "\x1b[5~";
    pub const PAGE_DOWN: &str = "\x1b[6~";
}

/// A running program on a terminal of 24 rows and 80 columns.
pub struct Pty {
    terminal: blocking::Pty,
    child: Child,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

impl Pty {
    /// Starts `command`, with its arguments, environment and directory.
    #[must_use]
    pub fn start(command: &Command) -> Self {
        let (terminal, other_end) = blocking::open().unwrap();
        terminal.resize(pty_process::Size::new(24, 80)).unwrap();
        let variables = command.get_envs().filter_map(|(name, value)| Some((name, value?)));
        let child = blocking::Command::new(command.get_program())
            .args(command.get_args())
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .envs(variables)
            .current_dir(command.get_current_dir().unwrap_or(".".as_ref()))
            .spawn(other_end)
            .unwrap();
        let mut reader = std::fs::File::from(terminal.as_fd().try_clone_to_owned().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        let [rows, columns] = [24, 80].map(|size| NonZeroU16::new(size).unwrap());
        Self { terminal, child, output, parser: vt100::Parser::new(rows, columns, 0) }
    }

    /// Types `keys`. Send Escape alone, or it joins the key after it.
    pub fn send(&mut self, keys: &str) {
        self.terminal.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits until the screen shows `text`, and gives all that it shows.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        while !self.screen().contents().contains(text) {
            assert!(self.receive(), "ended before {text:?}:\n{}", self.screen().contents());
        }
        self.screen().contents()
    }

    /// The screen as last received, with its cursor, colours and attributes.
    #[must_use]
    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// Sends the program SIGTERM.
    pub fn terminate(&self) {
        rustix::process::kill_process(Pid::from_child(&self.child), Signal::TERM).unwrap();
    }

    /// Waits for the program to end, and checks that it left the terminal as it found it.
    #[track_caller]
    pub fn finish(&mut self) -> ExitStatus {
        while self.receive() {}
        let modes = termios::tcgetattr(&self.terminal).unwrap().local_modes;
        assert!(modes.contains(LocalModes::ECHO | LocalModes::ICANON), "left in raw mode");
        assert!(!self.screen().alternate_screen(), "left on the alternate screen");
        self.child.wait().unwrap()
    }

    /// Takes in more output; false once the program has closed the terminal.
    #[track_caller]
    fn receive(&mut self) -> bool {
        match self.output.recv_timeout(PATIENCE) {
            Ok(bytes) => self.parser.process(&bytes),
            Err(RecvTimeoutError::Disconnected) => return false,
            Err(RecvTimeoutError::Timeout) => panic!("stuck at:\n{}", self.screen().contents()),
        }
        true
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Runs `command` on a terminal that goes away once it shows `text` and has been sent `keys`. The
/// program ignores the signal for that, as under `nohup`. Gives its exit code.
#[must_use]
pub fn abandon(command: &Command, text: &'static str, keys: &'static str) -> Option<i32> {
    let (mut terminal, other_end) = blocking::open().unwrap();
    terminal.resize(pty_process::Size::new(24, 80)).unwrap();
    let mut child = blocking::Command::new("sh")
        .args(["-c", "trap '' HUP; exec \"$@\"", "sh"])
        .arg(command.get_program())
        .args(command.get_args())
        .current_dir(command.get_current_dir().unwrap_or(".".as_ref()))
        .spawn(other_end)
        .unwrap();
    let user = std::thread::spawn(move || {
        let mut shown = Vec::new();
        while !String::from_utf8_lossy(&shown).contains(text) {
            let mut byte = [0];
            terminal.read_exact(&mut byte).unwrap();
            shown.extend(byte);
        }
        terminal.write_all(keys.as_bytes()).unwrap();
        // Time for the program to settle into its wait.
        std::thread::sleep(Duration::from_millis(200));
    });
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    user.join().unwrap();
    child.wait().unwrap().code()
}
