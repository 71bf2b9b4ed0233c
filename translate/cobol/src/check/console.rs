//! DISPLAY, ACCEPT and the other statements that meet the operator or the environment.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;

use super::Checker;
use super::locals::TEXT;
use super::operand::Operand;
use crate::ast::{self, AcceptSource, DisplayDevice, Expr};
use crate::builtins::{numbers, run_unit, screens, texts};
use crate::checked::{Constant, Num, Op, Term};

/// The longest tuple that the runtime can show.
pub(super) const LONGEST_TUPLE: usize = 12;

pub(super) fn together(mut terms: Vec<Term>) -> Term {
    while terms.len() > LONGEST_TUPLE {
        terms = terms.chunks(LONGEST_TUPLE).map(|chunk| together(chunk.to_vec())).collect();
    }
    if terms.len() == 1 { terms.remove(0) } else { Term::Tuple(terms) }
}

impl Checker<'_> {
    pub(super) fn all_shown(&mut self, items: &[Expr]) -> Option<Term> {
        let items = together(self.each(items, Self::shown)?);
        let has_comma = self.data()[self.scope].decimal_comma;
        Some(if has_comma { Term::call(numbers::DECIMAL_COMMA, [items]) } else { items })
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
        let call = |method| Term::RunUnit.dot(method, [items]);
        self.out.push(Op::Run(match (statement.upon, statement.no_advancing) {
            (DisplayDevice::Output, false) => call(run_unit::DISPLAY).attempt(),
            (DisplayDevice::Output, true) | (DisplayDevice::UnfinishedScreen, _) => {
                call(run_unit::DISPLAY_INLINE).attempt()
            }
            (DisplayDevice::Error, false) => call(run_unit::DISPLAY_ERROR),
            (DisplayDevice::Error, true) => call(run_unit::DISPLAY_ERROR_INLINE),
            (DisplayDevice::EnvironmentName, _) => call(run_unit::CHOOSE_VARIABLE),
            (DisplayDevice::EnvironmentValue, _) => call(run_unit::SET_CHOSEN_VARIABLE),
            (DisplayDevice::ArgumentNumber, _) => call(run_unit::CHOOSE_ARGUMENT),
            (DisplayDevice::CommandLine, _) => call(run_unit::SET_COMMAND_LINE),
        }));
        Some(())
    }

    pub(super) fn accept(&mut self, statement: &ast::Accept, span: Span) -> Option<()> {
        if let (Some(attributes), AcceptSource::Console) = (&statement.screen, &statement.source) {
            let accepted = self.accept_at(statement.target.as_ref(), attributes);
            return self.key_handlers(&statement.exception).and(accepted);
        }
        let ask = |method| Term::RunUnit.dot(method, []);
        let number = |method| Num::Exact(Box::new(ask(method)), 9, 0);
        let handlers = &statement.exception;
        // Whether the value may be missing, and how to get it.
        let (is_optional, value) = match &statement.source {
            AcceptSource::Console if handlers.on.is_empty() => {
                (false, ask(run_unit::ACCEPT).attempt())
            }
            AcceptSource::Console => (true, ask(run_unit::ACCEPT_IF_ANY).attempt()),
            AcceptSource::Date => (false, ask(run_unit::DATE)),
            AcceptSource::DateYyyymmdd => (false, ask(run_unit::DATE_WITH_CENTURY)),
            AcceptSource::Day => (false, ask(run_unit::DAY)),
            AcceptSource::DayYyyyddd => (false, ask(run_unit::DAY_WITH_CENTURY)),
            AcceptSource::DayOfWeek => (false, ask(run_unit::DAY_OF_WEEK)),
            AcceptSource::Time => (false, ask(run_unit::TIME)),
            AcceptSource::CommandLine => (false, ask(run_unit::COMMAND_LINE)),
            AcceptSource::UserName => (false, ask(run_unit::USER_NAME)),
            AcceptSource::ArgumentValue => (true, ask(run_unit::NEXT_ARGUMENT)),
            AcceptSource::EnvironmentValue => (true, ask(run_unit::CHOSEN_VARIABLE)),
            AcceptSource::Environment(name) => {
                (true, Term::RunUnit.dot(run_unit::VARIABLE, [self.source_of(name)?]))
            }
            AcceptSource::ArgumentNumber => {
                return self.accept_number(statement, ask(run_unit::ARGUMENT_COUNT).counted());
            }
            AcceptSource::Lines | AcceptSource::Columns => {
                self.needs_screen();
                let is_lines = matches!(statement.source, AcceptSource::Lines);
                return self.accept_number(
                    statement,
                    number(if is_lines { screens::SCREEN_LINES } else { screens::SCREEN_COLUMNS }),
                );
            }
            AcceptSource::EscapeKey => {
                return self.accept_number(statement, number(screens::CRT_STATUS));
            }
            AcceptSource::ExceptionStatus => {
                self.warn_of_exceptions(span);
                return self.accept_number(statement, number(run_unit::EXCEPTION_NUMBER));
            }
            AcceptSource::ScreenOutcome => return self.key_handlers(handlers),
        };
        let Some(reference) = &statement.target else { return self.emit(Op::Run(value)) };
        let target = self.access(reference)?;
        let mut received = if is_optional { TEXT.term() } else { value.clone() };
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
                false if self.conventions.statements.accepts_digits_from_the_left && places > 0 => {
                    Term::RunUnit
                        .dot(run_unit::ACCEPT_DIGITS, [size, Term::Int(places as u64)])
                        .attempt()
                }
                true => Term::call(texts::FIRST_BYTES, [Term::Borrow(Box::new(received)), size]),
                false => Term::RunUnit.dot(run_unit::ACCEPT_UP_TO, [size]).attempt(),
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
            self.out.push(Op::If(Term::IsSome(TEXT, Box::new(value)), found, missing));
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
        Term::RunUnit.dot(run_unit::IN_CHARSET, [text])
    }

    fn accept_number(&mut self, statement: &ast::Accept, number: Num) -> Option<()> {
        let stored =
            statement.target.as_ref().map_or(Some(()), |target| self.store_value(number, target));
        self.cannot_fail(&statement.exception);
        stored
    }

    pub(super) fn warn_of_exceptions(&mut self, span: Span) {
        let message = "the exception status tells only of a CALL or an ACCEPT that has failed";
        self.job.report(Problem::Unsupported.note(span, message));
    }

    /// CHAINING: fills each item from an argument of the command line, if that is given.
    pub(super) fn chain(&mut self, parameters: &[ast::Parameter]) {
        for (ast::Parameter { name, .. }, number) in parameters.iter().zip(1..) {
            let Some(item) = self.access(&name.into()) else { continue };
            let text = Operand::Text(self.in_own_charset(TEXT.term()));
            let (store, _) = self.capture(|this| this.store(text, item, name.span));
            let argument = Term::RunUnit.dot(run_unit::ARGUMENT, [Term::Int(number)]);
            self.out
                .extend([Op::At(name.span), Op::when(Term::IsSome(TEXT, argument.into()), store)]);
        }
    }

    pub(super) fn set_environment(&mut self, pairs: &[(Expr, Expr)]) -> Option<()> {
        let set = |this: &mut Self, (name, value): &(Expr, Expr)| {
            let (name, value) = (this.source_of(name), this.source_of(value));
            this.emit(Op::Run(Term::RunUnit.dot(run_unit::SET_VARIABLE, [name?, value?])))
        };
        self.each(pairs, set).map(drop)
    }

    pub(super) fn stop_literal(&mut self, message: &Expr) -> Option<()> {
        let message = self.shown(message)?;
        let method = if self.conventions.statements.asks_operator {
            run_unit::ASK_OPERATOR
        } else {
            run_unit::PAUSE
        };
        self.emit(Op::Run(Term::RunUnit.dot(method, [message]).attempt()))
    }

    pub(super) fn sleep(&mut self, seconds: &Expr) -> Option<()> {
        let seconds = self.number(seconds)?;
        self.emit(Op::Run(Term::RunUnit.dot(run_unit::SLEEP, [Term::Number(seconds)]).attempt()))
    }
}
