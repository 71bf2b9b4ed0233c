//! Keeps a case that agreed as a test of the translated project, which then needs no rekindle.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::Path;

use rekindle_rust::Names;

use super::case::{Case, Outcome, Step, copy_folder, files_in, same_bytes};

const HARNESS: &str = include_str!("harness.rs.in");
/// Ends the lines of the harness that only a project with indexed files has.
const INDEXED_ONLY: &str = " // indexed";
/// Names that the harness has.
const NOT_TESTS: &str = "assert_same case check fs indexed io main";

/// The name of a case's test and of its folder in a project.
pub(super) fn test_name(case: &str) -> String {
    Names::reserving(NOT_TESTS).value(case).to_string()
}

/// The case's steps name the project's binaries. `outcome` is the translation's.
pub(super) fn save(project: &Path, name: &str, case: &Case, outcome: &Outcome) -> io::Result<()> {
    let tests = project.join("tests");
    fs::create_dir_all(tests.join("cases"))?;
    // The case may be the very one that it replaces.
    let draft = tempfile::tempdir_in(&tests)?;
    let (written, folder) = (draft.path().join(name), tests.join("cases").join(name));
    write_case(&written, case, outcome)?;
    if folder.exists() {
        fs::rename(&folder, draft.path().join(".replaced"))?;
    }
    fs::rename(written, folder)?;
    write_new(&tests.join("cases/.gitattributes"), "* -text\n")?;
    let has_indexed = fs::read_to_string(project.join("Cargo.toml"))?.contains("\"indexed\"");
    let harness = tests.join("recorded");
    fs::create_dir_all(&harness)?;
    write_new(&harness.join("case.rs"), include_str!("case.rs"))?;
    write_new(&harness.join("processes.rs"), include_str!("processes.rs"))?;
    if has_indexed {
        write_new(&harness.join("indexed.rs"), include_str!("indexed.rs"))?;
    }
    let is_wanted =
        |line: &&str| has_indexed || !(line.ends_with(INDEXED_ONLY) || *line == "mod indexed;");
    let lines = HARNESS
        .lines()
        .filter(is_wanted)
        .map(|line| line.trim_end_matches(INDEXED_ONLY).to_owned() + "\n");
    write_new(&harness.join("main.rs"), &lines.collect::<String>())?;
    add_test(&harness.join("main.rs"), name, case)
}

/// Leaves a file that is there already, as it may have been edited.
fn write_new(path: &Path, text: &str) -> io::Result<()> {
    if path.exists() { Ok(()) } else { fs::write(path, text) }
}

fn add_test(harness: &Path, name: &str, case: &Case) -> io::Result<()> {
    let programs: BTreeSet<&String> = case.steps.iter().map(|step| &step.program).collect();
    let entry = |program: &&String| {
        format!("        (\"{program}\", env!(\"CARGO_BIN_EXE_{program}\")),\n")
    };
    let entries: String = programs.iter().map(entry).collect();
    let head = format!("\n#[test]\nfn {name}() -> io::Result<()> {{\n");
    let test = format!(
        "{head}    let programs = [\n{entries}    ];\n    check(\"{name}\", &programs)\n}}\n"
    );
    let mut text = fs::read_to_string(harness)?;
    let old =
        text.find(&head).and_then(|start| Some(start..start + text[start..].find("\n}\n")? + 3));
    match old {
        Some(old)
            if programs
                .iter()
                .all(|program| text[old.clone()].contains(&format!("\"{program}\""))) =>
        {
            return Ok(());
        }
        Some(old) => text.replace_range(old, &test),
        None => text += &test,
    }
    fs::write(harness, text)
}

fn write_case(folder: &Path, case: &Case, outcome: &Outcome) -> io::Result<()> {
    fs::create_dir(folder)?;
    let inputs = files_in(&case.inputs)?;
    if case.inputs.exists() {
        fs::create_dir(folder.join("files"))?;
        copy_folder(&case.inputs, &folder.join("files"))?;
        keep_empty_folders(&folder.join("files"))?;
    }
    for (name, path) in &outcome.files {
        if !inputs.get(name).map_or(Ok(false), |input| same_bytes(input, path))? {
            let copy = folder.join("expect").join(name);
            fs::create_dir_all(copy.parent().unwrap_or(folder))?;
            fs::copy(path, copy)?;
        }
    }
    fs::copy(&outcome.stdout, folder.join("stdout"))?;
    if case.stdin.exists() {
        fs::write(folder.join("stdin"), fs::read(&case.stdin)?)?;
    }
    let lists: [(&str, Vec<String>); 6] = [
        ("version", vec!["1".to_owned()]),
        ("steps", case.steps.iter().map(step_line).collect()),
        ("env", case.settings.iter().map(|(name, value)| format!("{name}={value}")).collect()),
        ("status", outcome.statuses.iter().map(i32::to_string).collect()),
        ("ignore", case.ignored.clone()),
        ("removed", inputs.into_keys().filter(|name| !outcome.files.contains_key(name)).collect()),
    ];
    let mut lists = lists.into_iter().filter(|(_, lines)| !lines.is_empty());
    lists.try_for_each(|(name, lines)| fs::write(folder.join(name), lines.join("\n") + "\n"))
}

/// A program may need a folder to write in, and git keeps no empty one.
fn keep_empty_folders(folder: &Path) -> io::Result<()> {
    let entries =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    if entries.is_empty() {
        return fs::write(folder.join(".gitkeep"), "");
    }
    entries.iter().filter(|path| path.is_dir()).try_for_each(|path| keep_empty_folders(path))
}

fn step_line(step: &Step) -> String {
    let settings = step.settings.iter().map(|(name, value)| format!("{name}={value}"));
    let quoted = |word: String| match word.is_empty()
        || word.contains(|c: char| c.is_whitespace() || c == '"')
    {
        true => format!("\"{}\"", word.replace('"', "\"\"")),
        false => word,
    };
    let words = settings.chain([step.program.clone()]).chain(step.arguments.iter().cloned());
    words.map(quoted).collect::<Vec<_>>().join(" ")
}
