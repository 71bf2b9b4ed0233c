//! Gathers the programs of a run unit, reading each callee's source when it is first called.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::data::{self, Data, ItemId, ProgramId, Scope};
use super::syntax::{self, ast};
use crate::diagnostic::Diagnostic;
use crate::job::Job;
use crate::options::{Dialect, Language};
use crate::rust::Names;
use crate::source::FileId;

/// A program, and which of its entries is meant: 0 for the procedure division's own.
pub(super) type Target = (ProgramId, usize);

/// Less text than this would match programs' names by chance.
const SHORTEST_PIECE: usize = 3;

pub(super) struct Linker<'a> {
    pub job: &'a mut Job,
    pub data: Data,
    /// By `ProgramId`, each without its data entries and nested programs.
    pub programs: Vec<Rc<ast::Program>>,
    /// The names of alphabets and classes in the Rust.
    pub constant_names: Names,
    /// Whether some CALL takes its program's name from data.
    pub calls_by_name: bool,
    /// The text literals that have not yet been looked at as such names.
    pub texts: Vec<String>,
    /// The source of each program.
    pub files: Vec<FileId>,
    loaded: HashSet<FileId>,
    /// Outermost programs and their entries, by upper-case name.
    by_name: HashMap<String, Target>,
    /// Programs in the files around the main one, by upper-case name; read when first needed.
    pub neighbours: Option<Arc<HashMap<String, PathBuf>>>,
}

/// The name by which other programs call this one.
pub(super) fn call_name(program: &ast::Program) -> &str {
    program.external_name.as_deref().unwrap_or(&program.name.text)
}

/// The ENTRY statements of a program, which stand at the top level of their sentences.
pub(super) fn entry_statements(
    program: &ast::Program,
) -> impl Iterator<Item = (&ast::Name, &[ast::Parameter])> {
    let paragraphs = program.procedure.sections.iter().flat_map(|section| &section.paragraphs);
    let statements = paragraphs.flat_map(|paragraph| paragraph.sentences.iter().flatten());
    statements.filter_map(|statement| match &statement.kind {
        ast::StatementKind::Entry { name, using } => Some((name, &using[..])),
        _ => None,
    })
}

impl<'a> Linker<'a> {
    pub(super) fn new(job: &'a mut Job) -> Self {
        let inputs = job.inputs.clone();
        let mut linker = Self {
            job,
            data: Data::default(),
            programs: Vec::new(),
            constant_names: Names::reserving("SPACES ZEROS QUOTES HIGH_VALUES LOW_VALUES"),
            calls_by_name: false,
            texts: Vec::new(),
            files: Vec::new(),
            loaded: HashSet::new(),
            by_name: HashMap::new(),
            neighbours: None,
        };
        inputs.into_iter().for_each(|file| linker.load(file));
        linker
    }

    fn load(&mut self, file: FileId) {
        if !self.loaded.insert(file) {
            return;
        }
        let unit = syntax::parse(self.job, file);
        // What an NPS program calls is in its dialect, whether or not that source shows it.
        if unit.dialect == Dialect::Nps && self.programs.is_empty() {
            self.job.options.dialect = Some(Dialect::Nps);
        }
        for program in unit.programs {
            self.add(program, None, file, unit.dialect == Dialect::Nps);
        }
    }

    pub(super) fn add(
        &mut self,
        mut program: ast::Program,
        parent: Option<ProgramId>,
        file: FileId,
        is_nps: bool,
    ) {
        let mut scope = Scope::default();
        (scope.parent, scope.is_nps) = (parent, is_nps);
        let id = data::declare(&mut self.data, &mut program, scope, &mut self.job.diagnostics);
        if program.name.text.is_empty() {
            program.name.text = self.job.sources[file].stem();
        }
        let entries = entry_statements(&program).map(|(name, _)| name.text.as_str());
        for (name, entry) in
            [call_name(&program)].into_iter().chain(entries).zip(0..).filter(|_| parent.is_none())
        {
            let first = *self.by_name.entry(name.to_uppercase()).or_insert((id, entry));
            if first.0 != id {
                let twice = Diagnostic::error(
                    program.name.span,
                    format!("another program is called `{name}`"),
                );
                self.job
                    .report(twice.related(self.programs[first.0.0].name.span, "that one is here"));
            }
        }
        let nested = std::mem::take(&mut program.nested);
        self.programs.push(Rc::new(program));
        self.files.push(file);
        nested.into_iter().for_each(|inner| self.add(inner, Some(id), file, is_nps));
    }

    /// The name of the file that holds a program.
    pub(super) fn source_name(&self, program: ProgramId) -> String {
        self.job.sources[self.files[program.0]].name().to_string()
    }

    /// What `name` means in a CALL from `caller`. It may be a file's name, as well as a program's.
    pub(super) fn callee(&mut self, caller: ProgramId, name: &str) -> Option<Target> {
        let name = name.trim();
        if let Some(nested) = self.contained(caller, name) {
            return Some((nested, 0));
        }
        let key = name.to_uppercase();
        if let Some(&known) = self.by_name.get(&key) {
            return Some(known);
        }
        let path = self.job.sources.find(self.files[caller.0], name, Language::Cobol.suffixes());
        let file = path.and_then(|path| self.job.sources.read(&path).ok());
        let file = file.filter(|&file| syntax::looks_like(&self.job.sources[file].text));
        file.into_iter().for_each(|file| self.load(file));
        let first_in_file = file.and_then(|file| self.files.iter().position(|&own| own == file));
        let by_file = first_in_file.map(|first| (ProgramId(first), 0));
        self.by_name.get(&key).copied().or(by_file).or_else(|| self.neighbour(name))
    }

    /// Links the program called `name`, if a file around the main program declares one.
    pub(super) fn neighbour(&mut self, name: &str) -> Option<Target> {
        let key = name.trim().to_uppercase();
        if !self.by_name.contains_key(&key) {
            let path = self.neighbours().get(&key)?.clone();
            let file = self.job.sources.read(&path).ok()?;
            self.load(file);
        }
        self.by_name.get(&key).copied()
    }

    pub(super) fn neighbours(&mut self) -> &HashMap<String, PathBuf> {
        self.neighbours.get_or_insert_with(|| {
            let mut names = HashMap::new();
            for path in self.job.sources.neighbours(self.files[0], Language::Cobol.suffixes()) {
                let Ok(file) = self.job.sources.glance_at(&path) else { continue };
                for name in syntax::program_names(&self.job.sources[file].text) {
                    names.entry(name.to_uppercase()).or_insert_with(|| path.clone());
                }
            }
            Arc::new(names)
        })
    }

    /// The neighbours whose names `program` has, though not as whole literals: within the values of
    /// a table, or as a stem that a STRING statement or the next field completes.
    pub(super) fn names_in_pieces(&mut self, program: ProgramId) -> Vec<String> {
        let data = &self.data;
        let upper = |text: &[u8]| String::from_utf8_lossy(text).trim_end().to_uppercase();
        let value = |item: ItemId| match &data[item].value {
            Some(ast::Expr::Text(text, _)) => Some(upper(text)),
            _ => None,
        };
        let mut items = data[program].records.clone();
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            items.extend(&data[item].children);
            next += 1;
        }
        let tables = items.iter().filter(|&&item| data[item].occurs.is_some());
        let tabular: HashSet<_> = tables.map(|&table| data.root(table)).collect();
        let in_tables = items.iter().filter(|&&item| tabular.contains(&data.root(item)));
        let listed = in_tables.filter_map(|&item| value(item)).collect::<Vec<_>>().join("\n");
        let leaders = items.iter().filter_map(|&group| match data[group].children[..] {
            [first, second] if data[second].name.is_some() => value(first),
            _ => None,
        });
        let stems = self.programs[program.0].stems.iter().map(|stem| upper(stem));
        let stems: HashSet<_> = stems.chain(leaders).collect();
        let is_hinted = |name: &&String| {
            let mut starts = (SHORTEST_PIECE..name.len()).filter_map(|length| name.get(..length));
            starts.any(|start| stems.contains(start))
                || name.len() >= SHORTEST_PIECE && listed.contains(name.as_str())
        };
        let mut names: Vec<_> = self.neighbours().keys().filter(is_hinted).cloned().collect();
        names.sort();
        names
    }

    /// A program directly inside `caller`, or a COMMON one inside a program that contains it.
    fn contained(&self, caller: ProgramId, name: &str) -> Option<ProgramId> {
        self.data.nesting(caller).find_map(|container| {
            let family = (container.0 + 1..self.programs.len()).map(ProgramId);
            let mut children = family.take_while(|&id| self.data[id].parent.is_some());
            children.find(|&id| {
                let program = &self.programs[id.0];
                self.data[id].parent == Some(container)
                    && (container == caller || program.is_common || id == caller)
                    && call_name(program).eq_ignore_ascii_case(name)
            })
        })
    }
}
