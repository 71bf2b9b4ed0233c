//! CALL, ENTRY and ALLOCATE.

use super::statement::CALL_FAILURE;
use super::{Parsed, Parser};
use crate::ast::{Allocate, Argument, Call, Expr, Passing, StatementKind};

const PASSINGS: [(&str, Passing); 3] =
    [("REFERENCE", Passing::Reference), ("CONTENT", Passing::Content), ("VALUE", Passing::Value)];

impl Parser<'_> {
    pub(super) fn call(&mut self) -> Parsed<StatementKind> {
        self.skip(&["STATIC", "STDCALL", "EXTERN"]);
        let program = self.operand()?;
        let arguments = self.after("USING", Self::call_arguments)?.unwrap_or_default();
        let mut returning = None;
        if self.eat_any(&["RETURNING", "GIVING"]) {
            self.eat("INTO");
            let is_dropped =
                !self.is_declared(self.word()) && self.eat_any(&["OMITTED", "NOTHING"]);
            returning = Some(if is_dropped {
                Expr::Null(self.previous().span)
            } else {
                self.item_or_address()?
            });
        }
        let exception = self.handlers(CALL_FAILURE)?;
        self.eat("END-CALL");
        Ok(StatementKind::Call(Call { program, arguments, returning, exception }.into()))
    }

    fn call_arguments(&mut self) -> Parsed<Vec<Argument>> {
        let mut passing = Passing::Reference;
        let more = |parser: &Self| {
            parser.at_operand()
                || parser.is_any(&["BY", "REFERENCE", "CONTENT", "VALUE", "OMITTED"])
        };
        self.list(more, |parser| {
            if parser.eat("BY") || !parser.at_name() {
                passing = parser.choose(&PASSINGS).unwrap_or(passing);
            }
            parser.size_phrase()?;
            let is_given = !parser.eat("OMITTED");
            Ok(Argument { passing, value: parser.parse_if(is_given, Self::operand)? })
        })
    }

    /// The width in which C would get a value, which means nothing between COBOL programs.
    pub(super) fn size_phrase(&mut self) -> Parsed<()> {
        if !self.is_declared("SIZE") && self.eat_after("UNSIGNED", "SIZE") {
            self.eat("IS");
            if !self.eat_any(&["AUTO", "DEFAULT"]) {
                self.integer()?;
            }
        }
        Ok(())
    }

    pub(super) fn entry(&mut self) -> Parsed<StatementKind> {
        let name = self.program_name()?;
        let using = self.after("USING", Self::parameters)?.unwrap_or_default();
        Ok(StatementKind::Entry { name, using })
    }

    pub(super) fn allocate(&mut self) -> Parsed<StatementKind> {
        let (item, characters) = match self.expression()? {
            size if self.eat("CHARACTERS") => (None, Some(size)),
            Expr::Reference(item) => (Some(item), None),
            _ => return Err(self.expected("`CHARACTERS`")),
        };
        let is_initialized = self.eat_any(&["INITIALIZED", "INITIALISED"]);
        let fill = self.after("TO", Self::operand)?;
        if characters.is_some() && !self.is("RETURNING") {
            return Err(self.expected("`RETURNING`"));
        }
        let returning = self.after("RETURNING", Self::reference)?;
        Ok(StatementKind::Allocate(
            Allocate { item, characters, is_initialized, fill, returning }.into(),
        ))
    }
}
