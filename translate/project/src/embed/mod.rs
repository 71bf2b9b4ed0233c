//! Embedding: a translation as one module of someone else's crate.
//!
//! `build_script` and `invocation` are the two ways in. Both give the module's text a real file,
//! because `Location`, by which faults are placed, knows only the call site of a macro's tokens.
//! `instance` adds what Rust callers use, and `text` prints the whole.

mod build_script;
mod instance;
mod invocation;
mod text;

pub use build_script::Script;
pub use invocation::{Inline, Invocation};

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rekindle_base::diagnostic::Severity;
use rekindle_base::job::Job;
use rekindle_base::options::Options;
use rekindle_base::stack::on_deep_stack;

/// A crate uses only part of what a module offers, and may ask more of its own code than rustc and
/// clippy do by default.
const QUIET: &str = "#[allow(warnings, dead_code, missing_copy_implementations, \
    missing_debug_implementations, missing_docs, unreachable_pub, unused_qualifications, \
    unused_results, clippy::all, clippy::nursery, clippy::pedantic)]";

/// What is wanted of the sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    Program,
    Records,
}

struct Embedding {
    /// The module's content, unless there are errors.
    module: Option<text::ModuleText>,
    errors: Vec<String>,
    warnings: Vec<String>,
    read: Vec<PathBuf>,
}

impl Embedding {
    /// Translates the job that `start` makes. Messages give paths from `home`.
    fn of(product: Product, home: &Path, start: impl FnOnce() -> Job + Send) -> Self {
        let translated = on_deep_stack(|| {
            let mut job = start();
            let module = match product {
                Product::Program => text::program(&mut job),
                Product::Records => text::records(&mut job),
            };
            job.report_guesses();
            let (home, mut diagnostics) = (home.join(""), job.diagnostics.into_sorted());
            diagnostics.iter_mut().flat_map(|one| &mut one.help).for_each(without_flags);
            let shown = |severity| {
                let chosen = diagnostics.iter().filter(|one| one.severity == severity);
                let texts = chosen.map(|one| one.render(&job.sources, false));
                texts.map(|text| text.replace(&*home.to_string_lossy(), "")).collect()
            };
            let (errors, warnings) = (shown(Severity::Error), shown(Severity::Warning));
            Self { module, errors, warnings, read: job.sources.paths_read() }
        });
        translated.unwrap_or_else(|bug| Self {
            module: None,
            errors: vec![format!("error: {bug}")],
            warnings: Vec::new(),
            read: Vec::new(),
        })
    }
}

/// Rewords advice that was written for the command line.
fn without_flags(help: &mut String) {
    const OPTIONS: [(&str, &str); 9] = [
        ("--tab-width ", "`tab_width` = "),
        ("--charset ", "the option `charset`, such as "),
        ("--encoding ", "the option `encoding`, such as "),
        ("`--dialect nps`", "`dialect = nps`"),
        ("`--format free`", "`format = free`"),
        ("--lang", "`language`"),
        ("--screen", "`screen`"),
        (" `-I`", " `include`"),
        (" -I", " `include`"),
    ];
    for (flag, option) in OPTIONS {
        *help = help.replace(flag, option);
    }
}

/// `options`, with its paths taken from `home`.
fn options_at(home: &Path, options: &Options) -> Options {
    let mut options = options.clone();
    for path in options.include.iter_mut().chain(&mut options.screens) {
        *path = home.join(&*path);
    }
    options
}

/// Items that stop the build if the runtime lacks one of `features`.
fn requirements(module: &str, features: &[&str]) -> String {
    features.iter().fold(String::new(), |mut items, feature| {
        let message = format!(
            "`{module}` needs the feature `{feature}` of rekindle-runtime; \
             add `features = [\"{feature}\"]` to that dependency in Cargo.toml"
        );
        let _ = writeln!(items, "::rekindle_runtime::require::{feature}!({message:?});");
        items
    })
}
