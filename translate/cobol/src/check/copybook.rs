//! A copybook, taken as the LINKAGE SECTION of a program with no statements.

use rekindle_base::job::Job;
use rekindle_rust::stages::Alone;

use super::Checker;
use crate::checked::{Op, Program, Term};
use crate::data::{ConditionId, Kind, ProgramId};
use crate::layout;
use crate::source::Source;

pub(crate) fn copybook(source: &mut Source, job: &mut Job) -> Program {
    let mut around = Alone;
    let mut checker = Checker::new(source, ProgramId(0), job, &mut around);
    checker.declarations();
    checker.procedure_division();
    let data = checker.data();
    let records = data[checker.id].records.iter().filter(|&&id| data[id].kind != Kind::IndexName);
    let layouts =
        records.map(|&record| (record, Term::Array(layout::of_record(data, record)))).collect();
    let conditions: Vec<_> = checker.program.conditions.iter().map(|(name, _)| *name).collect();
    let setters =
        conditions.into_iter().filter_map(|name| Some((name, checker.setter(name)?))).collect();
    Program { layouts, setters, ..checker.program }
}

impl Checker<'_> {
    fn setter(&mut self, condition: ConditionId) -> Option<Vec<Op>> {
        let value = self.data()[condition].syntax.values.first()?.first.clone();
        let (operand, subject) = (self.operand(&value)?, self.method_subject(condition)?);
        Some(self.capture(|this| this.store(operand, subject, value.span())).0)
    }
}
