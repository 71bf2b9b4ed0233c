//! The way in for build scripts.

use std::path::PathBuf;
use std::{env, fs};

use rekindle_base::options::Options;

use super::{Embedding, Product, QUIET, options_at, requirements};
use crate::front_ends::job_of_paths;

/// What a build script asks for.
#[derive(Clone, Debug)]
pub struct Script {
    pub product: Product,
    pub sources: Vec<PathBuf>,
    pub options: Options,
    pub out_dir: Option<PathBuf>,
}

impl Script {
    /// Writes the module's file and tells cargo what was read. The error is ready to be shown.
    pub fn write(self, module: &str) -> Result<PathBuf, String> {
        let refuse = |message: String| format!("error: {message}");
        if syn::parse_str::<syn::Ident>(module).is_err() || module.contains(['#', '/', ' ']) {
            return Err(refuse(format!("{module:?} cannot be the name of a module")));
        }
        let folder = self.out_dir.or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let unset = "OUT_DIR is not set; outside a build script, name a folder with `out_dir`";
        let path = folder.ok_or_else(|| refuse(unset.to_owned()))?.join(format!("{module}.rs"));
        // Cargo starts a build script in the manifest's folder.
        let home = env::current_dir()
            .map_err(|error| refuse(format!("cannot find the working directory: {error}")))?;
        let sources: Vec<PathBuf> = self.sources.iter().map(|path| home.join(path)).collect();
        let start = || job_of_paths(&sources, &options_at(&home, &self.options));
        let embedding = Embedding::of(self.product, &home, start);
        for path in embedding.read.iter().chain(sources.iter().filter(|path| path.is_dir())) {
            println!("cargo::rerun-if-changed={}", path.display().to_string().replace('\n', " "));
        }
        for line in embedding.warnings.iter().flat_map(|warning| warning.lines()) {
            println!("cargo::warning={}", line.strip_prefix("warning: ").unwrap_or(line));
        }
        let content = embedding.module.ok_or_else(|| embedding.errors.join("\n\n"))?;
        let needs = requirements(module, &content.features);
        let text = format!("{QUIET} pub mod {module} {{{}}}\n{needs}", content.text);
        if fs::read(&path).ok().is_none_or(|old| old != text.as_bytes()) {
            fs::write(&path, text)
                .map_err(|error| refuse(format!("cannot write {}: {error}", path.display())))?;
        }
        Ok(path)
    }
}
