//! What cargo and rustdoc say about the workspace in the working directory.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use rustdoc_types::{Crate, FORMAT_VERSION};
use serde_json::Value;

use crate::Result;

/// Private items are asked for since a type that has no public name can still have public methods.
const RUSTDOC_FLAGS: &str = "-Zunstable-options --output-format=json --cap-lints=allow \
                             --document-hidden-items --document-private-items";

pub type Crates = HashMap<String, Crate>;

pub struct Workspace {
    metadata: Value,
}

impl Workspace {
    pub fn here() -> Result<Self> {
        let json = output_of(cargo().args(["metadata", "--format-version=1", "--no-deps"]))?;
        Ok(Self { metadata: serde_json::from_str(&json)? })
    }

    /// The package's crate, and those of the workspace whose items it could re-export.
    pub fn document(&self, package: &str, features: &[&str]) -> Result<Crates> {
        let features: Vec<_> = features.iter().map(|name| format!("{package}/{name}")).collect();
        let selection = ["--no-default-features", "--features", &features.join(",")];
        let mut tree = cargo();
        tree.args(["tree", "--edges=normal", "--prefix=none", "-p", package]).args(selection);
        let tree = output_of(&mut tree)?;
        let names = tree.lines().filter_map(|line| line.split(' ').next());
        let members: BTreeSet<_> = names.filter(|name| self.member(name).is_some()).collect();

        let target = Path::new(self.metadata["target_directory"].as_str().unwrap_or("target"));
        let mut doc = cargo();
        doc.args(["doc", "--quiet", "--no-deps", "--lib"]).args(selection);
        doc.env("RUSTDOC", concat!(env!("CARGO_MANIFEST_DIR"), "/rustdoc"));
        doc.env("RUSTDOCFLAGS", RUSTDOC_FLAGS);
        let json_path = |member| target.join(format!("doc/{}.json", crate_name(member)));
        for member in &members {
            doc.args(["-p", member]);
            // Every set of features writes this file, so cargo must not take it as fresh.
            if json_path(member).exists() {
                fs::remove_file(json_path(member))?;
            }
        }
        output_of(&mut doc)?;

        let mut crates = Crates::new();
        for member in members {
            crates.insert(crate_name(member), parse_crate(&fs::read(json_path(member))?)?);
        }
        Ok(crates)
    }

    /// The package's features, and which of them each turns on.
    pub fn feature_claims(&self, package: &str) -> Vec<String> {
        let features = self.member(package).and_then(|member| member["features"].as_object());
        let mut claims = Vec::new();
        for (name, enabled) in features.into_iter().flatten() {
            claims.push(format!("feature {name}"));
            for other in enabled.as_array().into_iter().flatten().filter_map(Value::as_str) {
                if !other.contains([':', '/']) {
                    claims.push(format!("feature {name} turns on {other}"));
                }
            }
        }
        claims
    }

    fn member(&self, name: &str) -> Option<&Value> {
        self.metadata["packages"].as_array()?.iter().find(|package| package["name"] == name)
    }
}

pub fn crate_name(package: &str) -> String {
    package.replace('-', "_")
}

fn parse_crate(json: &[u8]) -> Result<Crate> {
    serde_json::from_slice(json).map_err(|error| {
        format!("rustdoc's JSON is not of format {FORMAT_VERSION}; update rustdoc-types: {error}")
            .into()
    })
}

fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
