//! GnuCOBOL's file of settings. Each becomes the variable that has the same meaning.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::Host;
use crate::encoding::lenient_text;
use crate::host::files;

const DEEPEST_INCLUDE: usize = 20;

struct Loader<'a> {
    host: &'a Host,
    settings: HashMap<String, String>,
}

/// Reads the file that the environment names, if it names one.
pub(super) fn load(host: &Host) -> Result<(), String> {
    let variable = |name| host.variable(name).filter(|value| !value.is_empty());
    let path = match (variable("COB_RUNTIME_CONFIG"), variable("COB_CONFIG_DIR")) {
        (Some(name), _) => find(host, &name, None),
        (None, Some(_)) => match in_config_folder(host, "runtime.cfg") {
            Some(path) => path,
            None => return Ok(()),
        },
        (None, None) => return Ok(()),
    };
    let mut loader = Loader { host, settings: HashMap::new() };
    loader.read(&path, 0)?;
    for (name, value) in loader.settings {
        if host.variable(&name).is_none() {
            host.set_variable(&name, &value);
        }
    }
    Ok(())
}

fn in_config_folder(host: &Host, name: &str) -> Option<PathBuf> {
    let path = host.directory().join(host.variable("COB_CONFIG_DIR")?).join(name);
    files::exists(&path).then_some(path)
}

fn find(host: &Host, name: &str, includer: Option<&Path>) -> PathBuf {
    let plain = host.directory().join(name);
    let beside = includer.map(|includer| includer.with_file_name("").join(name));
    let found =
        [Some(plain.clone()), beside].into_iter().flatten().find(|path| files::exists(path));
    found.or_else(|| in_config_folder(host, name)).unwrap_or(plain)
}

impl Loader<'_> {
    fn read(&mut self, path: &Path, depth: usize) -> Result<(), String> {
        let shown = path.display();
        if depth > DEEPEST_INCLUDE {
            return Err(format!("GnuCOBOL's settings in {shown} include themselves"));
        }
        let bytes = files::read(path)
            .map_err(|error| format!("cannot read GnuCOBOL's settings in {shown}: {error}"))?;
        let text = lenient_text(&bytes);
        for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
            let (keyword, rest) = split_name(line);
            if keyword.is_empty() {
                continue;
            }
            let value = self.value(rest);
            match &*keyword.to_ascii_lowercase() {
                "include" => self.read(&find(self.host, &value, Some(path)), depth + 1)?,
                "includeif" => {
                    let included = find(self.host, &value, Some(path));
                    if files::exists(&included) {
                        self.read(&included, depth + 1)?;
                    }
                }
                "setenv" => {
                    let (name, rest) = split_name(rest);
                    self.host.set_variable(name, &self.value(rest));
                }
                "unsetenv" => self.host.unset_variable(&value),
                "reset" => drop(self.settings.remove(&variable_for(&value))),
                _ if rest.is_empty() => {
                    self.host.warn(&format!("{shown}:{number}: {keyword} has no value"))
                }
                _ => drop(self.settings.insert(variable_for(keyword), value)),
            }
        }
        Ok(())
    }

    /// A quoted text or a word, with each `${NAME}` or `${NAME:-default}` replaced.
    fn value(&self, text: &str) -> String {
        let word = match text.chars().next() {
            Some(quote @ ('"' | '\'')) => text[1..].split(quote).next(),
            _ => text.split([' ', '\t', '#']).next(),
        };
        let mut rest = word.unwrap_or_default();
        let mut value = String::new();
        while let Some((before, after)) = rest.split_once("${")
            && let Some((reference, after)) = after.split_once('}')
        {
            let (name, default) = reference.split_once(':').unwrap_or((reference, ""));
            let default = default.strip_prefix('-').unwrap_or(default);
            value += before;
            value += self.host.variable(name).as_deref().unwrap_or(default);
            rest = after;
        }
        value + rest
    }
}

/// The first word, and what follows it and its `:` or `=`.
fn split_name(line: &str) -> (&str, &str) {
    const SEPARATORS: [char; 4] = [' ', '\t', ':', '='];
    let line = line.trim();
    let end = line.find(|letter| SEPARATORS.contains(&letter) || letter == '#');
    let (name, rest) = line.split_at(end.unwrap_or(line.len()));
    (name, rest.trim_start_matches(SEPARATORS))
}

fn variable_for(keyword: &str) -> String {
    match keyword.to_ascii_uppercase() {
        name if name == "DEBUGGING_MODE" => "COB_SET_DEBUG".to_owned(),
        name if name.starts_with("COB_") => name,
        name => format!("COB_{name}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn host_with(files: &[(&str, &str)]) -> (tempfile::TempDir, Host) {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let host = Host::captured().with_directory(folder.path());
        (folder, host.with_variable("COB_RUNTIME_CONFIG", "main.cfg"))
    }

    #[test]
    fn settings_become_variables_unless_those_are_set() {
        let main = "# a remark\nls_fixed true # why\r\nCOB_CURRENT_DATE = '2001/02/03 04:05'\n\
            sync on\nreset sync\nvarseq_format 1\ninclude more.cfg\nincludeif none.cfg\n";
        let more = "setenv ROOT \"a b\"\nfile_path: ${ROOT}/${LEAF:-data}\nunsetenv OLD\n";
        let (_folder, host) = host_with(&[("main.cfg", main), ("more.cfg", more)]);
        let host = host.with_variable("COB_VARSEQ_FORMAT", "3").with_variable("OLD", "x");
        load(&host).unwrap();
        for (name, value) in [
            ("COB_LS_FIXED", Some("true")),
            ("COB_CURRENT_DATE", Some("2001/02/03 04:05")),
            ("COB_SYNC", None),
            ("COB_VARSEQ_FORMAT", Some("3")),
            ("COB_FILE_PATH", Some("a b/data")),
            ("OLD", None),
        ] {
            assert_eq!(host.variable(name).as_deref(), value, "{name}");
        }
    }

    #[test]
    fn a_missing_or_endless_file_is_an_error() {
        assert!(load(&host_with(&[]).1).unwrap_err().contains("main.cfg: No such file"));
        let (_folder, host) = host_with(&[("main.cfg", "include main.cfg")]);
        assert!(load(&host).unwrap_err().contains("include themselves"));
    }
}
