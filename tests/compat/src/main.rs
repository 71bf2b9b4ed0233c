//! Compares the workspace's public API, hidden items included, with the listings in `api/`.
//!
//! With no argument it names whatever is listed but gone. `record` rewrites the listings.

mod cargo;
mod listing;
mod signature;
mod survey;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use listing::Facts;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A package with just these features.
struct Build {
    package: &'static str,
    features: &'static [&'static str],
}

/// A build's listing has only what it adds to those with fewer features, which come before it.
const BUILDS: &[Build] = &[
    Build { package: "rekindle-derive", features: &[] },
    Build { package: "rekindle-runtime", features: &[] },
    Build { package: "rekindle-runtime", features: &["basic"] },
    Build { package: "rekindle-runtime", features: &["chaprola"] },
    Build { package: "rekindle-runtime", features: &["cobol"] },
    Build { package: "rekindle-runtime", features: &["forms"] },
    Build { package: "rekindle-runtime", features: &["jpl"] },
    Build { package: "rekindle-runtime", features: &["wpl"] },
    Build { package: "rekindle-runtime", features: &["chaprola", "forms"] },
    Build { package: "rekindle-runtime", features: &["cobol", "forms"] },
    Build { package: "rekindle-runtime", features: &["cobol", "indexed"] },
    Build { package: "rekindle-runtime", features: &["cobol", "rust_decimal"] },
    Build { package: "rekindle-runtime", features: &["jpl", "forms"] },
    Build { package: "rekindle", features: &[] },
    Build { package: "rekindle", features: &["cli"] },
    Build { package: "rekindle-macros", features: &[] },
];

fn main() -> Result<ExitCode> {
    match env::args().nth(1).as_deref() {
        None => check(),
        Some("record") => record().map(|()| ExitCode::SUCCESS),
        Some(other) => Err(format!("the only argument is `record`, not `{other}`").into()),
    }
}

fn check() -> Result<ExitCode> {
    let mut status = ExitCode::SUCCESS;
    for build in BUILDS {
        let promised = listing::parse(&fs::read_to_string(build.listing_path())?);
        let present = build.survey()?;
        for fact in promised.iter().filter(|fact| !present.holds(fact)) {
            eprintln!("{}: no longer true of {}: {}", build.name(), fact.subject, fact.claim);
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}

fn record() -> Result<()> {
    let mut earlier: Vec<(&Build, Facts)> = Vec::new();
    for build in BUILDS {
        let facts = build.survey()?;
        let mut added = facts.stated.clone();
        for (_, known) in earlier.iter().filter(|(smaller, _)| build.includes(smaller)) {
            added.retain(|fact| !known.holds(fact));
        }
        fs::write(build.listing_path(), listing::print(&added))?;
        earlier.push((build, facts));
    }
    Ok(())
}

impl Build {
    fn name(&self) -> String {
        [&[self.package], self.features].concat().join("+")
    }

    fn listing_path(&self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("api/{}.txt", self.name()))
    }

    fn includes(&self, other: &Self) -> bool {
        self.package == other.package
            && other.features.iter().all(|feature| self.features.contains(feature))
    }

    fn survey(&self) -> Result<Facts> {
        let workspace = cargo::Workspace::here()?;
        let crates = workspace.document(self.package, self.features)?;
        let mut facts = survey::public_api(&crates, &cargo::crate_name(self.package));
        for claim in workspace.feature_claims(self.package) {
            facts.state(self.package, claim);
        }
        Ok(facts)
    }
}
