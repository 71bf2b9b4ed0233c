//! Commands that a program hands to the shell.

use std::process::{Command, ExitStatus, Stdio};

use super::Host;
use crate::{Result, Stop};

impl Host {
    /// Runs `command` in the host's directory, with the variables that the program has set.
    #[track_caller]
    pub(crate) fn shell(&self, command: &str) -> Result<ExitStatus> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut shell = Command::new(shell);
        shell.args([flag, command]).current_dir(self.directory().join("."));
        for (name, value) in self.machine().variables.iter().filter(|(name, _)| !name.is_empty()) {
            match value {
                Some(value) => shell.env(name, value),
                None => shell.env_remove(name),
            };
        }
        if self.is_standard() {
            shell.stdin(Stdio::inherit()).stdout(Stdio::inherit()).stderr(Stdio::inherit());
        }
        let output = match self.wait(|| shell.output())? {
            Ok(output) => output,
            Err(error) => return Err(Stop::fault(format!("cannot run the shell: {error}"))),
        };
        self.write(&output.stdout)?;
        self.write_error(&output.stderr);
        Ok(output.status)
    }
}
