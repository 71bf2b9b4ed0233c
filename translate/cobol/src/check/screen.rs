//! DISPLAY and ACCEPT at a place on the screen.

use super::Lowerer;
use super::operand::Operand;
use crate::ast::{
    self, Coordinate, DisplayDevice, Expr, Figurative, ScreenAttributes, ScreenField, ScreenFlag,
};
use crate::checked::{Access, Constant, Num, Op, Term, Use};
use crate::data::Kind;

/// The method of `Spot` for a flag, and whether it bears only on input.
fn method(flag: ScreenFlag) -> Option<(&'static str, bool)> {
    Some(match flag {
        ScreenFlag::Bell => ("bell", false),
        ScreenFlag::BlankLine => ("blank_line", false),
        ScreenFlag::BlankScreen => ("blank_screen", false),
        ScreenFlag::Blink => ("blink", false),
        ScreenFlag::EraseLine => ("erase_line", false),
        ScreenFlag::EraseScreen => ("erase_screen", false),
        ScreenFlag::Highlight => ("highlight", false),
        ScreenFlag::Lowlight => ("lowlight", false),
        ScreenFlag::Overline => ("overline", false),
        ScreenFlag::ReverseVideo => ("reverse_video", false),
        ScreenFlag::Underline => ("underline", false),
        ScreenFlag::Auto => ("auto", true),
        ScreenFlag::Full => ("full", true),
        ScreenFlag::Lower => ("lower", true),
        ScreenFlag::NoEcho => ("no_echo", true),
        ScreenFlag::Required => ("required", true),
        ScreenFlag::Secure => ("secure", true),
        ScreenFlag::Upper => ("upper", true),
        ScreenFlag::Prompt | ScreenFlag::Update => return None,
    })
}

/// The key that ended the last ACCEPT on the screen.
pub(super) fn crt_status() -> Num {
    Num::Exact(Box::new(Term::UNIT.dot("crt_status", [])), 4, 0)
}

impl Lowerer<'_, '_> {
    pub(super) fn needs_screen(&mut self) {
        if !self.program.features.contains(&"forms") {
            self.program.features.push("forms");
        }
    }

    fn coordinate(&mut self, coordinate: Option<&Coordinate>) -> Option<Term> {
        match coordinate {
            None => Some(Term::Int(0)),
            Some(Coordinate { relative: None, value }) => self.number(value).map(Term::Number),
            Some(Coordinate { value, .. }) => {
                self.error("NP", value.span(), "PLUS and MINUS are only for the SCREEN SECTION")
            }
        }
    }

    fn position(&mut self, attributes: &ScreenAttributes) -> Option<Term> {
        self.needs_screen();
        let ScreenAttributes { line, column, at, .. } = attributes;
        Some(match at {
            Some(code) => Term::call("Spot::coded", [self.source_of(code)?]),
            None if line.is_none() && column.is_none() => Term::call("Spot::cursor", []),
            None => Term::call(
                "Spot::at",
                self.each([line.as_ref(), column.as_ref()], Self::coordinate)?,
            ),
        })
    }

    fn spot(&mut self, attributes: &ScreenAttributes, is_input: bool) -> Option<Term> {
        let mut spot = self.position(attributes)?;
        let ScreenAttributes { foreground, background, size, flags, .. } = attributes;
        for (method, value) in
            [("foreground", foreground), ("background", background), ("size", size)]
        {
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
                ("display_at", Term::Str(String::new()))
            }
            [item @ (Expr::Figurative(..) | Expr::All(..))] if attributes.size.is_some() => {
                ("fill_at", self.source_of(item)?)
            }
            items => ("display_at", self.all_shown(items)?),
        };
        self.emit(Op::Run(match statement.upon {
            DisplayDevice::UnfinishedScreen if method == "display_at" => {
                Term::UNIT.dot("put", [spot?, items])
            }
            _ => Term::UNIT.dot(method, [spot?, items]).attempt(),
        }))
    }

    /// The place and the time limit of a DISPLAY or ACCEPT of a whole screen.
    pub(super) fn prepare_screen(&mut self, attributes: &ScreenAttributes) -> Option<()> {
        if attributes.has_position() {
            let origin = self.position(attributes)?;
            self.out.push(Op::Run(Term::UNIT.dot("set_origin", [origin])));
        }
        self.time_limit(attributes)
    }

    fn time_limit(&mut self, attributes: &ScreenAttributes) -> Option<()> {
        let Some(time) = &attributes.timeout else { return Some(()) };
        let time = Term::Number(self.number(time)?);
        self.emit(Op::Run(Term::UNIT.dot("set_time_limit", [time])))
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
            spot = spot.dot("prompt", [self.source_of(character)?]);
        } else if flags.contains(&ScreenFlag::Prompt) {
            spot = spot.dot("prompt", [Term::Constant(Constant::Text(b"_".into()))]);
        }
        if !flags.contains(&ScreenFlag::Update) {
            spot = spot.dot("empty", []);
        }
        let kind = self.kind(&item);
        let is_number = kind.is_numeric() || matches!(kind, Kind::EditedNumber { .. });
        if is_number && self.data()[self.scope].decimal_comma {
            spot = spot.dot("decimal_comma", []);
        }
        let shown = match kind.is_numeric() {
            true => Term::Data(item.clone(), Use::Shown),
            false => self.bytes(item.clone(), Use::Source),
        };
        Some((spot.dot(if is_number { "number" } else { "text" }, [shown]), item))
    }

    pub(super) fn accept_fields(&mut self, fields: &[ScreenField]) -> Option<()> {
        self.needs_screen();
        let (prompts, items): (Vec<_>, Vec<_>) =
            self.each(fields, Self::prompt)?.into_iter().unzip();
        let cursor = self.inherited(|environment| environment.cursor.clone());
        if let Some(cursor) = &cursor {
            let spot =
                Term::call("Spot::coded", [self.source_of(&Expr::Reference(cursor.clone()))?]);
            self.out.push(Op::Run(Term::UNIT.dot("start_cursor_at", [spot])));
        }
        let names: Vec<String> = match fields.len() {
            1 => vec!["text".to_owned()],
            count => (1..=count).map(|number| format!("typed_{number}")).collect(),
        };
        let answers = Term::UNIT.dot("accept_at", [Term::Array(prompts)]).attempt();
        self.out.push(match &names[..] {
            [] => Op::Run(answers),
            _ => Op::bind(&format!("[{}]", names.join(", ")), answers),
        });
        for ((field, item), name) in fields.iter().zip(items).zip(&names) {
            self.store(Operand::Text(Term::name(name)), item.clone(), field.item.span)?;
            if let Some(to) = &field.to {
                let target = self.access(to)?;
                self.store(Operand::Data(item), target, to.span)?;
            }
        }
        if let Some(cursor) = cursor {
            let target = self.access(&cursor)?;
            let digits = Term::Int(if self.data()[target.item].size > 4 { 6 } else { 4 });
            let place = Operand::Text(Term::UNIT.dot("cursor_position", [digits]));
            self.store(place, target, cursor.span)?;
        }
        let Some(status) = self.inherited(|environment| environment.crt_status.clone()) else {
            return Some(());
        };
        let target = self.access(&status)?;
        let value = match self.data()[target.item].size {
            3 if !self.kind(&target).is_numeric() => {
                Operand::Text(Term::UNIT.dot("crt_status_bytes", []))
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
        self.handle(Term::Typed(crt_status()).join("!=", Term::Int(0)), handlers)
    }
}
