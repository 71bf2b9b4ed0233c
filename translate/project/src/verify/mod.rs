//! `rekindle verify`: compares the translation with the original, case by case.
//!
//! `case`, `processes` and `indexed` are also copied into projects, whose saved tests run cases in
//! the same way.

mod berkeley;
#[expect(unreachable_pub, reason = "projects get a copy")]
mod case;
mod cases;
mod compare;
mod fields;
mod flat;
#[expect(unreachable_pub, reason = "projects get a copy")]
mod indexed;
mod save;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::application::{Application, Detail, counted, identity, stem};
use crate::console;
use crate::console::print;
use crate::failure::{Failure, Result, cannot};
use crate::input::Input;
use crate::toolchain::{self, Profile, Toolchain};
use crate::translation::Translation;
use case::{Case, Outcome, Step};

/// The most lines of a run's standard error that are shown beside a difference.
const MOST_COMPLAINTS: usize = 5;

/// What to compare, and how. The command's flags have the same names.
pub struct Request {
    pub input: Input,
    pub original: Option<String>,
    pub cases: Vec<PathBuf>,
    pub files: Option<PathBuf>,
    pub stdin: Option<PathBuf>,
    pub ignore: Vec<String>,
    pub project: Option<PathBuf>,
    pub save: Option<PathBuf>,
    pub timeout: u64,
    pub arguments: Vec<String>,
}

/// A program that some step runs.
struct Runnable {
    member: usize,
    executable: PathBuf,
}

pub fn run(request: &Request) -> Result<()> {
    let mut cases = cases::gather(request)?;
    let application = request.input.survey(Detail::Layouts)?;
    let members = resolve(request, &application, &mut cases)?;
    let programs = executables(request, &application, members)?;
    let mut agreed = 0;
    let mut both_failed = 0;
    for (name, case) in &cases {
        let scratch = tempfile::Builder::new().prefix("rekindle-verify-").tempdir();
        let scratch = scratch.map_err(cannot("write in", &std::env::temp_dir()))?;
        match judge(request, &application, &programs, case, scratch.path()) {
            Ok((outcome, differences)) if differences.is_empty() => {
                agreed += 1;
                let mut failures = failed_steps(case, &outcome);
                if failures.is_empty() {
                    print_verdict(name, "agrees", &[])?;
                } else {
                    both_failed += 1;
                    failures.extend(complaints(scratch.path()));
                    print_verdict(name, "agrees, but BOTH FAILED", &failures)?;
                }
                if let Some(project) = &request.save {
                    save::save(project, &save::test_name(name), case, &outcome)
                        .map_err(cannot("save a test in", project))?;
                }
            }
            judged => {
                let mut lines = judged
                    .map_or_else(|error| vec![error.to_string()], |(_, differences)| differences);
                lines.extend(complaints(scratch.path()));
                lines.push(format!("the runs are kept in {}", scratch.keep().display()));
                print_verdict(name, "DIFFERS", &lines)?;
            }
        }
    }
    let mut summary = format!("{agreed} of {} agreed", counted(cases.len(), "case"));
    if both_failed > 0 {
        summary += &format!(", but in {both_failed} of those both sides failed");
    }
    print(&format!("{summary}\n"))?;
    if let Some(project) = request.save.as_ref().filter(|_| agreed > 0) {
        console::say(&format!(
            "saved {}; run `cargo test` in {}",
            counted(agreed, "test"),
            project.display()
        ));
    }
    if agreed == cases.len() { Ok(()) } else { Err(Failure::Reported) }
}

fn print_verdict(name: &str, verdict: &str, details: &[String]) -> Result<()> {
    let mut text = format!("{}: {verdict}\n", console::printable(name));
    for line in details {
        text += &format!("  {}\n", console::printable(line));
    }
    print(&text)
}

/// A line for each step that did not end with status 0, unless the case records that it should not.
/// Two runs that both lack an input agree, and prove nothing.
fn failed_steps(case: &Case, outcome: &Outcome) -> Vec<String> {
    let is_recorded = case.recorded().is_ok_and(|recorded| recorded.statuses == outcome.statuses);
    // The case that flags alone make has no folder.
    if is_recorded && case.folder.is_dir() {
        return Vec::new();
    }
    let mut lines = Vec::new();
    for (number, (step, &status)) in (1..).zip(case.steps.iter().zip(&outcome.statuses)) {
        let end = match status {
            0 => continue,
            -1 => "was ended by a signal".to_owned(),
            _ => format!("ended with status {status}"),
        };
        lines.push(format!("step {number} ({}) {end} on both sides", step.program));
    }
    lines
}

/// The start of what each side wrote to standard error.
fn complaints(scratch: &Path) -> Vec<String> {
    let mut lines = Vec::new();
    for side in ["original", "translation"] {
        let said = std::fs::read(scratch.join(side).join("stderr")).unwrap_or_default();
        for line in String::from_utf8_lossy(&said).lines().take(MOST_COMPLAINTS) {
            lines.push(format!("the {side} said: {line}"));
        }
    }
    lines
}

/// Gives the member for each binary that the cases run, and makes their steps use that name.
fn resolve(
    request: &Request,
    application: &Application,
    cases: &mut [(String, Case)],
) -> Result<BTreeMap<String, usize>> {
    let (input, mut members, mut tests) = (&request.input, BTreeMap::new(), BTreeSet::new());
    let first = identity(&input.sources[0]);
    for (name, case) in cases {
        if case.steps.is_empty() {
            let first = application.members.iter().position(|member| member.identity == first);
            let main = first.map_or_else(|| input.only_main(application), Ok)?;
            let program = application.binary_name(main);
            case.steps.push(Step {
                settings: Vec::new(),
                program,
                arguments: request.arguments.clone(),
            });
        }
        for step in &mut case.steps {
            let unknown =
                || format!("the case {name} runs {}, which is not among the sources", step.program);
            let member = application.named(&step.program).ok_or_else(unknown)?;
            step.program = application.binary_name(member);
            members.insert(step.program.clone(), member);
        }
        if name.is_empty() {
            name.clone_from(&case.steps[0].program);
        }
        if request.save.is_some() && !tests.insert(save::test_name(name)) {
            return Err(format!(
                "two cases would be saved as the test {}; rename one",
                save::test_name(name)
            )
            .into());
        }
    }
    Ok(members)
}

fn executables(
    request: &Request,
    application: &Application,
    members: BTreeMap<String, usize>,
) -> Result<HashMap<String, Runnable>> {
    let input = &request.input;
    for project in [&request.save, &request.project].into_iter().flatten() {
        members.keys().try_for_each(|binary| require_binary(project, binary))?;
    }
    let mut built =
        request.project.as_ref().map(|project| build(project, members.keys())).transpose()?;
    let mut programs = HashMap::new();
    for (binary, member) in members {
        let executable = if let Some(built) = &mut built {
            built.remove(&binary).ok_or_else(|| format!("cargo built no binary {binary}"))?
        } else {
            let is_first = application.members[member].identity == identity(&input.sources[0]);
            let job = if is_first { input.job()? } else { application.job(member) };
            toolchain::executable(&Translation::of(job)?, Profile::Quick)?
        };
        programs.insert(binary, Runnable { member, executable });
    }
    Ok(programs)
}

fn require_binary(project: &Path, binary: &str) -> Result<()> {
    let manifest = std::fs::read_to_string(project.join("Cargo.toml")).unwrap_or_default();
    let is_named =
        manifest.contains(&format!("name = \"{binary}\"")) && project.join("src/main.rs").exists();
    let folder = project.join("src/bin").join(binary);
    if is_named || folder.exists() || folder.with_extension("rs").exists() {
        return Ok(());
    }
    Err(format!(
        "{0} has no binary {binary}; write the project first, with `rekindle translate ... -o {0}`",
        project.display()
    )
    .into())
}

/// Has cargo build some binaries of a project, and gives their executables.
fn build<'a>(
    project: &Path,
    binaries: impl Iterator<Item = &'a String>,
) -> Result<HashMap<String, PathBuf>> {
    let mut cargo = Toolchain::find(project)?.cargo();
    cargo.args(["build", "--message-format=json-render-diagnostics"]).stderr(Stdio::inherit());
    let output = cargo
        .args(binaries.map(|binary| format!("--bin={binary}")))
        .output()
        .map_err(|_| toolchain::missing("cargo"))?;
    if !output.status.success() {
        return Err(format!("cargo could not build {}", project.display()).into());
    }
    let executable = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        Some((
            message["target"]["name"].as_str()?.to_owned(),
            message["executable"].as_str()?.into(),
        ))
    };
    Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(executable).collect())
}

/// The translation's outcome, and how it differs from the original's.
fn judge(
    request: &Request,
    application: &Application,
    programs: &HashMap<String, Runnable>,
    case: &Case,
    scratch: &Path,
) -> io::Result<(Outcome, Vec<String>)> {
    let play = |side: &str, command: &dyn Fn(&Runnable) -> Command| {
        let played = case.play(&scratch.join(side), Duration::from_secs(request.timeout), |name| {
            command(&programs[name])
        });
        played.map_err(|error| io::Error::other(format!("the {side} did not finish: {error}")))
    };
    let has_arguments = case.steps.iter().any(|step| !step.arguments.is_empty());
    let original = match &request.original {
        Some(line) => play("original", &|program| {
            shell(line, has_arguments, &stem(&application.members[program.member].path))
        })?,
        None => case.recorded()?,
    };
    let translation = play("translation", &|program| Command::new(&program.executable))?;
    let members: BTreeSet<usize> = case
        .steps
        .iter()
        .flat_map(|step| application.run_unit(programs[&step.program].member))
        .collect();
    let inventories: Vec<_> =
        members.iter().map(|&member| &application.members[member].inventory).collect();
    let differences = compare::outcomes(case, &inventories, [&original, &translation])?;
    Ok((translation, differences))
}

/// The user's command, which takes a step's arguments after it. It runs in a scratch folder, so a
/// path at its start is taken from the user's own, which `$VERIFY_HOME` also gives.
fn shell(line: &str, has_arguments: bool, program: &str) -> Command {
    let (home, line) = (identity(Path::new(".")), line.trim());
    let first = line.split_whitespace().next().unwrap_or_default().replace("{program}", program);
    let is_local = Path::new(&first).is_relative() && home.join(&first).is_file();
    let mut command = Command::new(if cfg!(windows) { "cmd" } else { "sh" });
    // Names reach the shell as variables, so that it takes none of them for its own syntax.
    if cfg!(windows) {
        let prefix = if is_local { "%VERIFY_HOME%\\" } else { "" };
        command.arg("/C").arg(prefix.to_owned() + &line.replace("{program}", "%VERIFY_PROGRAM%"));
    } else {
        // Taking the shell's place lets the time limit end the program itself.
        let is_simple = !line.contains([';', '&', '|', '\n']);
        let prefix = match (is_local, is_simple) {
            (true, true) => "exec \"$VERIFY_HOME\"/",
            (true, false) => "\"$VERIFY_HOME\"/",
            (false, true) if !first.contains('=') && !["exit", "cd", "."].contains(&&*first) => {
                "exec "
            }
            (false, _) => "",
        };
        let line = line.replace("{program}", "\"$VERIFY_PROGRAM\"");
        let arguments = if has_arguments { " \"$@\"" } else { "" };
        command.arg("-c").arg(format!("{prefix}{line}{arguments}")).arg("sh");
    }
    command.env("VERIFY_HOME", home).env("VERIFY_PROGRAM", program);
    command
}
