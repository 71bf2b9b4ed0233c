//! A copybook, taken as the LINKAGE SECTION of a program with no statements.

use super::Lowerer;
use crate::checked::{Op, Program, Term};
use crate::data::{ConditionId, ItemId, Kind, ProgramId};
use crate::layout;
use crate::link::Linker;

pub(crate) struct Copybook {
    pub program: Program,
    /// Each record, with the bytes of it that are not text.
    pub layouts: Vec<(ItemId, Vec<Term>)>,
    /// What makes each condition-name true.
    pub setters: Vec<(ConditionId, Vec<Op>)>,
}

pub(crate) fn copybook(linker: &mut Linker<'_>) -> Copybook {
    let mut lowerer = Lowerer::new(linker, ProgramId(0));
    lowerer.declarations();
    lowerer.procedure_division();
    let data = lowerer.data();
    let records = data[lowerer.id].records.iter().filter(|&&id| data[id].kind != Kind::IndexName);
    let layouts = records.map(|&record| (record, layout::of_record(data, record))).collect();
    let conditions: Vec<_> = lowerer.program.conditions.iter().map(|(name, _)| *name).collect();
    let setters = conditions.into_iter().filter_map(|name| Some((name, lowerer.setter(name)?)));
    Copybook { layouts, setters: setters.collect(), program: lowerer.program }
}

impl Lowerer<'_, '_> {
    fn setter(&mut self, condition: ConditionId) -> Option<Vec<Op>> {
        let value = self.data()[condition].syntax.values.first()?.first.clone();
        let (operand, subject) = (self.operand(&value)?, self.method_subject(condition)?);
        Some(self.capture(|this| this.store(operand, subject, value.span())).0)
    }
}
