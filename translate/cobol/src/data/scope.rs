//! Finding what a name, with its qualifiers, refers to.

use std::collections::HashMap;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_runtime::encoding::Charset;

use super::{ConditionId, Data, FileId, ItemId, ProgramId, Section};
use crate::ast;

/// What one program declares.
#[derive(Debug, Default)]
pub(crate) struct Scope {
    /// The program that contains this one.
    pub parent: Option<ProgramId>,

    /// An error has been reported that may have cost it some declarations.
    pub(super) lacks_declarations: bool,
    pub(super) has_exec: bool,
    pub decimal_comma: bool,
    pub currency: Option<u8>,
    /// The code page of its text, unless that is UTF-8.
    pub charset: Option<Charset>,
    /// The items that have no parent, in order.
    pub records: Vec<ItemId>,
    pub files: Vec<FileId>,
    pub(super) names: HashMap<String, Vec<Symbol>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Item(ItemId),
    Condition(ConditionId),
    File(FileId),
}

impl Scope {
    pub(crate) fn inside(parent: Option<ProgramId>) -> Self {
        Self { parent, ..Self::default() }
    }

    /// Whether an error already given accounts for there being no such name.
    pub(crate) fn excuses(&self, name: &str) -> bool {
        let is_precompilers =
            ["EIB", "DFH", "DIB", "SQL"].iter().any(|start| name.starts_with(start));
        self.lacks_declarations || self.has_exec && is_precompilers
    }

    /// The name of a file or a program that a literal gives.
    pub(crate) fn letters_of(&self, literal: &[u8]) -> String {
        match self.charset {
            Some(charset) => charset.decode(literal),
            None => String::from_utf8_lossy(literal).into_owned(),
        }
    }

    pub(crate) fn define(&mut self, name: &str, symbol: Symbol) {
        self.names.entry(name.to_owned()).or_default().push(symbol);
    }
}

impl Data {
    /// The program that holds this one, or is it, and that no other holds.
    pub(crate) fn outermost(&self, program: ProgramId) -> ProgramId {
        self.nesting(program).last().unwrap_or(program)
    }

    /// `program`, then each program that contains it.
    pub(crate) fn nesting(&self, program: ProgramId) -> impl Iterator<Item = ProgramId> {
        std::iter::successors(Some(program), |&program| self[program].parent)
    }

    /// Everything in the nearest scope that `name OF qualifiers` could mean.
    pub(crate) fn candidates(
        &self,
        program: ProgramId,
        name: &str,
        qualifiers: &[ast::Name],
    ) -> Vec<Symbol> {
        let within = |scope: ProgramId| {
            let named = self[scope].names.get(name).into_iter().flatten().copied();
            let visible = named.filter(|&symbol| scope == program || self.is_global(symbol));
            visible.filter(|&symbol| self.is_qualified_by(symbol, qualifiers)).collect::<Vec<_>>()
        };
        self.nesting(program).map(within).find(|found| !found.is_empty()).unwrap_or_default()
    }

    pub(crate) fn resolve(
        &self,
        program: ProgramId,
        reference: &ast::Reference,
    ) -> Result<Symbol, Box<Diagnostic>> {
        let ast::Name { text: name, span } = &reference.name;
        let diagnostic = match self.candidates(program, name, &reference.qualifiers)[..] {
            [symbol] => return Ok(symbol),
            [first, second, ..] => {
                let ambiguous = Problem::Duplicate
                    .error(*span, format!("more than one thing is called `{name}`"))
                    .related(self.span_of(first), "one is declared here")
                    .related(self.span_of(second), "and another here")
                    .help("say which with OF and the name of its group");
                return Err(Box::new(ambiguous));
            }
            [] if self.candidates(program, name, &[]).is_empty() => {
                let known = self.nesting(program).flat_map(|scope| self[scope].names.keys());
                Problem::Undeclared
                    .error(*span, format!("`{name}` is not declared"))
                    .suggest(name, known.map(String::as_str))
            }
            [] => {
                let path: Vec<&str> =
                    reference.qualifiers.iter().map(|name| name.text.as_str()).collect();
                Problem::Undeclared.error(
                    reference.span,
                    format!("there is no `{name}` in `{}`", path.join(" OF ")),
                )
            }
        };
        Err(Box::new(diagnostic))
    }

    fn span_of(&self, symbol: Symbol) -> rekindle_base::source::Span {
        match symbol {
            Symbol::Item(item) => self[item].span,
            Symbol::Condition(condition) => self[condition].syntax.name.span,
            Symbol::File(file) => self[file].control.name.span,
        }
    }

    fn is_global(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Item(item) => self.ancestry(item).any(|item| self[item].is_global),
            Symbol::Condition(condition) => self.is_global(Symbol::Item(self[condition].item)),
            Symbol::File(file) => self[file].description.is_global,
        }
    }

    fn is_qualified_by(&self, symbol: Symbol, qualifiers: &[ast::Name]) -> bool {
        let (item, skipped) = match symbol {
            _ if qualifiers.is_empty() => return true,
            Symbol::Item(item) => (item, 1),
            Symbol::Condition(condition) => (self[condition].item, 0),
            Symbol::File(_) => return false,
        };
        // An index belongs to its table, though it is stored apart.
        let owns =
            |table: &super::Item| table.occurs.as_ref().is_some_and(|o| o.indexes.contains(&item));
        if self[item].kind == super::Kind::IndexName
            && let Some(table) = self.items[..item.0].iter().rposition(owns)
        {
            return self.has_ancestors(ItemId(table), 0, qualifiers);
        }
        self.has_ancestors(item, skipped, qualifiers)
    }

    fn has_ancestors(&self, item: ItemId, skipped: usize, qualifiers: &[ast::Name]) -> bool {
        let file = match self[item].section {
            Section::File(file) => Some(file),
            _ => self[self[item].program]
                .files
                .iter()
                .copied()
                .find(|&f| self[f].linage_counter == Some(item)),
        };
        let groups =
            self.ancestry(item).skip(skipped).filter_map(|group| self[group].name.as_deref());
        let mut names = groups.chain(file.map(|file| self[file].control.name.text.as_str()));
        qualifiers.iter().all(|qualifier| names.any(|name| name == qualifier.text))
    }
}
