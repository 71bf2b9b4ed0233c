//! Gathers the programs of a run unit, reading each callee's source when it is first called.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::options::{Dialect, Language};
use rekindle_base::source::{FileId, Span};
use rekindle_rust::Names;

use super::data::{self, Data, ItemId, ProgramId, Scope};
use super::syntax;
use crate::ast;
use crate::text::Routine;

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
    /// Outermost programs and their entries, by key.
    by_name: HashMap<Routine, Target>,
    /// Programs in the files around the main one, by key; read when first needed.
    pub neighbours: Option<Arc<HashMap<Routine, PathBuf>>>,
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
            let key = Routine::key(name, program.is_function);
            let (first, _) = *self.by_name.entry(key).or_insert((id, entry));
            if first != id {
                self.report_namesake(first, name, program.name.span, file);
            }
        }
        let nested = std::mem::take(&mut program.nested);
        self.programs.push(Rc::new(program));
        self.files.push(file);
        nested.into_iter().for_each(|inner| self.add(inner, Some(id), file, is_nps));
    }

    /// A folder may hold a routine both alone and in a library of them.
    fn report_namesake(&mut self, first: ProgramId, name: &str, span: Span, file: FileId) {
        let message = format!("another program is called `{name}`");
        let is_ambiguous = self.files[first.0] == file || self.job.inputs.contains(&file);
        let diagnostic = match is_ambiguous {
            true => Diagnostic::error(span, message),
            false => Diagnostic::warning(span, message + ", and every CALL goes to that one"),
        };
        self.job.report(diagnostic.related(self.programs[first.0].name.span, "that one is here"));
    }

    /// The name of the file that holds a program.
    pub(super) fn source_name(&self, program: ProgramId) -> String {
        self.job.sources[self.files[program.0]].name().to_string()
    }

    /// What `name` means in a CALL from `caller`. It may be a file's name, as well as a program's.
    pub(super) fn callee(&mut self, caller: ProgramId, name: &str) -> Option<Target> {
        let nested = self.contained(caller, name.trim()).map(|nested| (nested, 0));
        // As in GnuCOBOL, a CALL reaches a function if no program has its name.
        nested
            .or_else(|| self.outermost(caller, name, false))
            .or_else(|| self.function(caller, name))
    }

    pub(super) fn function(&mut self, caller: ProgramId, name: &str) -> Option<Target> {
        self.outermost(caller, name, true)
    }

    fn outermost(&mut self, caller: ProgramId, name: &str, is_function: bool) -> Option<Target> {
        let key = Routine::key(name, is_function);
        if let Some(&known) = self.by_name.get(&key) {
            return Some(known);
        }
        let sources = &mut self.job.sources;
        let paths = sources.find_all(self.files[caller.0], name.trim(), Language::Cobol.suffixes());
        let holds_its_kind = |path: &PathBuf| {
            let Ok(file) = sources.glance_at(path) else { return false };
            let routines = crate::text::routines(&sources[file].text);
            let is_nameless =
                routines.is_empty() && !is_function && crate::text::looks_like(&sources[file].text);
            is_nameless || routines.iter().any(|routine| routine.is_function == is_function)
        };
        let file = paths.into_iter().find(holds_its_kind).and_then(|path| sources.read(&path).ok());
        if let Some(file) = file {
            self.load(file);
        }
        let is_first_in_file = |&id: &usize| {
            Some(self.files[id]) == file && self.programs[id].is_function == is_function
        };
        let by_file =
            (0..self.programs.len()).find(is_first_in_file).map(|first| (ProgramId(first), 0));
        self.by_name.get(&key).copied().or(by_file).or_else(|| self.neighbour(&key))
    }

    /// Links a program, if a file around the main program declares it.
    pub(super) fn neighbour(&mut self, key: &Routine) -> Option<Target> {
        if !self.by_name.contains_key(key) {
            let path = self.neighbours().get(key)?.clone();
            let file = self.job.sources.read(&path).ok()?;
            self.load(file);
        }
        self.by_name.get(key).copied()
    }

    pub(super) fn neighbours(&mut self) -> &HashMap<Routine, PathBuf> {
        self.neighbours.get_or_insert_with(|| {
            let mut names = HashMap::new();
            for path in self.job.sources.neighbours(self.files[0], Language::Cobol.suffixes()) {
                let Ok(file) = self.job.sources.glance_at(&path) else { continue };
                for Routine { name, is_function } in
                    crate::text::routines(&self.job.sources[file].text)
                {
                    names.entry(Routine::key(&name, is_function)).or_insert_with(|| path.clone());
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
        let programs = self.neighbours().keys().filter(|key| !key.is_function);
        let mut names: Vec<_> = programs.map(|key| &key.name).filter(is_hinted).cloned().collect();
        names.sort();
        names
    }

    fn contained(&self, caller: ProgramId, name: &str) -> Option<ProgramId> {
        let mut visible = self.visible_nested(caller).into_iter();
        visible.find(|&id| call_name(&self.programs[id.0]).eq_ignore_ascii_case(name))
    }

    /// The programs directly inside `caller`, then the COMMON ones inside each that contains it.
    pub(super) fn visible_nested(&self, caller: ProgramId) -> Vec<ProgramId> {
        let mut visible = Vec::new();
        for container in self.data.nesting(caller) {
            let family = (container.0 + 1..self.programs.len()).map(ProgramId);
            for id in family.take_while(|&id| self.data[id].parent.is_some()) {
                let is_open = container == caller || self.programs[id.0].is_common || id == caller;
                if self.data[id].parent == Some(container) && is_open {
                    visible.push(id);
                }
            }
        }
        visible
    }
}
