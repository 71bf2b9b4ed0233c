//! Resolves names, and gives expressions their types.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::content::Content;
use super::fold::{arithmetic, logic, negative, not, numbers, texts};
use super::ir::{Cell, Home, Number, Part, Read, Test, Text};
use super::walk::{Needs, Use, Walk};
use crate::jpl::syntax::ast::{Base, Expr, ExprKind, Reference};
use crate::jpl::syntax::{Failure, Parsed};

/// Text, with what is known of it. A variable in it has yet to be told how it is used.
pub(super) struct Operand {
    pub text: Text,
    pub content: Content,
}

impl Operand {
    pub(super) fn of(text: Text) -> Self {
        let content = match &text {
            Text::Constant(constant) => Content::constant(constant),
            _ => Content::anything(),
        };
        Self { text, content }
    }

    pub(super) fn trimmed(self) -> Self {
        let text = if self.content.may_be_padded() {
            Text::Trimmed(Box::new(self.text))
        } else {
            self.text
        };
        Self { text, content: self.content.trimmed() }
    }
}

enum Typed {
    Number(Number),
    Quoted(Text),
    Logical(Test),
    /// Its type depends on its use.
    Stored(Operand),
}

fn error<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Diagnostic::error(span, message).into())
}

/// The number that a reference spells, which it means only where nothing has that name.
fn spelt_number(reference: &Reference) -> Option<(&str, Number)> {
    let Reference { base: Base::Name(name), subscript: None, part: None, .. } = reference else {
        return None;
    };
    match name.parse() {
        Ok(fraction @ ..1.0) if name.starts_with('.') => Some((name, Number::Constant(fraction))),
        _ => (name == "EXIT").then_some((name, Number::Exit)),
    }
}

impl Walk<'_, '_> {
    pub(super) fn note_use(&mut self, local: usize, is_store: bool, needs: Needs) {
        self.found.uses.push(Use { local, is_store, may_be_blank: false, needs });
    }

    /// Settles how an operand is used.
    fn used(&mut self, operand: Operand, needs: Needs, may_be_blank: bool) -> Text {
        let inner = if let Text::Trimmed(inner) = &operand.text { inner } else { &operand.text };
        if let Text::Read(Read { cell: Cell { home: Home::Local(local), .. }, .. }) = *inner {
            self.found.uses.push(Use { local, is_store: false, may_be_blank, needs });
        }
        operand.text
    }

    /// Uses an operand's text, or meets `otherwise` if a number would not give that.
    pub(super) fn copied(&mut self, operand: Operand, otherwise: Needs) -> Text {
        let needs = if operand.content.can_be_written() { Needs::Either } else { otherwise };
        let may_be_blank = operand.content.may_be_blank();
        self.used(operand, needs, may_be_blank)
    }

    pub(super) fn written(&mut self, operand: Operand) -> Text {
        self.copied(operand, Needs::Text)
    }

    /// Uses an operand in a way that depends on whether it looks like a number.
    fn inspected(&mut self, operand: Operand, shows_blank: bool) -> Text {
        let needs = if operand.content.is_number_or_blank() { Needs::Number } else { Needs::Text };
        let may_be_blank = shows_blank && operand.content.may_be_blank();
        self.used(operand, needs, may_be_blank)
    }

    pub(super) fn home(&mut self, reference: &Reference) -> Parsed<Home> {
        let fields = self.library.screen.as_ref().map(crate::screen::Screen::numbered_fields);
        match (&reference.base, fields) {
            (Base::Name(name), _) => self.named(name, reference.span),
            (_, None) => {
                let message = "a field's number means nothing without a screen";
                Err(Diagnostic::error(reference.span, message)
                    .help("name a screen file with --screen")
                    .into())
            }
            (Base::Relative(offset), _) => Ok(Home::Relative(*offset)),
            (Base::Numbered(number), Some(fields)) => match self.number(number)? {
                Number::Constant(number) if !(1.0..fields as f64 + 1.0).contains(&number) => error(
                    reference.span,
                    format!("the screen has no field {number}; it has {fields}"),
                ),
                number => Ok(Home::Numbered(Box::new(number))),
            },
        }
    }

    fn named(&mut self, name: &str, span: Span) -> Parsed<Home> {
        let field = self.library.fields.get(name).copied();
        let local = self.names.get(name).map(|&local| (local, self.state.get(local)));
        match (local.filter(|(_, content)| content.may_be_declared()), field) {
            (Some((local, content)), _) if !content.may_be_undeclared => Ok(Home::Local(local)),
            (Some(_), Some(_)) => Err(Failure::Dynamic),
            (Some((local, _)), None) => {
                self.raise(local, |local| &mut local.is_dynamic);
                Ok(Home::Local(local))
            }
            (None, _) if self.state.is_open => Err(Failure::Dynamic),
            (None, Some(field)) => Ok(Home::Field(field)),
            (None, None) => Err(self.unknown(name, span).into()),
        }
    }

    fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("no variable or field is named `{name}`"));
        if self.names.contains_key(name) {
            return error.help("its `vars` has not run by this point");
        }
        if name.ends_with('.') {
            return error.help(
                "a full stop is part of a name; end the name with a subscript, as in `:total[1].`",
            );
        }
        let error = error.help(
            "declare it with `vars`, or name a screen file with --screen; `::` is a plain colon",
        );
        // Suggestions are slow, and only the first errors are shown.
        let known = self.names.keys().chain(self.library.fields.keys());
        error.suggest(
            name,
            known.map(String::as_str).take_while(|_| self.found.diagnostics.len() < 100),
        )
    }

    /// How many occurrences there are, if that is known.
    pub(super) fn occurrences(&self, home: &Home) -> Option<usize> {
        match *home {
            Home::Local(local) => {
                let local = &self.found.procedure.locals[local];
                if local.is_array {
                    local.shape.filter(|_| !local.is_dynamic).map(|shape| shape.0)
                } else {
                    Some(1)
                }
            }
            Home::Field(field) => {
                self.library.screen.as_ref().map(|screen| screen.fields[field].occurrences)
            }
            Home::Numbered(_) | Home::Relative(_) => None,
        }
    }

    pub(super) fn cell(&mut self, reference: &Reference) -> Parsed<Cell> {
        let home = self.home(reference)?;
        let Some(written) = &reference.subscript else { return Ok(Cell { home, subscript: None }) };
        let subscript = match (self.number(written)?, self.occurrences(&home)) {
            (Number::Constant(number), Some(count))
                if !(1.0..count as f64 + 1.0).contains(&number) =>
            {
                return error(
                    written.span,
                    format!("there is no occurrence {number}; this has 1 to {count}"),
                );
            }
            (Number::Constant(_), Some(1)) => None,
            (number, _) => Some(Box::new(number)),
        };
        if let (Home::Local(local), Some(_)) = (&home, &subscript) {
            self.raise(*local, |local| &mut local.is_array);
        }
        Ok(Cell { home, subscript })
    }

    pub(super) fn part(&mut self, reference: &Reference) -> Parsed<Option<Part>> {
        let Some((start, length)) = &reference.part else { return Ok(None) };
        let part =
            (self.number(start)?, length.as_ref().map(|length| self.number(length)).transpose()?);
        match part {
            (Number::Constant(..1.0), _) => error(start.span, "a substring starts at 1 or later"),
            (_, Some(Number::Constant(..0.0))) => {
                error(reference.span, "a substring's length cannot be negative")
            }
            _ => Ok(Some(Box::new(part))),
        }
    }

    /// `is_expanded` if a colon stands before it, which joins an array's occurrences.
    pub(super) fn read(&mut self, reference: &Reference, is_expanded: bool) -> Parsed<Operand> {
        let cell = self.cell(reference)?;
        let is_named = matches!(reference.base, Base::Name(_));
        let operand = match cell.home {
            _ if is_expanded
                && is_named
                && reference.subscript.is_none()
                && self.occurrences(&cell.home) != Some(1) =>
            {
                if let Home::Local(local) = cell.home {
                    self.note_use(local, false, Needs::Text);
                }
                Operand::of(Text::Joined(cell.home))
            }
            Home::Local(local) => {
                let content = self.state.get(local).declared();
                let read =
                    Read { cell, format: content.format(), may_be_blank: content.may_be_blank() };
                Operand { text: Text::Read(read), content }
            }
            _ => Operand::of(Text::Read(Read { cell, format: None, may_be_blank: true })),
        };
        let Some(part) = self.part(reference)? else { return Ok(operand) };
        Ok(Operand::of(Text::Part(Box::new(self.written(operand)), part)))
    }

    /// One value of a string expression.
    pub(super) fn item(&mut self, item: &Expr) -> Parsed<Operand> {
        match &item.kind {
            ExprKind::Number(digits) => Ok(Operand::of(Text::Constant(digits.clone()))),
            ExprKind::Quoted(line) => self.template(line, None).map(Operand::of),
            ExprKind::Read(reference) => {
                match (self.read(reference, false), spelt_number(reference)) {
                    (Err(Failure::Error(_)), Some((digits, Number::Constant(_)))) => {
                        Ok(Operand::of(Text::Constant(digits.to_owned())))
                    }
                    (operand, _) => operand,
                }
            }
            ExprKind::Hole(hole) => {
                let operand = self.expansion(hole)?;
                if operand.content.is_number() {
                    Ok(operand.trimmed())
                } else {
                    Err(Failure::Dynamic)
                }
            }
            _ => error(item.span, "expected a string, a number or a name"),
        }
    }

    pub(super) fn number(&mut self, expression: &Expr) -> Parsed<Number> {
        let typed = self.typed(expression)?;
        self.as_number(typed, expression.span)
    }

    pub(super) fn test(&mut self, expression: &Expr) -> Parsed<Test> {
        self.typed(expression).map(|typed| self.as_test(typed))
    }

    fn as_number(&mut self, typed: Typed, span: Span) -> Parsed<Number> {
        match typed {
            Typed::Number(number) => Ok(number),
            Typed::Logical(Test::Constant(truth)) => Ok(Number::Constant(truth.into())),
            Typed::Logical(test) => Ok(Number::Truth(Box::new(test))),
            Typed::Stored(operand) => Ok(Number::Of(self.used(operand, Needs::Number, false))),
            Typed::Quoted(_) => error(span, "a string stands where a number is needed"),
        }
    }

    fn as_test(&mut self, typed: Typed) -> Test {
        match typed {
            Typed::Number(number) => numbers("!=", number, Number::Constant(0.0)),
            Typed::Logical(test) => test,
            Typed::Stored(operand) => Test::Of(self.inspected(operand, false)),
            Typed::Quoted(text) => Test::Of(text),
        }
    }

    fn typed(&mut self, &Expr { ref kind, span }: &Expr) -> Parsed<Typed> {
        Ok(Typed::Number(match kind {
            ExprKind::Number(digits) => match digits.parse::<f64>() {
                Ok(number) if number.is_finite() => Number::Constant(number + 0.0),
                _ => return error(span, format!("`{digits}` is not a number that JPL can hold")),
            },
            ExprKind::Quoted(line) => return self.template(line, None).map(Typed::Quoted),
            ExprKind::Read(reference) => {
                match (self.read(reference, false), spelt_number(reference)) {
                    (Err(Failure::Error(_)), Some((_, number))) => number,
                    (operand, _) => return operand.map(Typed::Stored),
                }
            }
            ExprKind::Hole(_) => {
                let operand = self.item(&Expr { kind: kind.clone(), span })?;
                self.as_number(Typed::Stored(operand), span)?
            }
            ExprKind::Signed(false, inner) => self.number(inner)?,
            ExprKind::Signed(true, inner) => negative(self.number(inner)?),
            ExprKind::Not(inner) => return self.test(inner).map(|test| Typed::Logical(not(test))),
            ExprKind::Group(inner) => {
                return Ok(match self.typed(inner)? {
                    Typed::Quoted(text) => Typed::Logical(Test::Of(text)),
                    typed => typed,
                });
            }
            ExprKind::Binary(operator @ ("&&" | "||"), left, right) => {
                return Ok(Typed::Logical(logic(operator, self.test(left)?, self.test(right)?)));
            }
            ExprKind::Binary(operator @ ("+" | "-" | "*" | "/" | "^"), left, right) => {
                arithmetic(operator, self.number(left)?, self.number(right)?)
            }
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.typed(left)?, self.typed(right)?);
                return self.comparison(operator, left, right, span).map(Typed::Logical);
            }
            ExprKind::Date(date) => self.date(date)?,
            ExprKind::Sum(array) if array.subscript.is_some() || array.part.is_some() => {
                return error(array.span, "`@sum` takes the name of a whole array");
            }
            ExprKind::Sum(array) => {
                let home = self.home(array)?;
                if let Home::Local(local) = home {
                    self.raise(local, |local| &mut local.is_array);
                    self.note_use(local, false, Needs::Number);
                }
                Number::Sum(home)
            }
            ExprKind::Abort(flag) => Number::Abort(Box::new(self.number(flag)?)),
        }))
    }

    fn date(&mut self, date: &Expr) -> Parsed<Number> {
        let operand = self.item(date)?;
        Ok(match self.written(operand) {
            Text::Read(Read { cell, .. }) if !matches!(cell.home, Home::Local(_)) => {
                Number::FieldDate(cell)
            }
            text => Number::Date(text),
        })
    }

    fn comparison(
        &mut self,
        operator: &'static str,
        left: Typed,
        right: Typed,
        span: Span,
    ) -> Parsed<Test> {
        use Typed::{Logical, Number as Numeric, Quoted, Stored};
        Ok(match (left, right) {
            (left @ Logical(_), right) | (left, right @ Logical(_)) => {
                let [left, right] = [left, right].map(|side| Logical(self.as_test(side)));
                numbers(operator, self.as_number(left, span)?, self.as_number(right, span)?)
            }
            (Quoted(_), Numeric(_)) | (Numeric(_), Quoted(_)) => {
                return error(span, "a string cannot be compared with a number");
            }
            (Quoted(left), Quoted(right)) => texts(operator, left, right),
            (Stored(left), Quoted(right)) => texts(operator, self.written(left), right),
            (Quoted(left), Stored(right)) => texts(operator, left, self.written(right)),
            (Stored(left), Stored(right))
                if !(left.content.is_number() && right.content.is_number()) =>
            {
                Test::Variables(operator, self.inspected(left, true), self.inspected(right, true))
            }
            (left, right) => {
                numbers(operator, self.as_number(left, span)?, self.as_number(right, span)?)
            }
        })
    }
}
