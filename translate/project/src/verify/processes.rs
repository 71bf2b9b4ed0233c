//! Runs a command within a time limit, which also ends whatever the command started.
//!
//! A process group would miss what starts a group of its own, as `timeout` does, and would keep
//! Ctrl-C and the terminal from the command. So the processes are looked up in `/proc`.

use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};
use std::{fs, io};

/// A variable that the command's processes inherit, and keep when their parent has ended.
const MARK: &str = "VERIFY_STEP";
/// Each round ends the processes that were started during the one before.
const MOST_ROUNDS: usize = 100;

/// The exit status, or -1 for a program that a signal ended.
pub fn run(mut command: Command, limit: Duration) -> io::Result<i32> {
    static STEPS: AtomicU32 = AtomicU32::new(0);
    let step = format!("{}-{}", std::process::id(), STEPS.fetch_add(1, Ordering::Relaxed));
    let mut child = command.env(MARK, &step).spawn()?;
    let start = Instant::now();
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(status.code().unwrap_or(-1));
        }
        let pause = start.elapsed() / 8;
        std::thread::sleep(pause.clamp(Duration::from_millis(1), Duration::from_millis(100)));
    }
    let ended = end_family(child.id(), &format!("{MARK}={step}"));
    child.kill()?;
    child.wait()?;
    ended?;
    Err(io::Error::other(format!("it was stopped after {} s", limit.as_secs())))
}

fn end_family(head: u32, mark: &str) -> io::Result<()> {
    for _ in 0..MOST_ROUNDS {
        let family = family(head, mark);
        if family.is_empty() {
            break;
        }
        let mut kill = Command::new("sh");
        kill.args(["-c", "kill -s KILL \"$@\"", "sh"]).args(family.iter().map(u32::to_string));
        // It complains of a process that has ended meanwhile.
        kill.stderr(Stdio::null()).status()?;
    }
    Ok(())
}

/// Those that still run of `head`, of the processes with `mark`, and of their descendants.
fn family(head: u32, mark: &str) -> Vec<u32> {
    let mut family = Vec::new();
    let mut others = Vec::new();
    for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
        let Ok(id) = entry.file_name().to_string_lossy().parse::<u32>() else { continue };
        let Some(parent) = parent_while_running(id) else { continue };
        let variables = fs::read(entry.path().join("environ")).unwrap_or_default();
        if id == head || variables.split(|&byte| byte == 0).any(|one| one == mark.as_bytes()) {
            family.push(id);
        } else {
            others.push((id, parent));
        }
    }
    while let Some(at) = others.iter().position(|(_, parent)| family.contains(parent)) {
        family.push(others.swap_remove(at).0);
    }
    family
}

fn parent_while_running(id: u32) -> Option<u32> {
    let status = fs::read(format!("/proc/{id}/stat")).ok()?;
    let status = String::from_utf8_lossy(&status);
    // The state and the parent follow the name, which is in brackets and may hold anything.
    let mut fields = status.rsplit_once(')')?.1.split_whitespace();
    let is_zombie = fields.next()? == "Z";
    fields.next()?.parse().ok().filter(|_| !is_zombie)
}
