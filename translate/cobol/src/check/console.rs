//! DISPLAY, ACCEPT and the other statements that meet the operator or the environment.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::Lowerer;
use super::operand::Operand;
use crate::ast::{self, AcceptSource, DisplayDevice, Expr};
use crate::checked::{Constant, Num, Op, Term};

/// The longest tuple that the runtime can show.
pub(super) const LONGEST_TUPLE: usize = 12;

pub(super) fn together(mut terms: Vec<Term>) -> Term {
    while terms.len() > LONGEST_TUPLE {
        terms = terms.chunks(LONGEST_TUPLE).map(|chunk| together(chunk.to_vec())).collect();
    }
    if terms.len() == 1 { terms.remove(0) } else { Term::Tuple(terms) }
}

impl Lowerer<'_, '_> {
    pub(super) fn all_shown(&mut self, items: &[Expr]) -> Option<Term> {
        let items = together(self.each(items, Self::shown)?);
        let has_comma = self.data()[self.scope].decimal_comma;
        Some(if has_comma { Term::call("DecimalComma", [items]) } else { items })
    }

    pub(super) fn display(&mut self, statement: &ast::Display) -> Option<()> {
        let lowered = match &statement.screen {
            Some(attributes) => self.display_at(statement, attributes),
            // The screens that it named have statements of their own.
            None if statement.items.is_empty() => Some(()),
            None => self.display_upon(statement),
        };
        self.cannot_fail(&statement.exception);
        lowered
    }

    /// The phrases of a statement that never has an exception. Of ON EXCEPTION, which is only
    /// checked, the comments are left.
    fn cannot_fail(&mut self, handlers: &ast::Handlers) {
        let (on, not_on) = (self.block(&handlers.on), self.block(&handlers.not_on));
        self.out.extend(on.into_iter().filter(|op| matches!(op, Op::Comment(_))).chain(not_on));
    }

    fn display_upon(&mut self, statement: &ast::Display) -> Option<()> {
        let items = self.all_shown(&statement.items)?;
        let call = |method| Term::UNIT.dot(method, [items]);
        self.out.push(Op::Run(match (statement.upon, statement.no_advancing) {
            (DisplayDevice::Output, false) => call("display").attempt(),
            (DisplayDevice::Output, true) | (DisplayDevice::UnfinishedScreen, _) => {
                call("display_inline").attempt()
            }
            (DisplayDevice::Error, false) => call("display_error"),
            (DisplayDevice::Error, true) => call("display_error_inline"),
            (DisplayDevice::EnvironmentName, _) => call("choose_variable"),
            (DisplayDevice::EnvironmentValue, _) => call("set_chosen_variable"),
            (DisplayDevice::ArgumentNumber, _) => call("choose_argument"),
            (DisplayDevice::CommandLine, _) => call("set_command_line"),
        }));
        Some(())
    }

    pub(super) fn accept(&mut self, statement: &ast::Accept, span: Span) -> Option<()> {
        if let (Some(attributes), AcceptSource::Console) = (&statement.screen, &statement.source) {
            let accepted = self.accept_at(statement.target.as_ref(), attributes);
            return self.key_handlers(&statement.exception).and(accepted);
        }
        let ask = |method| Term::UNIT.dot(method, []);
        let number = |method| Num::Exact(Box::new(ask(method)), 9, 0);
        let handlers = &statement.exception;
        // Whether the value may be missing, and how to get it.
        let (is_optional, value) = match &statement.source {
            AcceptSource::Console if handlers.on.is_empty() => (false, ask("accept").attempt()),
            AcceptSource::Console => (true, ask("accept_if_any").attempt()),
            AcceptSource::Date => (false, ask("date")),
            AcceptSource::DateYyyymmdd => (false, ask("date_with_century")),
            AcceptSource::Day => (false, ask("day")),
            AcceptSource::DayYyyyddd => (false, ask("day_with_century")),
            AcceptSource::DayOfWeek => (false, ask("day_of_week")),
            AcceptSource::Time => (false, ask("time")),
            AcceptSource::CommandLine => (false, ask("command_line")),
            AcceptSource::UserName => (false, ask("user_name")),
            AcceptSource::ArgumentValue => (true, ask("next_argument")),
            AcceptSource::EnvironmentValue => (true, ask("chosen_variable")),
            AcceptSource::Environment(name) => {
                (true, Term::UNIT.dot("variable", [self.source_of(name)?]))
            }
            AcceptSource::ArgumentNumber => {
                return self.accept_number(statement, ask("argument_count").counted());
            }
            AcceptSource::Lines | AcceptSource::Columns => {
                self.needs_screen();
                let is_lines = matches!(statement.source, AcceptSource::Lines);
                return self.accept_number(
                    statement,
                    number(if is_lines { "screen_lines" } else { "screen_columns" }),
                );
            }
            AcceptSource::EscapeKey => return self.accept_number(statement, number("crt_status")),
            AcceptSource::ExceptionStatus => {
                self.warn_of_exceptions(span);
                return self.accept_number(statement, number("exception_number"));
            }
            AcceptSource::ScreenOutcome => return self.key_handlers(handlers),
        };
        let Some(reference) = &statement.target else { return self.emit(Op::Run(value)) };
        let target = self.access(reference)?;
        let mut received = if is_optional { Term::name("text") } else { value.clone() };
        if matches!(
            statement.source,
            AcceptSource::UserName
                | AcceptSource::ArgumentValue
                | AcceptSource::EnvironmentValue
                | AcceptSource::Environment(_)
        ) {
            received = self.in_own_charset(received);
        }
        // A zoned item takes only as many characters as it has.
        if matches!(statement.source, AcceptSource::Console) && self.kind(&target).is_zoned() {
            let size = Term::Int(self.data()[target.item].size);
            let places = self.scale(&target);
            received = match is_optional {
                false if self.is_nps() && places > 0 => {
                    Term::UNIT.dot("accept_digits", [size, Term::Int(places as u64)]).attempt()
                }
                true => Term::call("first_bytes", [Term::Borrow(Box::new(received)), size]),
                false => Term::UNIT.dot("accept_up_to", [size]).attempt(),
            };
        }
        let (mut found, stored) = self
            .capture(|this| this.store(Operand::Text(received), target.clone(), reference.span));
        found.extend(self.block(&handlers.not_on));
        let mut missing = Vec::new();
        if matches!(statement.source, AcceptSource::EnvironmentValue | AcceptSource::Environment(_))
        {
            let blank = Operand::Constant(Constant::Text(vec![b' ']));
            missing = self.capture(|this| this.store(blank, target, reference.span)).0;
        }
        missing.extend(self.block(&handlers.on));
        if is_optional {
            self.out.push(Op::If(Term::IsSome("text", Box::new(value)), found, missing));
        } else {
            self.out.extend(
                found
                    .into_iter()
                    .chain(missing.into_iter().filter(|op| matches!(op, Op::Comment(_)))),
            );
        }
        stored
    }

    /// Text from the system, which is UTF-8, as the program's items hold it.
    fn in_own_charset(&self, text: Term) -> Term {
        if self.data()[self.id].charset.is_none() {
            return text;
        }
        Term::UNIT.dot("in_charset", [text])
    }

    fn accept_number(&mut self, statement: &ast::Accept, number: Num) -> Option<()> {
        let stored =
            statement.target.as_ref().map_or(Some(()), |target| self.store_value(number, target));
        self.cannot_fail(&statement.exception);
        stored
    }

    pub(super) fn warn_of_exceptions(&mut self, span: Span) {
        let message = "the exception status tells only of a CALL or an ACCEPT that has failed";
        self.report::<()>("NI", Diagnostic::note(span, message));
    }

    /// CHAINING: fills each item from an argument of the command line, if that is given.
    pub(super) fn chain(&mut self, parameters: &[ast::Parameter]) {
        for (ast::Parameter { name, .. }, number) in parameters.iter().zip(1..) {
            let Some(item) = self.access(&name.into()) else { continue };
            let text = Operand::Text(self.in_own_charset(Term::name("text")));
            let (store, _) = self.capture(|this| this.store(text, item, name.span));
            let argument = Term::UNIT.dot("argument", [Term::Int(number)]);
            self.out.extend([
                Op::At(name.span),
                Op::when(Term::IsSome("text", argument.into()), store),
            ]);
        }
    }

    pub(super) fn set_environment(&mut self, pairs: &[(Expr, Expr)]) -> Option<()> {
        let set = |this: &mut Self, (name, value): &(Expr, Expr)| {
            let (name, value) = (this.source_of(name), this.source_of(value));
            this.emit(Op::Run(Term::UNIT.dot("set_variable", [name?, value?])))
        };
        self.each(pairs, set).map(drop)
    }

    pub(super) fn stop_literal(&mut self, message: &Expr) -> Option<()> {
        let (message, method) =
            (self.shown(message)?, if self.is_nps() { "ask_operator" } else { "pause" });
        self.emit(Op::Run(Term::UNIT.dot(method, [message]).attempt()))
    }

    pub(super) fn sleep(&mut self, seconds: &Expr) -> Option<()> {
        let seconds = self.number(seconds)?;
        self.emit(Op::Run(Term::UNIT.dot("sleep", [Term::Number(seconds)]).attempt()))
    }
}
