//! Finds an application's sources, and the folders in which they look for one another.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rekindle_base::files::{Disk, Files, files_under};
use rekindle_base::job::Job;
use rekindle_base::options::{Estate, Language, Options};
use rekindle_base::source::Sources;

use super::project::LEDGER;
use super::{identity, stem};
use crate::front_ends::{is_startup, language_of_text};

/// A larger file with no suffix is taken for data.
const MOST_UNMARKED_BYTES: u64 = 4 << 20;

#[derive(Clone, Debug)]
pub(super) struct Source {
    pub path: PathBuf,
    pub language: Language,
    /// Whether the user named it, and not only a folder that holds it.
    pub is_named: bool,
}

pub(super) struct Search {
    pub options: Options,
    pub files: Arc<dyn Files>,

    /// The screen files beside JPL's sources.
    screens: HashMap<Namesake, PathBuf>,
}

/// A file's folder, and its name without suffix or letter case.
type Namesake = (PathBuf, String);

fn namesake(path: &Path) -> Namesake {
    (path.parent().unwrap_or(path).to_owned(), stem(path).to_lowercase())
}

impl Search {
    /// The options for one source. A screen file with the source's name is its screen.
    pub(super) fn options_for(&self, path: &Path, language: Language) -> Options {
        let mut options = self.options.clone();
        options.language = Some(language);

        if language == Language::Jpl && options.screens.is_empty() {
            options.screens.extend(self.screens.get(&namesake(path)).cloned());
        }
        options
    }
}

pub(super) fn discover(
    paths: &[PathBuf],
    options: &Options,
) -> Result<(Vec<Source>, Search), String> {
    let (mut sources, mut folders) = (Vec::new(), BTreeSet::new());
    for path in paths {
        if !path.is_dir() {
            sources.push(named(path, options)?);
            continue;
        }
        let (mut files, before) = (files_under(path), sources.len());
        let all_within = |file: &Path| {
            let above = file.ancestors().skip(1).take_while(|folder| folder.starts_with(path));
            above.map(Path::to_owned).collect::<Vec<_>>()
        };
        let mut within: BTreeSet<PathBuf> =
            files.iter().flat_map(|file| all_within(file)).collect();
        let is_project = |folder: &&PathBuf| *folder != path && folder.join(LEDGER).exists();
        let projects: Vec<PathBuf> = within.iter().filter(is_project).cloned().collect();
        let is_ours = |path: &PathBuf| !projects.iter().any(|project| path.starts_with(project));
        files.retain(is_ours);
        within.retain(is_ours);
        let top = path.as_path();
        folders.append(&mut within);
        sources.extend(files.into_iter().filter_map(|path| {
            let is_top = path.parent() == Some(top);
            Some(Source {
                language: language_in_folder(&path, is_top, options)?,
                path,
                is_named: false,
            })
        }));
        if sources.len() == before {
            return Err(format!("{} holds no source files", path.display()));
        }
    }
    let mut seen = HashSet::new();
    sources.retain(|source| seen.insert(identity(&source.path)));
    let screens = screens_beside(&sources, options);
    let estate = Estate {
        folders: folders.into_iter().collect(),
        sources: sources.iter().map(|source| (source.path.clone(), source.language)).collect(),
    };
    let options = Options { estate: Arc::new(estate), ..options.clone() };
    Ok((sources, Search { options, files: Disk::shared(), screens }))
}

fn screens_beside(sources: &[Source], options: &Options) -> HashMap<Namesake, PathBuf> {
    let jpl = sources.iter().filter(|source| source.language == Language::Jpl);
    let homes: BTreeSet<&Path> = jpl.filter_map(|source| source.path.parent()).collect();
    let is_screen = |path: &PathBuf| {
        text_of(path, options).is_some_and(|text| rekindle_languages::screen::looks_like(&text))
    };
    let files = homes.into_iter().flat_map(|home| Sources::default().files_in(home, &["toml"]));
    files.filter(is_screen).map(|path| (namesake(&path), path)).collect()
}

fn named(path: &Path, options: &Options) -> Result<Source, String> {
    let mut sources = Job::new(options).sources;
    let file = sources.read(path)?;
    let language = options.language.or_else(|| Language::of_path(path));
    let language = language.or_else(|| language_of_text(&sources[file].text)).ok_or_else(|| {
        format!("cannot tell the language of {}; name it with --lang", path.display())
    })?;
    Ok(Source { path: path.to_owned(), language, is_named: true })
}

/// Members of a mainframe's library have no suffix. Other languages are too easily mistaken for
/// documents, so they need one, or `--lang`.
fn language_in_folder(path: &Path, is_top: bool, options: &Options) -> Option<Language> {
    let by_content = || {
        path.metadata().ok().filter(|file| file.is_file() && file.len() <= MOST_UNMARKED_BYTES)?;
        language_of_text(&text_of(path, options)?)
    };
    let starts_disk = || is_top && is_startup(path) && by_content() != Some(Language::Cobol);
    let marked = Language::of_path(path).or_else(|| starts_disk().then_some(Language::Wpl));
    let wanted = options.language.unwrap_or(Language::Cobol);
    match marked {
        // A folder that cannot be read may hold programs, so it counts as one that fails.
        _ if path.symlink_metadata().is_ok_and(|entry| entry.is_dir()) => Some(wanted),
        Some(language) => {
            Some(language).filter(|_| options.language.is_none_or(|own| own == language))
        }
        None if path.extension().is_some() && options.language.is_none() => None,
        None => by_content().filter(|&language| language == wanted),
    }
}

/// A file's text, as a translation with these options reads it.
pub(super) fn text_of(path: &Path, options: &Options) -> Option<Arc<str>> {
    let mut sources = Job::new(options).sources;
    let file = sources.read(path).ok()?;
    Some(sources[file].text.clone())
}
