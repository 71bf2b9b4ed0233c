//! A whole application: many programs, each translated apart, on all cores.
//!
//! 1. `discover` finds the sources in the folders that the user named.
//! 2. `apart` and `together` translate each into a [`Member`], as its language goes about that.
//! 3. `roles` works out which are main programs, and what keeps each from translating.
//! 4. `stock` sums that up, and `project` arranges the Rust as one Cargo project.

mod apart;
mod discover;
mod member;
pub(crate) mod project;
mod roles;
mod together;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rekindle_base::job::Job;
use rekindle_base::options::{Language, Options};
use rekindle_base::stack::on_deep_stack;
use rekindle_rust::Way;

use crate::front_ends::FRONT_ENDS;

pub(crate) use member::{Detail, Member, Part};
pub(crate) use rekindle_base::files::{file_name, identity, stem};
pub(crate) use rekindle_base::message::Message;
pub(crate) use roles::{Role, Status};

pub(crate) struct Application {
    /// That of the first folder or file.
    pub name: String,
    /// That folder, or the one that holds that file.
    pub home: PathBuf,
    /// In the order of their paths.
    pub members: Vec<Member>,
    /// One for each member.
    pub roles: Vec<Role>,
    search: discover::Search,
}

/// Is told how many steps are done, and how many are known to be needed.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

struct Survey<'a> {
    search: &'a discover::Search,
    detail: Detail,
    progress: Progress<'a>,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Survey<'_> {
    /// In the order of their identities.
    fn members(&self, sources: &[discover::Source]) -> Vec<Member> {
        let mut members = Vec::new();
        for front_end in FRONT_ENDS {
            let own: Vec<_> =
                sources.iter().filter(|source| source.language == front_end.language).collect();
            members.extend(match &front_end.way {
                Way::Together(_) => self.together(front_end.language, &own),
                Way::Apart(stages) => self.apart(front_end, stages, &own),
            });
        }
        members.sort_by(|one, other| one.identity.cmp(&other.identity));
        members.dedup_by(|one, other| one.identity == other.identity);
        members
    }

    /// Notes that there are so many more steps to take.
    fn expect(&self, steps: usize) {
        (self.progress)(
            self.done.load(Ordering::Relaxed),
            self.total.fetch_add(steps, Ordering::Relaxed) + steps,
        );
    }

    fn step(&self) {
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        (self.progress)(done, self.total.fetch_max(done, Ordering::Relaxed).max(done));
    }
}

impl Application {
    /// Translates the sources in `paths`, which are files or folders, and all that they call.
    pub(crate) fn survey(
        paths: &[PathBuf],
        options: &Options,
        detail: Detail,
        progress: Progress<'_>,
    ) -> Result<Self, String> {
        let (sources, search) = discover::discover(paths, options)?;
        let survey = Survey {
            search: &search,
            detail,
            progress,
            done: AtomicUsize::new(0),
            total: AtomicUsize::new(0),
        };
        let mut members = on_deep_stack(|| survey.members(&sources))?;
        if members.is_empty() {
            return Err("these sources hold no program".to_owned());
        }
        let mut home = paths.first().map(|path| identity(path)).unwrap_or_default();
        let name = stem(&home);
        if home.is_file() {
            home.pop();
        }
        let roles = roles::assign(&mut members, &name);
        Ok(Self { name, home, members, roles, search })
    }

    pub(crate) fn programs(&self) -> impl Iterator<Item = (&Member, &Role)> {
        self.members.iter().zip(&self.roles)
    }

    pub(crate) fn mains(&self) -> impl Iterator<Item = usize> {
        (0..self.members.len()).filter(|&member| self.roles[member].binary.is_some())
    }

    /// The identity of each source, copybook and screen file.
    pub(crate) fn files_read(&self) -> Vec<PathBuf> {
        let programs = self.members.iter().map(|member| &member.identity);
        let copied = self.members.iter().flat_map(|member| member.copies.keys());
        programs.chain(copied).cloned().collect()
    }

    /// The program that Apple Writer would start, if the application is a disk that has one.
    pub(crate) fn startup(&self) -> Option<usize> {
        self.members.iter().position(member::is_startup)
    }

    /// A source's text, as its translation read it.
    pub(crate) fn text_of(&self, path: &Path) -> Option<Arc<str>> {
        discover::text_of(path, &self.search.options)
    }

    /// What a member's executable is called, or would be if it were run by itself.
    pub(crate) fn binary_name(&self, member: usize) -> String {
        let alone = || project::package_names().value(&self.members[member].name).to_string();
        self.roles[member].binary.clone().unwrap_or_else(alone)
    }

    /// The member that a user means by a binary's, a program's or a file's name.
    pub(crate) fn named(&self, name: &str) -> Option<usize> {
        let by_binary = self
            .mains()
            .chain(0..self.members.len())
            .find(|&member| self.binary_name(member) == name);
        by_binary.or_else(|| {
            self.members.iter().position(|member| {
                let names = [&member.name, &stem(&member.path), &file_name(&member.path)];
                names.iter().any(|own| own.eq_ignore_ascii_case(name))
            })
        })
    }

    /// A job over the run unit that starts at `member`.
    pub(crate) fn job(&self, member: usize) -> Job {
        let Member { path, language, .. } = &self.members[member];
        let mut paths = vec![path.clone()];
        // Any program on an Apple Writer disk can be run by name.
        if member::is_startup(&self.members[member]) {
            let others = self.members.iter().filter(|other| other.language == Language::Wpl);
            paths.extend(others.map(|other| other.path.clone()));
        }
        crate::front_ends::job_of_paths(&paths, &self.search.options_for(path, *language))
    }
}

/// A job over a main program and further sources. A folder that holds the main program is its
/// application, and is searched for what it needs; any other folder's programs are all taken in.
pub(crate) fn job_of(paths: &[PathBuf], options: &Options) -> Result<Job, String> {
    let Some(main) = paths.first().filter(|_| paths.iter().any(|path| path.is_dir())) else {
        return Ok(crate::front_ends::job_of_paths(paths, options));
    };
    let (sources, search) = discover::discover(paths, options)?;
    let is_home = |path: &PathBuf| path.is_dir() && identity(main).starts_with(identity(path));
    let language = sources[0].language;
    // Chaprola is told which procedures a computed name may mean by their being named.
    let is_input = |path: &&PathBuf| language == Language::Chaprola || !is_home(path);
    let inputs: Vec<PathBuf> = paths.iter().filter(is_input).cloned().collect();
    Ok(crate::front_ends::job_of_paths(&inputs, &search.options_for(main, language)))
}

/// "1 program", "2 programs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
