//! `rekindle report`: static pages about an application, which need no network.

mod counterparts;
mod graph;
mod html;
mod overview;
mod program;

use std::collections::BTreeMap;
use std::path::Path;

use rekindle_rust::Names;

use crate::application::project::copybooks;
use crate::application::{Application, Detail};
use crate::console;
use crate::failure::Result;
use crate::input::Input;
use crate::output::ledger::{self, Conflicts};

/// What every page is made from.
struct Site<'a> {
    application: &'a Application,
    /// The file of each member's page.
    pages: Vec<String>,
    /// The Rust of each copybook's module.
    copybooks: BTreeMap<String, String>,
}

pub fn run(input: &Input, folder: &Path, force: bool) -> Result<()> {
    if folder.join("Cargo.toml").exists() {
        return Err(format!(
            "{} is a Cargo project; give the report a folder of its own",
            folder.display()
        )
        .into());
    }
    let mut application = input.survey(Detail::Rust)?;
    let copybooks = copybooks::share(&mut application);
    let mut names = Names::reserving("index");
    let pages = application
        .members
        .iter()
        .map(|member| format!("{}.html", names.value(&member.name)))
        .collect();
    let site = Site { application: &application, pages, copybooks };
    let programs: Vec<String> =
        (0..site.pages.len()).map(|member| program::page(&site, member)).collect();
    let index = overview::page(&site);
    let fixed = [
        ("index.html", &*index),
        ("report.css", include_str!("report.css")),
        ("report.js", include_str!("report.js")),
    ];
    let pages = site.pages.iter().zip(&programs).map(|(name, page)| (name.as_str(), page.as_str()));
    let files = pages.chain(fixed).map(|(name, text)| (name.to_owned(), text.as_bytes())).collect();
    let conflicts = if force { Conflicts::Overwrite } else { Conflicts::Refuse };
    ledger::update(folder, &files, conflicts, &application.files_read())?;
    console::say(&format!("wrote {}", folder.join("index.html").display()));
    Ok(())
}

impl Site<'_> {
    fn link(&self, member: usize) -> String {
        format!(
            "<a href=\"{}\">{}</a>",
            self.pages[member],
            html::Text(&self.application.members[member].name)
        )
    }

    fn links<'m>(&self, members: impl IntoIterator<Item = &'m usize>) -> String {
        members.into_iter().map(|&member| self.link(member)).collect::<Vec<_>>().join(", ")
    }

    /// A file's path from the application's folder, so that the pages are the same wherever that is.
    fn shown(&self, path: &Path) -> String {
        let path = crate::application::identity(path);
        let within = path.strip_prefix(&self.application.home).ok();
        within
            .map_or_else(|| crate::application::file_name(&path), |path| path.display().to_string())
    }
}
