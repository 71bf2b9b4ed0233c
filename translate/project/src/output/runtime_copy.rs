//! The part of the runtime's source that a project with certain features needs.
//!
//! The source is as rustfmt leaves it, so its modules can be found by their lines. A declaration
//! that is not recognised only keeps its files in the copy.

use std::collections::{BTreeMap, BTreeSet};

use syn::punctuated::Punctuated;
use syn::{Expr, ExprLit, Lit, Meta, Token};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::toolchain::runtime;

const MANIFEST: &str = "Cargo.toml";

type Features = BTreeSet<String>;

/// Each file's text, by its path in the runtime's folder. There are no unit tests in it.
pub(super) fn files(wanted: &[&str]) -> BTreeMap<&'static str, String> {
    let mut files = BTreeMap::new();
    for (name, bytes) in runtime::FILES {
        files.insert(*name, String::from_utf8_lossy(bytes).into_owned());
    }
    let features = with_implied(&files[MANIFEST], wanted);
    let mut left_out = Vec::new();
    for (name, text) in &mut files {
        if *name == MANIFEST {
            *text = with_default(text, &features);
        } else if name.ends_with(".rs") {
            let trimmed = trim(text, &features);
            let folder = folder_of_submodules(name);
            left_out.extend(trimmed.left_out.iter().map(|module| format!("{folder}/{module}")));
            *text = trimmed.text;
        }
    }
    files.retain(|name, _| !left_out.iter().any(|module| is_within(name, module)));
    files
}

/// The features that a project's own manifest asks of the runtime.
pub(super) fn features_in(manifest: &str) -> Vec<String> {
    let manifest = parse(manifest);
    let dependencies = entry(&manifest, "dependencies");
    let Some(runtime) = dependencies.and_then(|all| entry(all, "rekindle-runtime")) else {
        return Vec::new();
    };
    let mut features = strings(entry(runtime, "features"));
    if entry(runtime, "default-features").and_then(DeValue::as_bool) != Some(false) {
        features.push("default".to_owned());
    }
    features
}

/// `wanted`, and the features that those turn on.
fn with_implied(manifest: &str, wanted: &[&str]) -> Features {
    let manifest = parse(manifest);
    let mut features = Features::new();
    let mut pending: Vec<String> = wanted.iter().map(|&name| name.to_owned()).collect();
    while let Some(name) = pending.pop() {
        let implied = entry(&manifest, "features").and_then(|all| entry(all, &name));
        if implied.is_some() && features.insert(name) {
            pending.extend(strings(implied));
        }
    }
    features.remove("default");
    features
}

/// A manifest's faults are for cargo to report.
fn parse(manifest: &str) -> DeValue<'_> {
    DeValue::Table(DeTable::parse_recoverable(manifest).0.into_inner())
}

fn entry<'a>(table: &'a DeValue<'a>, key: &str) -> Option<&'a DeValue<'a>> {
    table.get(key).map(Spanned::get_ref)
}

fn strings(list: Option<&DeValue>) -> Vec<String> {
    let values = list.and_then(DeValue::as_array).into_iter().flatten();
    values.filter_map(|value| value.get_ref().as_str()).map(str::to_owned).collect()
}

/// Makes `features` the default, so that cargo also works in the runtime's own folder.
fn with_default(manifest: &str, features: &Features) -> String {
    let default = format!("default = {:?}\n", Vec::from_iter(features));
    let lines = manifest.split_inclusive('\n');
    lines.map(|line| if line.starts_with("default = ") { &default } else { line }).collect()
}

struct Trimmed {
    text: String,
    /// The modules whose files it no longer needs.
    left_out: Vec<String>,
}

/// rustfmt looks for a module's file whatever its `cfg` says, so the declaration must go too.
fn trim(source: &str, features: &Features) -> Trimmed {
    let mut text = String::with_capacity(source.len());
    let mut left_out = Vec::new();
    let mut lines = source.lines().peekable();
    while let Some(line) = lines.next() {
        let condition = line.strip_prefix("#[cfg(").and_then(|rest| rest.strip_suffix(")]"));
        let next = lines.peek().copied().unwrap_or_default();
        let is_test = condition.is_some_and(|text| text == "test" || text.starts_with("all(test,"));
        if is_test && next.starts_with("mod ") {
            left_out.extend(declared_module(next).map(str::to_owned));
            lines.find(|line| *line == "}" || declared_module(line).is_some());
            text.truncate(text.trim_end().len() + 1);
            continue;
        }
        text += line;
        text.push('\n');
        if let Some(module) = declared_module(next)
            && let Some(condition) = condition.and_then(|text| syn::parse_str(text).ok())
            && holds(&condition, features) == Some(false)
        {
            left_out.push(module.to_owned());
            lines.next();
            text +=
                &format!("compile_error!(\"translate again to add `{module}` to this copy\");\n");
        }
    }
    Trimmed { text, left_out }
}

/// The name in a line such as `pub mod name;`.
fn declared_module(line: &str) -> Option<&str> {
    let (visibility, name) = line.strip_suffix(';')?.split_once("mod ")?;
    (visibility.is_empty() || visibility.starts_with("pub")).then_some(name)
}

/// `None` if it depends on more than features, as on the operating system.
fn holds(condition: &Meta, features: &Features) -> Option<bool> {
    match condition {
        Meta::NameValue(pair) if pair.path.is_ident("feature") => {
            let Expr::Lit(ExprLit { lit: Lit::Str(name), .. }) = &pair.value else { return None };
            Some(features.contains(&name.value()))
        }
        Meta::List(list) => {
            let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
            let parts = parts.ok()?.into_iter().map(|part| holds(&part, features));
            let parts: Vec<bool> = parts.collect::<Option<_>>()?;
            match list.path.get_ident()?.to_string().as_str() {
                "all" => Some(!parts.contains(&false)),
                "any" => Some(parts.contains(&true)),
                _ => None,
            }
        }
        _ => None,
    }
}

fn folder_of_submodules(file: &str) -> &str {
    let mut ends = ["/lib.rs", "/mod.rs", ".rs"].into_iter();
    ends.find_map(|end| file.strip_suffix(end)).unwrap_or(file)
}

fn is_within(file: &str, module: &str) -> bool {
    file.strip_prefix(module).is_some_and(|rest| rest == ".rs" || rest.starts_with('/'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_modules_that_cannot_be_built_are_left_out() {
        let source = "#[cfg(feature = \"on\")]\npub mod kept;\n\
                      #[cfg(any(feature = \"a\", feature = \"b\"))]\npub(crate) mod gone;\n\
                      #[cfg(not(unix))]\nmod other;\n#[cfg(test)]\nmod trials;\n\nfn work() {}\n\n\
                      #[cfg(test)]\nmod tests {\n    fn check() {\n    }\n}\n";
        let trimmed = trim(source, &Features::from(["on".to_owned()]));
        assert_eq!(trimmed.left_out, ["gone", "trials"]);
        let expected = "#[cfg(feature = \"on\")]\npub mod kept;\n\
                        #[cfg(any(feature = \"a\", feature = \"b\"))]\n\
                        compile_error!(\"translate again to add `gone` to this copy\");\n\
                        #[cfg(not(unix))]\nmod other;\n\nfn work() {}\n";
        assert_eq!(trimmed.text, expected);
    }

    #[test]
    fn a_feature_brings_those_that_it_turns_on() {
        let copy = files(&["indexed"]);
        assert!(copy.contains_key("src/cobol/mod.rs") && !copy.contains_key("src/basic/mod.rs"));
        assert!(copy[MANIFEST].contains("\ndefault = [\"cobol\", \"indexed\"]\n"));
    }

    #[test]
    fn a_manifest_asks_for_the_default_features_unless_it_refuses_them() {
        let asked = |line: &str| features_in(&format!("[dependencies]\nrekindle-runtime = {line}"));
        assert_eq!(asked("{ features = ['forms'] }"), ["forms", "default"]);
        assert_eq!(asked("{ default-features = false, features = ['jpl'] }"), ["jpl"]);
    }
}
