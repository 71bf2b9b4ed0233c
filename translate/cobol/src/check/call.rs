//! CALL, CANCEL, user-defined functions, and the ways out of a program.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::operand::Operand;
use super::{Lowerer, routine};
use crate::ast::{self, Expr, Passing};
use crate::checked::{Access, CallSite, Constant, Num, Op, Term, Use};
use crate::data::{ItemId, Kind, Number, Representation, Symbol};
use crate::link::{self, Target};
use crate::text::Routine;

const WHERE_PROGRAMS_GO: &str =
    "put its source beside the main program, or name its folder with -I";

/// A parameter's item, and whether it is BY VALUE.
type Parameter = (ItemId, bool);

impl Lowerer<'_, '_> {
    fn item_named(&self, (program, _): Target, name: &ast::Name) -> Option<ItemId> {
        match self.data().candidates(program, &name.text, &[])[..] {
            [Symbol::Item(item), ..] => Some(item),
            _ => None,
        }
    }

    /// The items that an entry declares as its parameters.
    fn parameters_of(&self, callee: Target) -> Vec<Option<Parameter>> {
        let program = &self.linker.programs[callee.0.0];
        let entry =
            callee.1.checked_sub(1).and_then(|entry| link::entry_statements(program).nth(entry));
        let using = entry.map_or(&program.procedure.using[..], |(_, using)| using);
        using
            .iter()
            .map(|using| Some((self.item_named(callee, &using.name)?, using.by_value)))
            .collect()
    }

    /// A temporary item in the form of `model`.
    fn temporary_like(&mut self, model: ItemId, span: Span) -> Access {
        let model = self.data()[model].clone();
        let kind = if matches!(model.kind, Kind::Group | Kind::AnyLength) {
            Kind::TEXT
        } else {
            model.kind.clone()
        };
        self.temporary(&format!("PASSED-{}", model.title()), kind, model.size, span)
    }

    /// An argument, and its item if it goes by reference. A number that has no bytes of its own
    /// takes the form of the `parameter` that receives it, where that is known.
    pub(super) fn argument(
        &mut self,
        operand: Operand,
        span: Span,
        mut passing: Passing,
        parameter: Option<Parameter>,
    ) -> Option<(Term, Option<Access>)> {
        let is_pointer = self.is_pointer(&operand);
        if let Some((item, is_by_value)) = parameter {
            // As in C, an address by value and an item by reference are the same argument.
            match (self.data()[item].kind == Kind::Pointer, is_by_value, passing, &operand) {
                (false, false, Passing::Value, _) if is_pointer => {
                    return self.pointed_to(operand, span);
                }
                (true, true, Passing::Reference, Operand::Data(access))
                    if !is_pointer && self.has_bytes(access) =>
                {
                    let address = Term::Data(access.clone(), Use::Address);
                    return Some((Term::call("by_content", [address]), None));
                }
                (_, true, ..) => passing = Passing::Value,
                _ => {}
            }
        }
        let model = parameter
            .map(|(item, _)| item)
            .filter(|&item| matches!(self.data()[item].kind, Kind::Number(_)));
        let content = match (operand, passing) {
            (Operand::Data(access), Passing::Reference) if self.has_bytes(&access) => {
                let mut argument = Term::Data(access.clone(), Use::Argument);
                // The callee can reach all of a table that varies, but is told of what is in use.
                if self.data().variable_tail(access.item).is_some() && access.part.is_none() {
                    argument = argument.dot("with_length", [Term::Number(self.length(&access))]);
                }
                return Some((argument, Some(access)));
            }
            (Operand::Data(access), Passing::Content) if self.has_bytes(&access) => {
                self.bytes(access, Use::Source)
            }
            (Operand::Pointer(pointer), _) => pointer,
            (Operand::Data(access), _)
                if model.is_none()
                    && matches!(self.kind(&access), Kind::Number(n) if n.is_float()) =>
            {
                self.bytes(access, Use::Source)
            }
            (operand, _) if let Some(value) = self.numeric(&operand) => {
                let target = match model {
                    Some(model) => self.temporary_like(model, span),
                    None if passing == Passing::Value => {
                        return Some((Term::call("by_value", [Term::Number(value)]), None));
                    }
                    None => {
                        let word = Number {
                            digits: 9,
                            scale: 0,
                            is_signed: true,
                            representation: Representation::Binary,
                        };
                        self.temporary("PASSED", Kind::Number(word), 4, span)
                    }
                };
                self.out.push(Op::Set { target: target.clone(), value });
                Term::Data(target, Use::Source)
            }
            (Operand::Constant(constant @ (Constant::Figurative(_) | Constant::All(_))), _) => {
                Term::Constant(Constant::Text(constant.filling(1)))
            }
            (operand, _) => self.stored(operand, Use::Source, span)?,
        };
        Some((Term::call("by_content", [content]), None))
    }

    fn arguments<'e>(
        &mut self,
        callee: Option<Target>,
        values: impl Iterator<Item = (Option<&'e Expr>, Passing)>,
    ) -> Option<(Vec<Term>, CallSite)> {
        let parameters = callee.map(|callee| self.parameters_of(callee)).unwrap_or_default();
        let mut omits_argument = false;
        let arguments = self.each(values.enumerate(), |this, (at, (value, passing))| {
            omits_argument |= value.is_none();
            let parameter = parameters.get(at).copied().flatten();
            value.map_or(Some((Term::call("omitted", []), None)), |value| {
                let operand = this.operand(value)?;
                this.argument(operand, value.span(), passing, parameter)
            })
        })?;
        omits_argument |= arguments.len() < parameters.len();
        let (terms, references) = arguments.into_iter().unzip();
        Some((
            terms,
            CallSite {
                callee: callee.map(|(program, _)| program),
                references,
                omits_argument,
                is_routine: false,
            },
        ))
    }

    /// The program that a literal names, with a warning if there is none.
    fn named_callee(&mut self, program: &Expr, is_handled: bool) -> Option<Target> {
        let Expr::Text(name, span) = program else { return None };
        let name = self.data()[self.id].letters_of(name);
        let callee = self.linker.callee(self.scope, &name);
        if callee.is_none() && !is_handled {
            let message = format!(
                "no program `{name}` was found, so this CALL will fail unless Rust code supplies it"
            );
            let neighbours = self.linker.neighbours().keys().map(|key| key.name.as_str());
            let known = neighbours.chain(routine::names().map(|name| -> &str { name }));
            let missing = Diagnostic::warning(*span, message).code("missing-program");
            let missing = missing.help(WHERE_PROGRAMS_GO).suggest(&name, known);
            self.report::<()>("UL", missing);
        }
        callee
    }

    pub(super) fn call(&mut self, call: &ast::Call) -> Option<()> {
        let routine = routine::signature(&call.program);
        let callee =
            self.named_callee(&call.program, routine.is_some() || !call.exception.on.is_empty());
        let (arguments, site, mut success) = match routine.filter(|_| callee.is_none()) {
            Some(takes) => self.routine_arguments(call, takes)?,
            None => {
                let values = call
                    .arguments
                    .iter()
                    .map(|argument| (argument.value.as_ref(), argument.passing));
                let (arguments, site) = self.arguments(callee, values)?;
                (arguments, site, Vec::new())
            }
        };
        self.program.calls.push(site);
        let is_status = |target: &&Expr| matches!(target, Expr::Reference(item) if item.name.text == "RETURN-CODE");
        let returned = call.returning.as_ref().filter(|target| !is_status(target)).map_or(
            Some(()),
            |target| {
                // What the callee returns goes to the target, and RETURN-CODE stays as it is.
                let status = self.return_code()?;
                let value = self.hold("status", Num::Item(status.clone()));
                let (stores, stored) = self.capture(|this| this.take_result(callee, target));
                success.extend(stores.into_iter().chain([Op::Set { target: status, value }]));
                stored
            },
        );
        success.extend(self.block(&call.exception.not_on));
        let failure = self.block(&call.exception.on);
        let arguments = Term::Array(arguments);
        let made = match callee {
            Some((program, 0)) => Term::Program("call", program, vec![arguments]),
            Some((program, entry)) => {
                Term::Program("call_entry", program, vec![Term::Int(entry as u64), arguments])
            }
            None => {
                let name = self.program_name(&call.program)?;
                if !failure.is_empty() {
                    let is_made = Term::UNIT.dot("try_call", [name, arguments]).attempt();
                    return self.emit(Op::If(is_made, success, failure)).and(returned);
                }
                Term::UNIT.dot("call_named", [name, arguments])
            }
        };
        self.out.push(Op::Run(made.attempt()));
        // A linked program is always there, so of ON EXCEPTION only the comments are left.
        self.out
            .extend(failure.into_iter().filter(|op| matches!(op, Op::Comment(_))).chain(success));
        returned
    }

    /// Moves the callee's RETURNING item to `target`, or else its RETURN-CODE.
    fn take_result(&mut self, callee: Option<Target>, target: &Expr) -> Option<()> {
        let declared = callee.and_then(|callee| {
            self.item_named(callee, self.linker.programs[callee.0.0].procedure.returning.as_ref()?)
        });
        let result = match (declared, target) {
            (_, Expr::Null(_)) => return Some(()),
            (Some(model), _) => self.temporary_like(model, target.span()),
            (None, Expr::Reference(item)) => match self.access(item)? {
                item if callee.is_some() || self.kind(&item).is_numeric() => self.return_code()?,
                item => self.temporary_like(item.item, target.span()),
            },
            (None, _) => self.temporary("PASSED", Kind::Pointer, 8, target.span()),
        };
        if self.has_bytes(&result) {
            let bytes = Term::UNIT.dot("returned", []);
            self.out.push(Op::Run(Term::Data(result.clone(), Use::BytesMut).dot("set", [bytes])));
        }
        self.set_one(target, Operand::Data(result))
    }

    /// An argument that is whatever a pointer leads to.
    pub(super) fn pointed_to(
        &mut self,
        pointer: Operand,
        span: Span,
    ) -> Option<(Term, Option<Access>)> {
        let pointer = self.pointer_value(pointer, span)?;
        let room = Term::Unit(Some("memory")).dot("room", [pointer.clone()]);
        Some((Term::call("by_address", [pointer, room]), None))
    }

    fn program_name(&mut self, program: &Expr) -> Option<Term> {
        self.note_nested_callees(program);
        let operand = self.operand(program)?;
        if self.is_pointer(&operand) {
            let pointer = self.pointer_value(operand, program.span())?;
            return Some(Term::UNIT.dot("program_at", [pointer]));
        }
        self.source(operand, program.span())
    }

    /// A name that is looked up at run time may be that of a nested program which this one sees.
    fn note_nested_callees(&mut self, name: &Expr) {
        let is_wanted = match name {
            Expr::Text(..) => self.named_callee(name, true).is_some(),
            _ => true,
        };
        if is_wanted {
            self.program.nested_callees = self.linker.visible_nested(self.id);
        }
    }

    pub(super) fn program_pointer(&mut self, name: &Expr) -> Option<Term> {
        self.note_nested_callees(name);
        self.program.calls.push(CallSite::default());
        Some(Term::UNIT.dot("program_pointer", [self.source_of(name)?]))
    }

    pub(super) fn cancel(&mut self, program: &Expr) -> Option<()> {
        let cancel = match self.named_callee(program, true) {
            Some((program, _)) => Term::Program("cancel", program, Vec::new()),
            None => Term::UNIT.dot("cancel_named", [self.program_name(program)?]),
        };
        self.emit(Op::Run(cancel))
    }

    /// Links each neighbouring program that a literal names, if some CALL takes its name from data.
    pub(super) fn link_named_programs(&mut self) {
        if self.program.calls.iter().any(CallSite::is_by_name) {
            self.linker.calls_by_name = true;
            let names = self.linker.names_in_pieces(self.id);
            self.linker.texts.extend(names);
        }
        if self.linker.calls_by_name {
            for text in std::mem::take(&mut self.linker.texts) {
                self.linker.neighbour(&Routine::key(&text, false));
            }
        }
    }

    /// Calls a user-defined function now, and gives the item that holds its result.
    pub(super) fn user_function(
        &mut self,
        call: &ast::FunctionCall,
        name: &str,
    ) -> Option<Operand> {
        let callee = self.linker.function(self.scope, name);
        let result = callee.and_then(|callee| {
            self.item_named(callee, self.linker.programs[callee.0.0].procedure.returning.as_ref()?)
        });
        let (Some(callee), Some(result)) = (callee, result) else {
            let missing =
                Diagnostic::error(call.name.span, format!("no function `{name}` was found"));
            return self.report("UL", missing.help(WHERE_PROGRAMS_GO));
        };
        let count = self.parameters_of(callee).len();
        if call.arguments.len() != count {
            return self.error(
                "IT",
                call.span,
                format!("`{name}` takes {count} argument{}", if count == 1 { "" } else { "s" }),
            );
        }
        let mut result = self.temporary_like(result, call.span);
        let (mut arguments, mut site) = self.arguments(
            Some(callee),
            call.arguments.iter().map(|value| (Some(value), Passing::Reference)),
        )?;
        arguments.push(Term::Data(result.clone(), Use::Argument));
        site.references.push(Some(result.clone()));
        self.program.calls.push(site);
        self.out.push(Op::Run(
            Term::Program("call_function", callee.0, vec![Term::Array(arguments)]).attempt(),
        ));
        if let Some(refmod) = &call.refmod {
            result.part = Some(Box::new(self.part(refmod)?));
        }
        Some(Operand::Data(result))
    }

    /// GOBACK or STOP RUN, after setting what it returns.
    pub(super) fn leave(&mut self, status: Option<&Expr>, way_out: Op) -> Option<()> {
        match status {
            Some(status) => {
                let (value, target): (Num, _) = (self.number(status)?, self.return_code()?);
                self.out.push(Op::Set { target, value });
            }
            None if matches!(way_out, Op::ExitProgram) => self.give_result()?,
            None => {}
        }
        self.emit(way_out)
    }

    /// Hands a program's RETURNING item to its caller. A number is also its RETURN-CODE.
    fn give_result(&mut self) -> Option<()> {
        let Some(name) =
            self.syntax.procedure.returning.clone().filter(|_| !self.syntax.is_function)
        else {
            return Some(());
        };
        let result = self.access(&ast::Reference::from(&name))?;
        if self.kind(&result).is_numeric() {
            let target = self.return_code()?;
            self.out.push(Op::Set { target, value: Num::Item(result.clone()) });
        }
        self.emit(Op::Run(Term::UNIT.dot("give", [self.bytes(result, Use::Source)])))
    }

    /// Does so where control can fall off the end of the program.
    pub(super) fn give_result_at_end(&mut self) {
        let start = self.program.entries[0].paragraph;
        let (ops, _) = self.capture(Self::give_result);
        if let Some(end) = self.program.paragraphs[start..].iter_mut().find(|end| end.is_last) {
            end.body.extend(ops);
        }
    }

    /// EXIT PROGRAM, which does nothing in the main program.
    pub(super) fn exit_program(&mut self, status: Option<&Expr>) -> Option<()> {
        let division = &self.syntax.procedure;
        let main = self.linker.programs.iter().position(|program| !program.is_function);
        if main != Some(self.id.0) || !(division.using.is_empty() || division.is_chaining) {
            return self.leave(status, Op::ExitProgram);
        }
        let (leave, lowered) = self.capture(|this| this.leave(status, Op::ExitProgram));
        self.emit(Op::when(Term::UNIT.dot("is_called", []), leave)).and(lowered)
    }
}
