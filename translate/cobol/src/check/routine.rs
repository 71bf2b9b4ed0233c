//! CALL of a routine that the runtime supplies.

use rekindle_base::diagnostic::Problem;
use rekindle_runtime::SYSTEM_ROUTINES;

use super::Checker;
use super::operand::Operand;
use crate::ast::{self, Expr};
use crate::builtins::run_unit;
use crate::checked::{Access, CallSite, Op, Term, Use};
use crate::data::{Kind, Number, Representation};

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    SYSTEM_ROUTINES.iter().flat_map(|(names, _)| names.split(' '))
}

/// What the routine that `program` names takes, as `SYSTEM_ROUTINES` spells it.
pub(super) fn signature(program: &Expr) -> Option<&'static str> {
    let Expr::Text(name, _) = program else { return None };
    let is_named = |known: &str| known.as_bytes() == name.trim_ascii();
    SYSTEM_ROUTINES
        .iter()
        .find(|(names, _)| names.split(' ').any(is_named))
        .map(|(_, takes)| *takes)
}

impl Checker<'_> {
    /// The arguments of a routine, and what stores the numbers that it sets.
    pub(super) fn routine_arguments(
        &mut self,
        call: &ast::Call,
        takes: &str,
    ) -> Option<(Vec<Term>, CallSite, Vec<Op>)> {
        if takes.starts_with('!') {
            self.needs_screen();
        }
        let takes = takes.trim_start_matches('!');
        let (least, kinds) = (takes.find('?').unwrap_or(takes.len()), takes.replace('?', ""));
        if !(least..=kinds.len()).contains(&call.arguments.len()) {
            let count = match kinds.len() {
                most if most > least => format!("{least} to {most} arguments"),
                1 => "one argument".to_owned(),
                most => format!("{most} arguments"),
            };
            return self.error(
                Problem::Arguments,
                call.program.span(),
                format!("this routine takes {count}"),
            );
        }
        let mut stores = Vec::new();
        let arguments =
            self.each(call.arguments.iter().zip(kinds.chars()), |this, (argument, kind)| {
                let Some(value) = &argument.value else {
                    return Some((Term::call(run_unit::OMITTED, []), None));
                };
                let (operand, span) = (this.operand(value)?, value.span());
                match (kind, this.numeric(&operand), operand) {
                    ('n', Some(number), _) => {
                        Some((Term::call(run_unit::BY_VALUE, [Term::Number(number)]), None))
                    }
                    ('s', Some(_), Operand::Data(target)) => {
                        let result = this.routine_result(span);
                        let value = Operand::Data(result.clone());
                        stores.extend(this.capture(|this| this.store(value, target, span)).0);
                        Some((Term::Data(result.clone(), Use::Argument), Some(result)))
                    }
                    (_, _, operand)
                        if argument.passing == ast::Passing::Value && this.is_pointer(&operand) =>
                    {
                        this.pointed_to(operand, span)
                    }
                    (_, _, operand) => this.argument(operand, span, argument.passing, None),
                }
            })?;
        let (terms, references) = arguments.into_iter().unzip();
        Some((terms, CallSite { callee: None, references, omits_argument: false }, stores))
    }

    fn routine_result(&mut self, span: rekindle_base::source::Span) -> Access {
        let representation = Representation::Binary;
        let word = Number { digits: 9, scale: 0, is_signed: true, representation };
        self.temporary("RESULT", Kind::Number(word), 4, span)
    }
}
