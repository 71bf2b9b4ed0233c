//! CALL, CANCEL, user-defined functions, and the ways out of a program.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;
use rekindle_middle::ir::Builtin;
use rekindle_middle::summary::{Callee, Parameter, RoutineId, RoutineName};
use rekindle_rust::stages::Target;

use super::operand::Operand;
use super::{Checker, routine};
use crate::ast::{self, Expr, Passing};
use crate::builtins::{run_unit, texts};
use crate::checked::{Access, CallSite, Constant, Num, Op, Term, Use};
use crate::data::{Kind, Number, ProgramId, Representation};
use crate::source::call_name;

const WHERE_PROGRAMS_GO: &str =
    "put its source beside the main program, or name its folder with -I";

impl Checker<'_> {
    /// What `name` means in a CALL. It may be a file's name, as well as a program's.
    fn callee(&mut self, name: &str) -> Option<Target> {
        let is_named = |id: &ProgramId| {
            call_name(&self.source.programs[id.0]).eq_ignore_ascii_case(name.trim())
        };
        let nested = self.source.visible_nested(self.scope).into_iter().find(is_named);
        // As in GnuCOBOL, a CALL reaches a function if no program has its name.
        nested
            .map(|nested| self.own_target(nested, 0))
            .or_else(|| self.outermost(name, false))
            .or_else(|| self.outermost(name, true))
    }

    pub(super) fn outermost(&mut self, name: &str, is_function: bool) -> Option<Target> {
        match self.source.by_name.get(&RoutineName::key(name, is_function)) {
            Some(&(id, entry)) => Some(self.own_target(id, entry)),
            None => self.around.find(name.trim(), is_function),
        }
    }

    fn own_target(&self, id: ProgramId, entry: usize) -> Target {
        let routine = RoutineId { source: self.around.source(), number: id.0 };
        Target { routine, entry, signature: self.source.signatures[id.0].clone() }
    }

    /// A temporary item in the form of `model`.
    fn temporary_like(&mut self, model: &Parameter, span: Span) -> Access {
        let is_text = matches!(model.kind, Kind::Group | Kind::AnyLength);
        let kind = if is_text { Kind::TEXT } else { model.kind.clone() };
        self.temporary(&format!("PASSED-{}", model.name), kind, model.size, span)
    }

    /// A builtin of the run unit that works on a program, which the module must then be able to name.
    fn on_program(&mut self, builtin: Builtin, callee: &Target, arguments: Vec<Term>) -> Term {
        if !self.source.callees.iter().any(|(known, _)| *known == callee.routine) {
            self.source.callees.push((callee.routine, callee.signature.clone()));
        }
        Term::Program(builtin, callee.routine, arguments)
    }

    /// An argument, and its item if it goes by reference. A number that has no bytes of its own
    /// takes the form of the `parameter` that receives it, where that is known.
    pub(super) fn argument(
        &mut self,
        operand: Operand,
        span: Span,
        mut passing: Passing,
        parameter: Option<&Parameter>,
    ) -> Option<(Term, Option<Access>)> {
        let is_pointer = self.is_pointer(&operand);
        if let Some(Parameter { kind, is_by_value, .. }) = parameter {
            // As in C, an address by value and an item by reference are the same argument.
            match (*kind == Kind::Pointer, is_by_value, passing, &operand) {
                (false, false, Passing::Value, _) if is_pointer => {
                    return self.pointed_to(operand, span);
                }
                (true, true, Passing::Reference, Operand::Data(access))
                    if !is_pointer && self.has_bytes(access) =>
                {
                    let address = Term::Data(access.clone(), Use::Address);
                    return Some((Term::call(run_unit::BY_CONTENT, [address]), None));
                }
                (_, true, ..) => passing = Passing::Value,
                _ => {}
            }
        }
        let model = parameter.filter(|parameter| matches!(parameter.kind, Kind::Number(_)));
        let content = match (operand, passing) {
            (Operand::Data(access), Passing::Reference) if self.has_bytes(&access) => {
                let mut argument = Term::Data(access.clone(), Use::Argument);
                // The callee can reach all of a table that varies, but is told of what is in use.
                if self.data().variable_tail(access.item).is_some() && access.part.is_none() {
                    argument =
                        argument.dot(run_unit::WITH_LENGTH, [Term::Number(self.length(&access))]);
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
                        return Some((Term::call(run_unit::BY_VALUE, [Term::Number(value)]), None));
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
        Some((Term::call(run_unit::BY_CONTENT, [content]), None))
    }

    fn arguments<'e>(
        &mut self,
        callee: Option<&Target>,
        otherwise: Callee,
        values: impl Iterator<Item = (Option<&'e Expr>, Passing)>,
    ) -> Option<(Vec<Term>, CallSite)> {
        let parameters = callee.map_or(&[][..], Target::parameters);
        let mut omits_argument = false;
        let arguments = self.each(values.enumerate(), |this, (at, (value, passing))| {
            omits_argument |= value.is_none();
            let parameter = parameters.get(at).and_then(Option::as_ref);
            value.map_or(Some((Term::call(run_unit::OMITTED, []), None)), |value| {
                let operand = this.operand(value)?;
                this.argument(operand, value.span(), passing, parameter)
            })
        })?;
        omits_argument |= arguments.len() < parameters.len();
        let (terms, references) = arguments.into_iter().unzip();
        let callee = Some(callee.map_or(otherwise, |callee| Callee::Known(callee.routine)));
        Some((terms, CallSite { callee, references, omits_argument }))
    }

    /// The program that a literal names, with a warning if there is none.
    fn named_callee(&mut self, program: &Expr, is_handled: bool) -> Option<Target> {
        let Expr::Text(name, span) = program else { return None };
        let name = self.data()[self.id].letters_of(name);
        let callee = self.callee(&name);
        if callee.is_none() && !is_handled {
            let message = format!(
                "no program `{name}` was found, so this CALL will fail unless Rust code supplies it"
            );
            let neighbours = self.around.known_names();
            let known = neighbours
                .iter()
                .map(String::as_str)
                .chain(routine::names().map(|name| -> &str { name }));
            let missing = Problem::MissingProgram.warning(*span, message).code("missing-program");
            self.job.report(missing.about(&name).help(WHERE_PROGRAMS_GO).suggest(&name, known));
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
                let unknown = if matches!(call.program, Expr::Text(..)) {
                    Callee::Missing
                } else {
                    Callee::ByName
                };
                let values = call
                    .arguments
                    .iter()
                    .map(|argument| (argument.value.as_ref(), argument.passing));
                let (arguments, site) = self.arguments(callee.as_ref(), unknown, values)?;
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
                let (stores, stored) =
                    self.capture(|this| this.take_result(callee.as_ref(), target));
                success.extend(stores.into_iter().chain([Op::Set { target: status, value }]));
                stored
            },
        );
        success.extend(self.block(&call.exception.not_on));
        let failure = self.block(&call.exception.on);
        let arguments = Term::Array(arguments);
        let made = match &callee {
            Some(callee) if callee.entry == 0 => {
                self.on_program(run_unit::CALL, callee, vec![arguments])
            }
            Some(callee) => self.on_program(
                run_unit::CALL_ENTRY,
                callee,
                vec![Term::Int(callee.entry as u64), arguments],
            ),
            None => {
                let name = self.program_name(&call.program)?;
                if !failure.is_empty() {
                    let is_made =
                        Term::RunUnit.dot(run_unit::TRY_CALL, [name, arguments]).attempt();
                    return self.emit(Op::If(is_made, success, failure)).and(returned);
                }
                Term::RunUnit.dot(run_unit::CALL_NAMED, [name, arguments])
            }
        };
        self.out.push(Op::Run(made.attempt()));
        // A linked program is always there, so of ON EXCEPTION only the comments are left.
        self.out
            .extend(failure.into_iter().filter(|op| matches!(op, Op::Comment(_))).chain(success));
        returned
    }

    /// Moves the callee's RETURNING item to `target`, or else its RETURN-CODE.
    fn take_result(&mut self, callee: Option<&Target>, target: &Expr) -> Option<()> {
        let declared = callee.and_then(|callee| callee.signature.result.as_ref());
        let result = match (declared, target) {
            (_, Expr::Null(_)) => return Some(()),
            (Some(model), _) => self.temporary_like(model, target.span()),
            (None, Expr::Reference(item)) => match self.access(item)? {
                item if callee.is_some() || self.kind(&item).is_numeric() => self.return_code()?,
                item => {
                    self.temporary_like(&self.data().as_parameter(item.item, false), target.span())
                }
            },
            (None, _) => self.temporary("PASSED", Kind::Pointer, 8, target.span()),
        };
        if self.has_bytes(&result) {
            let bytes = Term::RunUnit.dot(run_unit::RETURNED, []);
            self.out
                .push(Op::Run(Term::Data(result.clone(), Use::BytesMut).dot(texts::SET, [bytes])));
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
        let room = Term::Memory.dot(run_unit::ROOM, [pointer.clone()]);
        Some((Term::call(run_unit::BY_ADDRESS, [pointer, room]), None))
    }

    fn program_name(&mut self, program: &Expr) -> Option<Term> {
        self.note_nested_callees(program);
        let operand = self.operand(program)?;
        if self.is_pointer(&operand) {
            let pointer = self.pointer_value(operand, program.span())?;
            return Some(Term::RunUnit.dot(run_unit::PROGRAM_AT, [pointer]));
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
            self.program.nested_callees = self.source.visible_nested(self.id);
        }
    }

    pub(super) fn program_pointer(&mut self, name: &Expr) -> Option<Term> {
        self.note_nested_callees(name);
        let callee = Some(Callee::ByName);
        self.program.calls.push(CallSite { callee, references: Vec::new(), omits_argument: false });
        Some(Term::RunUnit.dot(run_unit::PROGRAM_POINTER, [self.source_of(name)?]))
    }

    pub(super) fn cancel(&mut self, program: &Expr) -> Option<()> {
        let cancel = match self.named_callee(program, true) {
            Some(callee) => self.on_program(run_unit::CANCEL, &callee, Vec::new()),
            None => Term::RunUnit.dot(run_unit::CANCEL_NAMED, [self.program_name(program)?]),
        };
        self.emit(Op::Run(cancel))
    }

    /// Calls a user-defined function now, and gives the item that holds its result.
    pub(super) fn user_function(
        &mut self,
        call: &ast::FunctionCall,
        name: &str,
    ) -> Option<Operand> {
        let callee = self.outermost(name, true);
        let Some((callee, result)) =
            callee.as_ref().and_then(|callee| Some((callee, callee.signature.result.as_ref()?)))
        else {
            let missing = Problem::MissingProgram
                .error(call.name.span, format!("no function `{name}` was found"));
            return self.refuse(missing.about(name).help(WHERE_PROGRAMS_GO));
        };
        let count = callee.parameters().len();
        if call.arguments.len() != count {
            return self.error(
                Problem::Arguments,
                call.span,
                format!("`{name}` takes {count} argument{}", if count == 1 { "" } else { "s" }),
            );
        }
        let mut result = self.temporary_like(result, call.span);
        let (mut arguments, mut site) = self.arguments(
            Some(callee),
            Callee::Missing,
            call.arguments.iter().map(|value| (Some(value), Passing::Reference)),
        )?;
        arguments.push(Term::Data(result.clone(), Use::Argument));
        site.references.push(Some(result.clone()));
        self.program.calls.push(site);
        let made = self.on_program(run_unit::CALL_FUNCTION, callee, vec![Term::Array(arguments)]);
        self.out.push(Op::Run(made.attempt()));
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
        self.emit(Op::Run(Term::RunUnit.dot(run_unit::GIVE, [self.bytes(result, Use::Source)])))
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
        let main = self.source.programs.iter().position(|program| !program.is_function);
        if main != Some(self.id.0)
            || !self.around.may_be_main()
            || !(division.using.is_empty() || division.is_chaining)
        {
            return self.leave(status, Op::ExitProgram);
        }
        let (leave, lowered) = self.capture(|this| this.leave(status, Op::ExitProgram));
        self.emit(Op::when(Term::RunUnit.dot(run_unit::IS_CALLED, []), leave)).and(lowered)
    }
}
