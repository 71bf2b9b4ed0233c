//! DISPLAY and ACCEPT at a place on the screen.

use rekindle_base::diagnostic::Problem;
use rekindle_middle::ir::Builtin;

use super::Checker;
use super::locals::TEXT;
use super::operand::Operand;
use crate::ast::{
    self, Coordinate, DisplayDevice, Expr, Figurative, Relation, ScreenAttributes, ScreenField,
    ScreenFlag,
};
use crate::builtins::screens;
use crate::checked::{Access, Binding, Constant, Local, Num, Op, Term, Use};
use crate::data::Kind;

/// The method of `Spot` for a flag, and whether it bears only on input.
fn method(flag: ScreenFlag) -> Option<(Builtin, bool)> {
    Some(match flag {
        ScreenFlag::Bell => (screens::BELL, false),
        ScreenFlag::BlankLine => (screens::BLANK_LINE, false),
        ScreenFlag::BlankScreen => (screens::BLANK_SCREEN, false),
        ScreenFlag::Blink => (screens::BLINK, false),
        ScreenFlag::EraseLine => (screens::ERASE_LINE, false),
        ScreenFlag::EraseScreen => (screens::ERASE_SCREEN, false),
        ScreenFlag::Highlight => (screens::HIGHLIGHT, false),
        ScreenFlag::Lowlight => (screens::LOWLIGHT, false),
        ScreenFlag::Overline => (screens::OVERLINE, false),
        ScreenFlag::ReverseVideo => (screens::REVERSE_VIDEO, false),
        ScreenFlag::Underline => (screens::UNDERLINE, false),
        ScreenFlag::Auto => (screens::AUTO, true),
        ScreenFlag::Full => (screens::FULL, true),
        ScreenFlag::Lower => (screens::LOWER, true),
        ScreenFlag::NoEcho => (screens::NO_ECHO, true),
        ScreenFlag::Required => (screens::REQUIRED, true),
        ScreenFlag::Secure => (screens::SECURE, true),
        ScreenFlag::Upper => (screens::UPPER, true),
        ScreenFlag::Prompt | ScreenFlag::Update => return None,
    })
}

/// The key that ended the last ACCEPT on the screen.
pub(super) fn crt_status() -> Num {
    Num::Exact(Box::new(Term::RunUnit.dot(screens::CRT_STATUS, [])), 4, 0)
}

impl Checker<'_> {
    pub(super) fn needs_screen(&mut self) {
        if !self.program.features.contains(&"forms") {
            self.program.features.push("forms");
        }
    }

    fn coordinate(&mut self, coordinate: Option<&Coordinate>) -> Option<Term> {
        match coordinate {
            None => Some(Term::Int(0)),
            Some(Coordinate { relative: None, value }) => self.number(value).map(Term::Number),
            Some(Coordinate { value, .. }) => self.error(
                Problem::Syntax,
                value.span(),
                "PLUS and MINUS are only for the SCREEN SECTION",
            ),
        }
    }

    fn position(&mut self, attributes: &ScreenAttributes) -> Option<Term> {
        self.needs_screen();
        let ScreenAttributes { line, column, at, .. } = attributes;
        Some(match at {
            Some(code) => Term::call(screens::CODED, [self.source_of(code)?]),
            None if line.is_none() && column.is_none() => Term::call(screens::CURSOR, []),
            None => Term::call(
                screens::AT,
                self.each([line.as_ref(), column.as_ref()], Self::coordinate)?,
            ),
        })
    }

    fn spot(&mut self, attributes: &ScreenAttributes, is_input: bool) -> Option<Term> {
        let mut spot = self.position(attributes)?;
        let ScreenAttributes { foreground, background, size, flags, .. } = attributes;
        for (method, value) in [
            (screens::FOREGROUND, foreground),
            (screens::BACKGROUND, background),
            (screens::SIZE, size),
        ] {
            if let Some(value) = value {
                spot = spot.dot(method, [Term::Number(self.number(value)?)]);
            }
        }
        let distinct = flags.iter().enumerate().filter(|(at, flag)| !flags[..*at].contains(flag));
        let methods = distinct.filter_map(|(_, &flag)| method(flag));
        let wanted = methods.filter(|&(_, is_for_input)| is_input || !is_for_input);
        Some(wanted.fold(spot, |spot, (method, _)| spot.dot(method, [])))
    }

    pub(super) fn display_at(
        &mut self,
        statement: &ast::Display,
        attributes: &ScreenAttributes,
    ) -> Option<()> {
        let spot = self.spot(attributes, false);
        let (method, items) = match &statement.items[..] {
            // LOW-VALUE only moves the cursor.
            [] | [Expr::Figurative(Figurative::LowValue, _)] => {
                (screens::DISPLAY_AT, Term::Str(String::new()))
            }
            [item @ (Expr::Figurative(..) | Expr::All(..))] if attributes.size.is_some() => {
                (screens::FILL_AT, self.source_of(item)?)
            }
            items => (screens::DISPLAY_AT, self.all_shown(items)?),
        };
        self.emit(Op::Run(match statement.upon {
            DisplayDevice::UnfinishedScreen if method == screens::DISPLAY_AT => {
                Term::RunUnit.dot(screens::PUT, [spot?, items])
            }
            _ => Term::RunUnit.dot(method, [spot?, items]).attempt(),
        }))
    }

    /// The place and the time limit of a DISPLAY or ACCEPT of a whole screen.
    pub(super) fn prepare_screen(&mut self, attributes: &ScreenAttributes) -> Option<()> {
        if attributes.has_position() {
            let origin = self.position(attributes)?;
            self.out.push(Op::Run(Term::RunUnit.dot(screens::SET_ORIGIN, [origin])));
        }
        self.time_limit(attributes)
    }

    fn time_limit(&mut self, attributes: &ScreenAttributes) -> Option<()> {
        let Some(time) = &attributes.timeout else { return Some(()) };
        let time = Term::Number(self.number(time)?);
        self.emit(Op::Run(Term::RunUnit.dot(screens::SET_TIME_LIMIT, [time])))
    }

    pub(super) fn accept_at(
        &mut self,
        target: Option<&ast::Reference>,
        attributes: &ScreenAttributes,
    ) -> Option<()> {
        self.time_limit(attributes)?;
        let field = |item: &ast::Reference| ScreenField {
            item: item.clone(),
            to: None,
            attributes: attributes.clone(),
        };
        self.accept_fields(target.map(field).as_slice())
    }

    fn prompt(&mut self, field: &ScreenField) -> Option<(Term, Access)> {
        let ScreenAttributes { prompt, flags, .. } = &field.attributes;
        let (mut spot, item) = (self.spot(&field.attributes, true)?, self.access(&field.item)?);
        if let Some(character) = prompt {
            spot = spot.dot(screens::PROMPT, [self.source_of(character)?]);
        } else if flags.contains(&ScreenFlag::Prompt) {
            spot = spot.dot(screens::PROMPT, [Term::Constant(Constant::Text(b"_".into()))]);
        }
        if !flags.contains(&ScreenFlag::Update) {
            spot = spot.dot(screens::EMPTY, []);
        }
        let kind = self.kind(&item);
        let is_number = kind.is_numeric() || matches!(kind, Kind::EditedNumber { .. });
        if is_number && self.data()[self.scope].decimal_comma {
            spot = spot.dot(screens::DECIMAL_COMMA, []);
        }
        let shown = match kind.is_numeric() {
            true => Term::Data(item.clone(), Use::Shown),
            false => self.bytes(item.clone(), Use::Source),
        };
        Some((spot.dot(if is_number { screens::NUMBER } else { screens::TEXT }, [shown]), item))
    }

    pub(super) fn accept_fields(&mut self, fields: &[ScreenField]) -> Option<()> {
        self.needs_screen();
        let (prompts, items): (Vec<_>, Vec<_>) =
            self.each(fields, Self::prompt)?.into_iter().unzip();
        let cursor = self.inherited(|environment| environment.cursor.clone());
        if let Some(cursor) = &cursor {
            let spot =
                Term::call(screens::CODED, [self.source_of(&Expr::Reference(cursor.clone()))?]);
            self.out.push(Op::Run(Term::RunUnit.dot(screens::START_CURSOR_AT, [spot])));
        }
        let names: Vec<Local> = match fields.len() {
            1 => vec![TEXT],
            count => (1..=count).map(|number| Local::numbered("typed", number)).collect(),
        };
        let answers = Term::RunUnit.dot(screens::ACCEPT_AT, [Term::Array(prompts)]).attempt();
        self.out.push(match &names[..] {
            [] => Op::Run(answers),
            _ => Op::bind_as(Binding::Array(names.clone()), answers),
        });
        for ((field, item), name) in fields.iter().zip(items).zip(&names) {
            self.store(Operand::Text(name.term()), item.clone(), field.item.span)?;
            if let Some(to) = &field.to {
                let target = self.access(to)?;
                self.store(Operand::Data(item), target, to.span)?;
            }
        }
        if let Some(cursor) = cursor {
            let target = self.access(&cursor)?;
            let digits = Term::Int(if self.data()[target.item].size > 4 { 6 } else { 4 });
            let place = Operand::Text(Term::RunUnit.dot(screens::CURSOR_POSITION, [digits]));
            self.store(place, target, cursor.span)?;
        }
        let Some(status) = self.inherited(|environment| environment.crt_status.clone()) else {
            return Some(());
        };
        let target = self.access(&status)?;
        let value = match self.data()[target.item].size {
            3 if !self.kind(&target).is_numeric() => {
                Operand::Text(Term::RunUnit.dot(screens::CRT_STATUS_BYTES, []))
            }
            _ => Operand::Number(crt_status()),
        };
        self.store(value, target, status.span)
    }

    /// ON EXCEPTION, which any key but Enter brings about.
    pub(super) fn key_handlers(&mut self, handlers: &ast::Handlers) -> Option<()> {
        if !handlers.is_written() {
            return Some(());
        }
        self.handle(Term::Typed(crt_status()).compare(Relation::NotEqual, Term::Int(0)), handlers)
    }
}
