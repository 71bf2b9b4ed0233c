//! The checks that the interpreter made before a run, and the size of each variable.

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::diagnostic::{Diagnostic, Diagnostics};
use rekindle_base::source::FileId;

use super::{Scalars, warnings};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{
    Declaration, Expr, For, Line, Name, Print, Program, Statement, Target, Using, Variable,
};

const MOST_FILES: usize = 16;
const DEEPEST_LOOP: usize = 50;
/// Each bound of an array that no `DIM` names.
const USUAL_BOUND: u16 = 10;

pub(crate) struct Checked {
    pub file: FileId,
    pub header: Vec<String>,
    pub lines: Vec<Line>,
    /// For a `FOR`, its `NEXT`, and the other way round.
    pub partners: BTreeMap<usize, usize>,
    /// Every variable, with an array's bounds or a string's length.
    pub variables: BTreeMap<Variable, Vec<u16>>,
    pub common: Vec<Variable>,
    pub files: Vec<String>,
    /// The numeric variables that each function reads, itself or through others.
    functions: BTreeMap<Name, Scalars>,
}

impl Checked {
    pub(crate) fn find(&self, number: u16) -> Option<usize> {
        self.lines.binary_search_by_key(&number, |line| line.number).ok()
    }

    /// The position of a line that is known to exist.
    pub(crate) fn position(&self, number: u16) -> usize {
        self.lines.partition_point(|line| line.number < number)
    }

    pub(crate) fn statements(&self) -> impl Iterator<Item = (usize, &Statement)> {
        self.lines.iter().map(|line| &line.statement).enumerate()
    }

    /// The `FOR` at this position, or that of the `NEXT` there, with its position.
    pub(crate) fn loop_head(&self, at: usize) -> Option<(usize, &For)> {
        let head = at.min(*self.partners.get(&at)?);
        let Statement::For(found) = &self.lines[head].statement else { return None };
        Some((head, found))
    }

    /// The numeric variables that `part` reads by calling a function.
    pub(crate) fn read_by_function(&self, part: Part) -> Scalars {
        let Part::Number(Expr::Defined(name, _)) = part else { return Scalars::default() };
        self.functions.get(name).copied().unwrap_or_default()
    }

    /// The numeric variables that a line reads: directly, and by calling functions.
    pub(crate) fn reads(&self, at: usize) -> (Scalars, Scalars) {
        let (mut direct, mut indirect) = (Scalars::default(), Scalars::default());
        if self.lines[at].statement.acts() {
            self.lines[at].statement.walk(&mut |part| match part.variable() {
                Some(Variable::Number(name)) => direct.insert(name),
                _ => indirect |= self.read_by_function(part),
            });
        }
        (direct, indirect)
    }

    /// The numeric variables that a line may change.
    pub(crate) fn writes(&self, at: usize) -> Scalars {
        let targets = self.lines[at].statement.targets();
        let stored = targets.into_iter().filter_map(|target| match target {
            Target::Number(name) => Some(*name),
            _ => None,
        });
        stored.chain(self.loop_head(at).map(|(_, head)| head.variable)).collect()
    }

    pub(crate) fn common_scalars(&self) -> Scalars {
        Name::all().filter(|&name| self.common.contains(&Variable::Number(name))).collect()
    }
}

/// Gives `None` after reporting an error.
pub(crate) fn check(program: Program, diagnostics: &mut Diagnostics) -> Option<Checked> {
    let Program { file, header, lines } = program;
    let (partners, variables, functions) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
    let (common, files) = (Vec::new(), Vec::new());
    let mut checked =
        Checked { file, header, lines, partners, variables, common, files, functions };
    let mut errors = Errors::new();
    checked.check_references(&mut errors);
    checked.match_loops(&mut errors);
    checked.declare_variables(&mut errors);
    checked.size_undeclared(&mut errors);
    checked.check_functions(&mut errors);
    let is_sound = errors.is_empty();
    for (at, mut error) in errors {
        error.message = format!("line {}: {}", checked.lines[at].number, error.message);
        diagnostics.push(error);
    }
    for warning in warnings::find(&checked) {
        diagnostics.push(warning);
    }
    is_sound.then_some(checked)
}

type Errors = Vec<(usize, Diagnostic)>;

fn error(lines: &[Line], at: usize, message: String) -> (usize, Diagnostic) {
    (at, Diagnostic::error(lines[at].span, message))
}

impl Checked {
    fn check_references(&self, errors: &mut Errors) {
        for (at, line) in self.lines.iter().enumerate() {
            for reference in &line.references {
                let (number, found) = (reference.number, self.find(reference.number));
                let message = match (&line.statement, found.map(|at| &self.lines[at].statement)) {
                    (Statement::Restore(_), _) => continue,
                    (_, None) => format!("there is no line {number}"),
                    (_, Some(Statement::Declaration(Declaration::Image(_)))) => continue,
                    (Statement::Print(Print { using: Some(Using::Image(_)), .. }), _) => {
                        format!("line {number} is not an IMAGE")
                    }
                    _ => continue,
                };
                errors.push((at, Diagnostic::error(reference.span, message)));
            }
        }
    }

    fn match_loops(&mut self, errors: &mut Errors) {
        let mut open: Vec<(usize, Name)> = Vec::new();
        let mut report = |at, message| errors.push(error(&self.lines, at, message));
        for (at, line) in self.lines.iter().enumerate() {
            match line.statement {
                Statement::For(For { variable, .. }) => {
                    if let Some(same) = open.iter().position(|&(_, outer)| outer == variable) {
                        let outer = self.lines[open.remove(same).0].number;
                        report(
                            at,
                            format!("the loop on {variable} from line {outer} has had no NEXT"),
                        );
                    } else if open.len() == DEEPEST_LOOP {
                        report(at, format!("loops nest at most {DEEPEST_LOOP} deep"));
                    }
                    open.push((at, variable));
                }
                Statement::Next(name) => match open.iter().rposition(|&(_, open)| open == name) {
                    Some(depth) => {
                        let (head, _) = open.remove(depth);
                        if let Some((_, inner)) = open.get(depth) {
                            report(
                                at,
                                format!("NEXT {name} comes before NEXT {inner}, so they overlap"),
                            );
                        }
                        self.partners.extend([(head, at), (at, head)]);
                    }
                    None => report(
                        at,
                        format!("NEXT {name} has no matching FOR; each FOR has one NEXT"),
                    ),
                },
                _ => {}
            }
        }
        open.into_iter().for_each(|(at, name)| report(at, format!("FOR {name} has no NEXT")));
    }

    fn declare_variables(&mut self, errors: &mut Errors) {
        for (at, line) in self.lines.iter().enumerate() {
            let Statement::Declaration(declaration) = &line.statement else { continue };
            let declared = match declaration {
                Declaration::Dim(declared) => declared,
                Declaration::Com(declared) => {
                    self.common.extend(declared.iter().map(|&(variable, _)| variable));
                    declared
                }
                Declaration::Files(names) => {
                    self.files.extend_from_slice(names);
                    if self.files.len() > MOST_FILES {
                        errors.push(error(
                            &self.lines,
                            at,
                            format!("there are at most {MOST_FILES} files"),
                        ));
                    }
                    continue;
                }
                _ => continue,
            };
            for (variable, bounds) in declared {
                if self.variables.insert(*variable, bounds.clone()).is_some() {
                    let name = match variable {
                        Variable::Number(name) | Variable::Array(name) => name.to_string(),
                        Variable::Text(name) => format!("{name}$"),
                    };
                    errors.push(error(&self.lines, at, format!("{name} is declared twice")));
                }
            }
        }
    }

    fn size_undeclared(&mut self, errors: &mut Errors) {
        let mut whole_arrays = BTreeSet::new();
        for (at, line) in self.lines.iter().enumerate() {
            let targets = line.statement.targets().into_iter();
            let mut uses: Vec<_> = targets.map(|t| (t.variable(), t.subscripts().len())).collect();
            line.statement.walk(&mut |part| {
                let count =
                    if let Part::Number(Expr::Element(_, all)) = part { all.len() } else { 0 };
                uses.extend(part.variable().map(|variable| (variable, count)));
            });
            uses.extend(self.loop_head(at).map(|(_, head)| (Variable::Number(head.variable), 0)));
            for (variable, count) in uses {
                let Variable::Array(name) = variable else {
                    self.variables.entry(variable).or_insert_with(|| vec![1]);
                    continue;
                };
                if count == 0 {
                    whole_arrays.insert(variable);
                    continue;
                }
                let rank = self.variables.entry(variable).or_insert(vec![USUAL_BOUND; count]).len();
                if rank != count {
                    let has = if rank == 1 { "one subscript" } else { "two subscripts" };
                    errors.push(error(&self.lines, at, format!("the array {name} has {has}")));
                }
            }
        }
        for variable in whole_arrays {
            self.variables.entry(variable).or_insert_with(|| vec![USUAL_BOUND; 2]);
        }
    }

    fn check_functions(&mut self, errors: &mut Errors) {
        let mut bodies: BTreeMap<Name, (usize, &Expr)> = BTreeMap::new();
        for (at, line) in self.lines.iter().enumerate() {
            if let Statement::Declaration(Declaration::Def { name, body, .. }) = &line.statement
                && bodies.insert(*name, (at, body)).is_some()
            {
                errors.push(error(&self.lines, at, format!("FN{name} is defined twice")));
            }
        }
        for (at, line) in self.lines.iter().enumerate() {
            line.statement.walk(&mut |part| match part {
                Part::Number(Expr::Defined(name, _)) if !bodies.contains_key(name) => {
                    errors.push(error(&self.lines, at, format!("FN{name} is not defined")));
                }
                _ => {}
            });
        }
        for (&name, &(at, body)) in &bodies {
            let (mut reads, mut called, mut pending) =
                (Scalars::default(), BTreeSet::new(), vec![body]);
            while let Some(body) = pending.pop() {
                Part::Number(body).walk(&mut |part| match part {
                    Part::Number(Expr::Variable(name)) => reads.insert(*name),
                    Part::Number(Expr::Defined(name, _)) if called.insert(*name) => {
                        pending.extend(bodies.get(name).map(|&(_, body)| body));
                    }
                    _ => {}
                });
            }
            if called.contains(&name) {
                errors.push(error(
                    &self.lines,
                    at,
                    format!("FN{name} calls itself, so it never ends"),
                ));
            }
            self.functions.insert(name, reads);
        }
    }
}
