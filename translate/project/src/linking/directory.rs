//! Which file declares which program, from a quick look at each.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rekindle_base::files::{Files, nearness, stem};
use rekindle_base::job::Job;
use rekindle_base::options::Options;
use rekindle_middle::summary::RoutineName;
use rekindle_rust::FrontEnd;
use rekindle_rust::stages::Stages;

use super::library::locked;
use crate::parallel::in_parallel;

pub(crate) struct Directory<'a> {
    front_end: &'a FrontEnd,
    stages: &'a Stages,
    options: Options,
    files: Arc<dyn Files>,
    homes: Vec<PathBuf>,
    /// By identity.
    glances: Mutex<HashMap<PathBuf, Glance>>,
    /// Made when it is first needed, as that reads every source.
    declarers: OnceLock<BTreeMap<RoutineName, Vec<PathBuf>>>,
}

#[derive(Clone)]
pub(crate) enum Glance {
    Unreadable,
    /// It has no divisions, like a copybook.
    Fragment,
    /// The keys of its programs and their entries. One with no name has its file's.
    Programs(Arc<[RoutineName]>),
}

impl Glance {
    pub(super) fn names(&self) -> &[RoutineName] {
        if let Self::Programs(names) = self { names } else { &[] }
    }
}

impl<'a> Directory<'a> {
    pub(super) fn new(
        front_end: &'a FrontEnd,
        stages: &'a Stages,
        options: &Options,
        files: Arc<dyn Files>,
        homes: Vec<PathBuf>,
    ) -> Self {
        Self {
            front_end,
            stages,
            options: options.clone(),
            files,
            homes,
            glances: Mutex::default(),
            declarers: OnceLock::new(),
        }
    }

    pub(super) fn suffixes(&self) -> &'static [&'static str] {
        self.front_end.language.suffixes()
    }

    pub(crate) fn glance(&self, path: &Path) -> Glance {
        let identity = self.files.identity(path);
        if let Some(known) = locked(&self.glances).get(&identity) {
            return known.clone();
        }
        let glance = self.look_at(path);
        locked(&self.glances).insert(identity, glance.clone());
        glance
    }

    fn look_at(&self, path: &Path) -> Glance {
        let mut sources = Job::among(self.files.clone(), &self.options).sources;
        let Ok(file) = sources.read(path) else { return Glance::Unreadable };
        let text = &sources[file].text;
        if !(self.front_end.looks_like)(text) {
            return Glance::Fragment;
        }
        let mut names = (self.stages.routines)(text);
        if names.is_empty() {
            names.push(RoutineName { text: stem(path), is_function: false });
        }
        Glance::Programs(
            names.iter().map(|name| RoutineName::key(&name.text, name.is_function)).collect(),
        )
    }

    /// The identity of each file that has been looked at.
    pub(super) fn files_read(&self) -> Vec<PathBuf> {
        let glances = locked(&self.glances);
        glances
            .iter()
            .filter(|(_, glance)| !matches!(glance, Glance::Unreadable))
            .map(|(path, _)| path.clone())
            .collect()
    }

    fn declarers(&self) -> &BTreeMap<RoutineName, Vec<PathBuf>> {
        self.declarers.get_or_init(|| {
            let own = self
                .options
                .estate
                .sources
                .iter()
                .filter(|(_, language)| *language == self.front_end.language);
            let mut paths: Vec<PathBuf> = own.map(|(path, _)| path.clone()).collect();
            let lister = Job::among(self.files.clone(), &Options::default()).sources;
            for folder in self.homes.iter().chain(&self.options.include) {
                paths.extend(lister.files_in(folder, self.suffixes()));
            }
            let mut seen = HashSet::new();
            paths.retain(|path| seen.insert(self.files.identity(path)));
            let mut declarers: BTreeMap<RoutineName, Vec<PathBuf>> = BTreeMap::new();
            for (glance, path) in in_parallel(paths, |path| (self.glance(&path), path)) {
                for name in glance.names() {
                    declarers.entry(name.clone()).or_default().push(path.clone());
                }
            }
            declarers
        })
    }

    /// The files that seem to declare `name`. Of two, a source means the nearer, which comes first.
    pub(super) fn declarers_of(&self, name: &RoutineName, caller: &Path) -> Vec<&Path> {
        let mut paths: Vec<&Path> =
            self.declarers().get(name).into_iter().flatten().map(PathBuf::as_path).collect();
        paths.sort_by_key(|path| {
            (path.parent() != caller.parent(), Reverse(nearness(path, caller)))
        });
        paths
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &RoutineName> {
        self.declarers().keys()
    }

    pub(super) fn program_names(&self) -> impl Iterator<Item = &str> {
        self.names().filter(|name| !name.is_function).map(|name| name.text.as_str())
    }
}
