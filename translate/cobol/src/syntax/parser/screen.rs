//! The screen section, and the attributes that it shares with ACCEPT and DISPLAY.

use rekindle_base::source::Span;

use super::data::Levels;
use super::{Parsed, Parser};
use crate::ast::{
    Coordinate, Expr, ScreenAttributes, ScreenEntry, ScreenFlag, Sign, Statement, StatementKind,
};
use crate::desugar::number;
use crate::syntax::token::Kind;
use crate::text::keywords::Reserved;

const FLAGS: [(&str, ScreenFlag); 21] = [
    ("AUTO", ScreenFlag::Auto),
    ("AUTO-SKIP", ScreenFlag::Auto),
    ("AUTOTERMINATE", ScreenFlag::Auto),
    ("BEEP", ScreenFlag::Bell),
    ("BELL", ScreenFlag::Bell),
    ("BLINK", ScreenFlag::Blink),
    ("DEFAULT", ScreenFlag::Update),
    ("EMPTY-CHECK", ScreenFlag::Required),
    ("FULL", ScreenFlag::Full),
    ("HIGHLIGHT", ScreenFlag::Highlight),
    ("LENGTH-CHECK", ScreenFlag::Full),
    ("LOWER", ScreenFlag::Lower),
    ("LOWLIGHT", ScreenFlag::Lowlight),
    ("NO-ECHO", ScreenFlag::NoEcho),
    ("OVERLINE", ScreenFlag::Overline),
    ("REQUIRED", ScreenFlag::Required),
    ("REVERSE-VIDEO", ScreenFlag::ReverseVideo),
    ("SECURE", ScreenFlag::Secure),
    ("UNDERLINE", ScreenFlag::Underline),
    ("UPDATE", ScreenFlag::Update),
    ("UPPER", ScreenFlag::Upper),
];

impl Parser<'_> {
    pub(super) fn screen_section(&mut self) {
        let mut levels = Levels::new(|entry: &mut ScreenEntry| &mut entry.children);
        while !self.at_section() {
            let mut entry = ScreenEntry { span: self.span(), ..ScreenEntry::default() };
            if self.screen_entry(&mut entry).is_err() {
                self.skip_entry();
            }
            if (1..=49).contains(&entry.level) {
                (entry.span, entry.comments) = (self.since(entry.span), self.comments_so_far());
                levels.push(entry.level, entry);
            }
        }
        for screen in levels.finish() {
            if let Err(limit) = self.scope.screens.add(&screen) {
                self.error(screen.span, limit);
                self.scope.lacks_declarations = true;
                return;
            }
        }
    }

    /// What displays or accepts a screen. Adds all but the last statement to `list`.
    pub(super) fn use_screen(
        &mut self,
        screen: usize,
        accepts: bool,
        phrases: Option<Box<ScreenAttributes>>,
        span: Span,
        list: &mut Vec<Statement>,
    ) -> StatementKind {
        let is_moved = phrases.as_ref().is_some_and(|phrases| phrases.has_position());
        list.extend(
            phrases.map(|phrases| Statement { kind: StatementKind::PrepareScreen(phrases), span }),
        );
        let perform = self.scope.screens.perform(screen, accepts, span);
        if !is_moved {
            return perform.kind;
        }
        list.push(perform);
        let first = Some(Coordinate { relative: None, value: number(1, span) });
        let home = ScreenAttributes { line: first.clone(), column: first, ..Default::default() };
        StatementKind::PrepareScreen(home.into())
    }

    fn screen_entry(&mut self, entry: &mut ScreenEntry) -> Parsed<()> {
        match self.level()? {
            78 => return self.constant_entry(),
            level @ ..=49 => entry.level = level,
            _ => return Err(self.error(entry.span, "a screen entry has a level from 1 to 49")),
        }
        let token = self.token();
        let is_name = token.kind == Kind::Word && token.keyword.reserved == Reserved::No;
        entry.name = self.parse_if(is_name, Self::declare)?;
        self.eat("FILLER");
        while !self.is(".") && !self.at_next_entry() {
            self.screen_clause(entry)?;
        }
        self.period()
    }

    fn screen_clause(&mut self, entry: &mut ScreenEntry) -> Parsed<()> {
        if self.eat_any(&["PIC", "PICTURE"]) {
            entry.picture = Some(self.picture()?);
            self.require_known_width(entry.picture.as_ref())?;
        } else if self.eat("VALUE") || self.token().kind == Kind::Literal {
            self.eat("IS");
            entry.value = Some(self.literal()?);
        } else if self.eat("FROM") {
            entry.from = Some(self.operand()?);
        } else if self.eat("TO") {
            entry.to = Some(self.reference()?);
        } else if self.eat("USING") {
            entry.to = Some(self.reference()?);
            entry.from = entry.to.clone().map(Expr::Reference);
        } else if self.eat("OCCURS") {
            entry.occurs = Some(self.integer()?);
            self.eat("TIMES");
        } else if self.is_any(&["SIGN", "LEADING", "TRAILING"]) {
            entry.sign = Some(self.sign_clause()?);
        } else if self.justified() {
            entry.is_justified = true;
        } else if self.blank_when_zero() {
            entry.is_blank_when_zero = true;
        } else if !self.screen_attribute(&mut entry.attributes)? {
            self.skip(&["USAGE", "IS"]);
            if !self.eat_any(&["DISPLAY", "GLOBAL"]) {
                return Err(self.expected("a clause of a screen description"));
            }
        }
        Ok(())
    }

    /// Parses one attribute, if one is next.
    pub(super) fn screen_attribute(&mut self, attributes: &mut ScreenAttributes) -> Parsed<bool> {
        if let Some(flag) = self.screen_flag() {
            attributes.flags.push(flag);
        } else if self.eat_after("AT", "LINE") {
            attributes.line = Some(self.coordinate()?);
        } else if ["COL", "COLUMN", "POSITION", "POS"].iter().any(|word| self.eat_after("AT", word))
        {
            attributes.column = Some(self.coordinate()?);
        } else if self.is("AT") && !matches!(self.ahead(1).text, "END" | "END-OF-PAGE" | "EOP") {
            self.advance();
            self.position(attributes)?;
        } else if self.eat("PROMPT") {
            attributes.flags.push(ScreenFlag::Prompt);
            if self.eat("CHARACTER") || self.is("IS") || self.at_literal() {
                self.eat("IS");
                attributes.prompt = Some(self.operand()?);
            }
        } else {
            let value = match self.word() {
                "FOREGROUND-COLOR" | "FOREGROUND-COLOUR" => &mut attributes.foreground,
                "BACKGROUND-COLOR" | "BACKGROUND-COLOUR" => &mut attributes.background,
                "SIZE" if self.ahead(1).text != "ERROR" => &mut attributes.size,
                "TIMEOUT" | "TIME-OUT" => &mut attributes.timeout,
                _ => return Ok(false),
            };
            self.advance();
            self.eat_any(&["IS", "AFTER"]);
            *value = Some(self.operand()?);
        }
        Ok(true)
    }

    fn screen_flag(&mut self) -> Option<ScreenFlag> {
        if self.eat_phrase(&["BLANK", "LINE"]) {
            Some(ScreenFlag::BlankLine)
        } else if self.eat_phrase(&["BLANK", "SCREEN"]) {
            Some(ScreenFlag::BlankScreen)
        } else if self.eat_phrase(&["NO", "ECHO"]) {
            Some(ScreenFlag::NoEcho)
        } else if self.eat("ERASE") {
            self.skip(&["TO", "END", "OF"]);
            let is_line = self.eat("EOL") || self.ahead(1).kind != Kind::Number && self.eat("LINE");
            self.eat_any(&["EOS", "SCREEN"]);
            Some(if is_line { ScreenFlag::EraseLine } else { ScreenFlag::EraseScreen })
        } else {
            self.choose(&FLAGS)
        }
    }

    fn coordinate(&mut self) -> Parsed<Coordinate> {
        self.skip(&["NUMBER", "IS"]);
        let signs =
            [("PLUS", Sign::Plus), ("+", Sign::Plus), ("MINUS", Sign::Minus), ("-", Sign::Minus)];
        let relative = self.choose(&signs);
        if !self.at_operand() {
            return Ok(Coordinate {
                relative: relative.or(Some(Sign::Plus)),
                value: number(1, self.span()),
            });
        }
        Ok(Coordinate { relative, value: self.operand()? })
    }

    /// What follows AT: a line and a column, in two or three digits each.
    fn position(&mut self, attributes: &mut ScreenAttributes) -> Parsed<()> {
        let position = self.operand()?;
        if let Expr::Number(literal) = &position
            && let Some(value) = literal.integer()
        {
            let divisor = if literal.digits.len() > 4 { 1000 } else { 100 };
            let coordinate =
                |value| Some(Coordinate { relative: None, value: number(value, literal.span) });
            (attributes.line, attributes.column) =
                (coordinate(value / divisor), coordinate(value % divisor));
        } else {
            attributes.at = Some(position);
        }
        Ok(())
    }
}
