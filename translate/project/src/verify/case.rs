//! A test case: a folder of inputs, with the outputs that are expected of them.
//!
//! | Entry | Meaning |
//! |---|---|
//! | `steps` | a line for each program to run: `NAME=value` settings, its name, its arguments |
//! | `env` | `NAME=value` lines, for every step |
//! | `stdin` | each step's standard input |
//! | `files/` | what the working directory starts with |
//! | `stdout`, `status` | all that the steps print, and the exit status of each |
//! | `expect/`, `removed` | the files that they write, and the names of those that they delete |
//! | `ignore` | names of files that are not compared, in which `*` stands for anything |
//! | `version` | 1, the version of this layout |

#[path = "processes.rs"]
mod processes;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

pub type Settings = Vec<(String, String)>;

pub struct Case {
    pub folder: PathBuf,
    pub steps: Vec<Step>,
    pub settings: Settings,
    pub ignored: Vec<String>,
    pub stdin: PathBuf,
    pub inputs: PathBuf,
}

pub struct Step {
    pub settings: Settings,
    pub program: String,
    pub arguments: Vec<String>,
}

pub struct Outcome {
    /// A file that is missing counts as empty.
    pub stdout: PathBuf,
    pub statuses: Vec<i32>,
    /// Every file in the working directory, by its name there.
    pub files: BTreeMap<String, PathBuf>,
}

impl Case {
    pub fn read(folder: &Path) -> io::Result<Self> {
        if lines(&folder.join("version"))?.iter().any(|version| version != "1") {
            return Err(io::Error::other("its version is not 1, so it needs a later rekindle"));
        }
        let wrong = |line: &String| io::Error::other(format!("`env` has {line:?}, not NAME=value"));
        let settings = lines(&folder.join("env"))?;
        let settings = settings.iter().map(|line| setting(line).ok_or_else(|| wrong(line)));
        let steps = lines(&folder.join("steps"))?;
        Ok(Self {
            folder: folder.to_owned(),
            steps: steps.iter().map(|line| Step::parse(line)).collect::<io::Result<_>>()?,
            settings: settings.collect::<io::Result<_>>()?,
            ignored: lines(&folder.join("ignore"))?,
            stdin: folder.join("stdin"),
            inputs: folder.join("files"),
        })
    }

    /// Runs the steps on a copy of the inputs, in a new folder `scratch`, which keeps their standard
    /// error as `stderr`. `command` gives what starts a program.
    pub fn play(
        &self,
        scratch: &Path,
        limit: Duration,
        command: impl Fn(&str) -> Command,
    ) -> io::Result<Outcome> {
        let (work, stdout) = (scratch.join("files"), scratch.join("stdout"));
        fs::create_dir_all(&work)?;
        copy_folder(&self.inputs, &work)?;
        let (printed, complaints) = (File::create(&stdout)?, File::create(scratch.join("stderr"))?);
        let mut statuses = Vec::new();
        for step in &self.steps {
            let mut command = command(&step.program);
            // These would lead a program to files outside its copy.
            for (name, _) in
                std::env::vars_os().filter(|(name, _)| names_a_file(&name.to_string_lossy()))
            {
                command.env_remove(name);
            }
            command.envs(self.settings.iter().chain(&step.settings).cloned());
            command.args(&step.arguments).current_dir(&work);
            command.stdin(if self.stdin.exists() {
                File::open(&self.stdin)?.into()
            } else {
                Stdio::null()
            });
            command.stdout(printed.try_clone()?).stderr(complaints.try_clone()?);
            let status = processes::run(command, limit);
            statuses.push(
                status.map_err(|error| io::Error::other(format!("{}: {error}", step.program)))?,
            );
        }
        Ok(self.outcome(stdout, statuses, files_in(&work)?))
    }

    /// The outcome that the case's folder holds.
    pub fn recorded(&self) -> io::Result<Outcome> {
        let mut files = files_in(&self.inputs)?;
        files.append(&mut files_in(&self.folder.join("expect"))?);
        for name in lines(&self.folder.join("removed"))? {
            files.remove(&name);
        }
        let statuses = lines(&self.folder.join("status"))?;
        let statuses: Result<Vec<i32>, _> =
            statuses.iter().map(|line| line.trim().parse()).collect();
        let mut statuses =
            statuses.map_err(|_| io::Error::other("`status` needs a number on each line"))?;
        statuses.resize(statuses.len().max(self.steps.len()), 0);
        Ok(self.outcome(self.folder.join("stdout"), statuses, files))
    }

    fn outcome(
        &self,
        stdout: PathBuf,
        statuses: Vec<i32>,
        mut files: BTreeMap<String, PathBuf>,
    ) -> Outcome {
        files.retain(|name, _| !self.ignored.iter().any(|pattern| matches(pattern, name)));
        Outcome { stdout, statuses, files }
    }
}

impl Step {
    /// Words are parted by spaces, except between double quotes, where `""` stands for one.
    fn parse(line: &str) -> io::Result<Self> {
        let (mut words, mut word, mut is_quoted) = (Vec::new(), None::<String>, false);
        let mut letters = line.chars().peekable();
        while let Some(letter) = letters.next() {
            if letter.is_whitespace() && !is_quoted {
                words.extend(word.take());
            } else if letter == '"' && !(is_quoted && letters.next_if_eq(&'"').is_some()) {
                is_quoted = !is_quoted;
                word.get_or_insert_default();
            } else {
                word.get_or_insert_default().push(letter);
            }
        }
        words.extend(word);
        let settings: Settings = words.iter().map_while(|word| setting(word)).collect();
        let mut rest = words.into_iter().skip(settings.len());
        let wrong =
            || io::Error::other(format!("the step {line:?} lacks a program or a closing quote"));
        let program = rest.next().filter(|_| !is_quoted).ok_or_else(wrong)?;
        Ok(Self { settings, program, arguments: rest.collect() })
    }
}

/// Whether an environment variable says where a program's file is.
pub fn names_a_file(variable: &str) -> bool {
    variable.starts_with("DD_") || variable.starts_with("dd_") || variable == "COB_FILE_PATH"
}

fn setting(text: &str) -> Option<(String, String)> {
    let (name, value) = text.split_once('=').filter(|(name, _)| !name.is_empty())?;
    Some((name.to_owned(), value.to_owned()))
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    between
        .and_then(|name| {
            middle.split('*').try_fold(name, |name, part| Some(name.split_once(part)?.1))
        })
        .is_some()
}

/// The lines of a file that may be missing, without blank ones and `#` comments.
fn lines(path: &Path) -> io::Result<Vec<String>> {
    let text = if path.exists() { fs::read_to_string(path)? } else { String::new() };
    let lines = text.trim_start_matches('\u{feff}').lines();
    let lines = lines.filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    Ok(lines.map(str::to_owned).collect())
}

/// Every file in and below a folder that may be missing, by its path from there.
pub fn files_in(folder: &Path) -> io::Result<BTreeMap<String, PathBuf>> {
    let mut files = BTreeMap::new();
    for entry in
        if folder.exists() { Some(fs::read_dir(folder)?) } else { None }.into_iter().flatten()
    {
        let entry = entry?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        if path.is_dir() {
            files.extend(
                files_in(&path)?.into_iter().map(|(inner, path)| (format!("{name}/{inner}"), path)),
            );
        } else if path.is_file() && name != ".gitkeep" {
            files.insert(name, path);
        }
    }
    Ok(files)
}

/// Copies what links lead to, and leaves each copy writable.
pub fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    for entry in if from.exists() { Some(fs::read_dir(from)?) } else { None }.into_iter().flatten()
    {
        let entry = entry?;
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            fs::create_dir_all(&to)?;
            copy_folder(&from, &to)?;
        } else if from.metadata()?.permissions().readonly() {
            io::copy(&mut File::open(from)?, &mut File::create(to)?)?;
        } else {
            // A script stays executable.
            fs::copy(from, to)?;
        }
    }
    Ok(())
}

/// Whether two files hold the same bytes. One that is missing is empty.
pub fn same_bytes(a: &Path, b: &Path) -> io::Result<bool> {
    let size = |path: &Path| path.metadata().map_or(0, |file| file.len());
    if size(a) != size(b) || size(a) == 0 {
        return Ok(size(a) == size(b));
    }
    let (mut a, mut b) = (BufReader::new(File::open(a)?), BufReader::new(File::open(b)?));
    loop {
        let (left, right) = (a.fill_buf()?, b.fill_buf()?);
        let count = left.len().min(right.len());
        if count == 0 || left[..count] != right[..count] {
            return Ok(count == 0);
        }
        a.consume(count);
        b.consume(count);
    }
}
