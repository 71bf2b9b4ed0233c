//! One program's flow: where each statement can lead, and what is known there.

use std::collections::{BTreeSet, HashMap, HashSet};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::FileId;

use super::Known;
use crate::wpl::syntax::template::{could_be, is_literal};
use crate::wpl::syntax::{self, Command, Statement};

/// The most `match` arms that a program's computed jumps may need.
pub(super) const MOST_ARMS: usize = 50_000;

/// Statements are known by their index. The index past the last is the program's end.
#[derive(Debug)]
pub(in crate::wpl) struct Program {
    pub file: FileId,
    pub statements: Vec<Statement>,
    /// What is known before each statement.
    pub known: Vec<Known>,
    labels: HashMap<String, usize>,
}

impl Program {
    pub(super) fn new(file: FileId, statements: Vec<Statement>) -> Result<Self, Box<Diagnostic>> {
        let mut labels = HashMap::new();
        for (index, statement) in statements.iter().enumerate() {
            if let Some(label) = &statement.label {
                labels.entry(label.clone()).or_insert(index);
            }
        }
        let mut computed = statements.iter().filter(|s| jump(s).is_some_and(|to| !is_literal(to)));
        if let Some(statement) = computed.nth(MOST_ARMS / labels.len().max(1)) {
            let message = format!("jumps to a variable, times labels, may not pass {MOST_ARMS}");
            return Err(Diagnostic::error(statement.span, message).into());
        }
        let mut program = Self { file, statements, known: Vec::new(), labels };
        program.known = program.propagate();
        Ok(program)
    }

    pub(in crate::wpl) fn end(&self) -> usize {
        self.statements.len()
    }

    /// The statements that the `GO` or `SR` at `index` can name.
    pub(in crate::wpl) fn targets(&self, index: usize) -> BTreeSet<usize> {
        self.targets_given(index, &self.known[index])
    }

    fn targets_given(&self, index: usize, known: &Known) -> BTreeSet<usize> {
        let Some(template) = jump(&self.statements[index]) else { return BTreeSet::new() };
        let mut targets = BTreeSet::new();
        for name in known.expansions(template).unwrap_or_else(|| [template.to_owned()].into()) {
            if is_literal(&name) {
                targets.extend(self.labels.get(name.trim()));
            } else {
                let fitting = self.labels.iter().filter(|(label, _)| could_be(name.trim(), label));
                targets.extend(fitting.map(|(_, target)| target));
            }
        }
        targets
    }

    /// Where control goes from `index` within one routine: a call counts as coming back.
    pub(super) fn successors(&self, index: usize) -> Vec<usize> {
        self.successors_given(index, &self.known[index])
    }

    fn successors_given(&self, index: usize, known: &Known) -> Vec<usize> {
        match &self.statements[index].command {
            Command::Go(_) => self.targets_given(index, known).into_iter().collect(),
            Command::Call(_) if self.targets_given(index, known).is_empty() => Vec::new(),
            Command::Return | Command::Quit | Command::Do(_) => Vec::new(),
            command if known.may_skip(command) => vec![index + 1, self.end().min(index + 2)],
            _ => vec![index + 1],
        }
    }

    /// A forward data flow. Every `RT` leads to one node, and that to the statement after each call.
    fn propagate(&self) -> Vec<Known> {
        let returning = self.end() + 1;
        let mut states: Vec<Option<Known>> = vec![None; returning + 1];
        states[0] = Some(Known::default());
        let is_call = |index: &usize| matches!(self.statements[*index].command, Command::Call(_));
        let after_calls: Vec<usize> =
            (0..self.end()).filter(is_call).map(|call| call + 1).collect();
        let mut pending = BTreeSet::from([0]);
        while let Some(index) = pending.pop_first() {
            let mut known = states[index].clone().unwrap_or_default();
            let command = self.statements.get(index).map(|statement| &statement.command);
            let next = match command {
                Some(Command::Call(_)) => self.targets_given(index, &known).into_iter().collect(),
                Some(Command::Return) => vec![returning],
                Some(_) => self.successors_given(index, &known),
                None if index == returning => after_calls.clone(),
                None => Vec::new(),
            };
            known = command.into_iter().fold(known, Known::after);
            for next in next {
                if states[next].as_mut().is_none_or(|state| state.merge(&known)) {
                    states[next].get_or_insert_with(|| known.clone());
                    pending.insert(next);
                }
            }
        }
        states.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// What translates, but probably not as its author meant.
    pub(super) fn warnings(&self) -> Vec<Diagnostic> {
        let named: HashSet<usize> = (0..self.end()).flat_map(|index| self.targets(index)).collect();
        let mut warnings = Vec::new();
        for (index, statement) in self.statements.iter().enumerate() {
            let warning = |message: String| Diagnostic::warning(statement.span, message);
            if let Some(label) = jump(statement).filter(|label| is_literal(label))
                && !self.labels.contains_key(label)
            {
                let warning =
                    warning(format!("there is no label `{label}`, so this stops the program"));
                let labels = self.labels.keys().map(String::as_str);
                // Each suggestion costs a pass over the labels.
                warnings.push(if warnings.len() < 100 {
                    warning.suggest(label, labels)
                } else {
                    warning
                });
            }
            if let Some(label) = &statement.label {
                let first = self.labels[label];
                if first != index && named.contains(&first) {
                    let warning =
                        warning(format!("jumps to `{label}` go to an earlier label of that name"));
                    warnings.push(warning.related(self.statements[first].span, "this one"));
                } else if !named.contains(&index) && is_misplaced_command(label, statement) {
                    let warning =
                        warning(format!("`{label}` is in the first column, so it is a label"));
                    warnings.push(warning.help("put a space before a command"));
                }
            }
            let is_tested =
                index > 0 && self.known[index - 1].may_skip(&self.statements[index - 1].command);
            if is_tested && statement.is_blank {
                warnings.push(warning(
                    "this line of blanks is the statement that a failed test skips".into(),
                ));
            }
        }
        warnings
    }
}

/// Labels such as `PASS` and `PINK` start as commands do, but have a command after them.
fn is_misplaced_command(label: &str, statement: &Statement) -> bool {
    let is_short =
        label.len() <= 3 && (syntax::is_command_name(label) || ["L", "S"].contains(&label));
    let is_long = syntax::is_command_name(label) || label.starts_with("F/");
    is_short || (is_long && statement.command.is_idle())
}

fn jump(statement: &Statement) -> Option<&str> {
    match &statement.command {
        Command::Go(label) | Command::Call(label) => Some(&label.0),
        _ => None,
    }
}
