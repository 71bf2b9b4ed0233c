//! ACCEPT and DISPLAY.

use super::program::COMMUNICATION;
use super::special_names::Device;
use super::statement::EXCEPTION;
use super::{Failed, Parsed, Parser};
use crate::ast::{
    Accept, AcceptSource, Display, DisplayDevice, Expr, Handlers, ScreenAttributes, Statement,
    StatementKind,
};

fn plain_display(items: Vec<Expr>) -> Display {
    Display {
        items,
        upon: DisplayDevice::Output,
        no_advancing: false,
        screen: None,
        exception: Handlers::default(),
    }
}

impl Parser<'_> {
    /// Adds all but the last of the statements that accept a screen to `list`.
    pub(super) fn accept(&mut self, list: &mut Vec<Statement>) -> Parsed<StatementKind> {
        let has_target = !self.eat("OMITTED");
        let target = self.parse_if(has_target, Self::reference)?;
        if self.is_phrase(&["MESSAGE", "COUNT"]) || self.is("COUNT") {
            self.refuse(COMMUNICATION, self.span());
            return Err(Failed);
        }
        let is_on_screen = self.ahead(2).text != "STATUS" && self.eat_phrase(&["FROM", "CRT"]);
        let mut screen = is_on_screen.then(Box::default);
        let source = self.after("FROM", Self::accept_source)?.unwrap_or(AcceptSource::Console);
        while self.screen_phrase(&mut screen)? || self.no_advancing() {}
        let exception = self.console_handlers()?;
        self.eat("END-ACCEPT");
        let mut accept = Accept { target, source, screen, exception };
        if let Some(target) = &accept.target
            && let Some(whole) = self.scope.screens.find(target)
        {
            let kind = self.use_screen(whole, true, accept.screen.take(), target.span, list);
            list.push(Statement { kind, span: target.span });
            (accept.target, accept.source) = (None, AcceptSource::ScreenOutcome);
        }
        Ok(StatementKind::Accept(accept.into()))
    }

    fn accept_source(&mut self) -> Parsed<AcceptSource> {
        let is_console = matches!(self.device(), Some(Device::Input | Device::Console));
        let (source, length) = match (self.word(), self.ahead(1).text) {
            _ if is_console => (AcceptSource::Console, 1),
            ("DATE", "YYYYMMDD") => (AcceptSource::DateYyyymmdd, 2),
            ("DATE", _) => (AcceptSource::Date, 1),
            ("DAY", "YYYYDDD") => (AcceptSource::DayYyyyddd, 2),
            ("DAY", _) => (AcceptSource::Day, 1),
            ("DAY-OF-WEEK", _) => (AcceptSource::DayOfWeek, 1),
            ("TIME", _) => (AcceptSource::Time, 1),
            ("COMMAND-LINE", _) => (AcceptSource::CommandLine, 1),
            ("ARGUMENT-NUMBER", _) => (AcceptSource::ArgumentNumber, 1),
            ("ARGUMENT-VALUE", _) => (AcceptSource::ArgumentValue, 1),
            ("ENVIRONMENT-VALUE", _) => (AcceptSource::EnvironmentValue, 1),
            ("CRT", "STATUS") => (AcceptSource::EscapeKey, 2),
            ("LINE", "NUMBER") => (AcceptSource::Lines, 2),
            ("LINES", _) => (AcceptSource::Lines, 1),
            ("COLUMNS" | "COLS", _) => (AcceptSource::Columns, 1),
            ("ESCAPE", "KEY") => (AcceptSource::EscapeKey, 2),
            ("EXCEPTION", "STATUS") => (AcceptSource::ExceptionStatus, 2),
            ("USER", "NAME") => (AcceptSource::UserName, 2),
            ("ENVIRONMENT", _) => {
                self.advance();
                return self.operand().map(AcceptSource::Environment);
            }
            _ => return Err(self.expected("an input device, DATE, DAY, TIME or another source")),
        };
        self.at += length;
        Ok(source)
    }

    /// Adds all but the last of several positioned parts to `list`.
    pub(super) fn display(&mut self, list: &mut Vec<Statement>) -> Parsed<StatementKind> {
        let mut start = self.previous().span;
        loop {
            let mut display = Box::new(self.display_part()?);
            let is_last = display.screen.is_none() || !self.at_operand();
            self.display_screens(&mut display, list);
            if is_last {
                display.exception = self.console_handlers()?;
                self.eat("END-DISPLAY");
                return Ok(StatementKind::Display(display));
            }
            list.push(Statement { kind: StatementKind::Display(display), span: self.since(start) });
            start = self.span();
        }
    }

    /// Where the items are screens, adds what displays them to `list`, and leaves no item.
    fn display_screens(&mut self, display: &mut Display, list: &mut Vec<Statement>) {
        let screen = |item: &Expr| match item {
            Expr::Reference(name) => Some((self.scope.screens.find(name)?, name.span)),
            _ => None,
        };
        let Some(screens) = display.items.iter().map(screen).collect::<Option<Vec<_>>>() else {
            return;
        };
        for (screen, span) in screens {
            let kind = self.use_screen(screen, false, display.screen.clone(), span, list);
            list.push(Statement { kind, span });
        }
        *display = plain_display(Vec::new());
    }

    fn display_part(&mut self) -> Parsed<Display> {
        let mut display = plain_display(self.operands()?);
        loop {
            if self.eat_phrase(&["UPON", "CRT"]) {
                display.screen.get_or_insert_default();
            } else if self.eat("UPON") {
                display.upon = self.display_device()?;
            } else if self.no_advancing() {
                display.no_advancing = true;
            } else if !self.screen_phrase(&mut display.screen)? {
                return Ok(display);
            }
        }
    }

    fn no_advancing(&mut self) -> bool {
        self.eat_phrase(&["NO", "ADVANCING"]) || self.eat_phrase(&["WITH", "NO", "ADVANCING"])
    }

    fn display_device(&mut self) -> Parsed<DisplayDevice> {
        let device = match (self.device(), self.word()) {
            (Some(Device::Output | Device::Console), _) => DisplayDevice::Output,
            (Some(Device::Error), _) => DisplayDevice::Error,
            (_, "ENVIRONMENT-NAME") => DisplayDevice::EnvironmentName,
            (_, "ENVIRONMENT-VALUE") => DisplayDevice::EnvironmentValue,
            (_, "ARGUMENT-NUMBER") => DisplayDevice::ArgumentNumber,
            (_, "COMMAND-LINE") => DisplayDevice::CommandLine,
            _ => return Err(self.expected("an output device")),
        };
        self.advance();
        Ok(device)
    }

    /// Parses one phrase that puts the statement on the screen, if one is next.
    fn screen_phrase(&mut self, screen: &mut Option<Box<ScreenAttributes>>) -> Parsed<bool> {
        let was_plain = screen.is_none();
        let has_with = self.eat("WITH");
        if self.screen_attribute(screen.get_or_insert_default())? {
            return Ok(true);
        }
        screen.take_if(|_| was_plain);
        if has_with {
            Err(self.expected("`NO ADVANCING` or a screen attribute"))
        } else {
            Ok(false)
        }
    }

    /// Within an outer statement's ON EXCEPTION, a lone NOT ON EXCEPTION is that statement's.
    fn console_handlers(&mut self) -> Parsed<Handlers> {
        if self.is("NOT") && self.sentence.in_exception_phrase {
            return Ok(Handlers::default());
        }
        self.handlers(EXCEPTION)
    }

    /// OS/VS COBOL's EXHIBIT shows each item after its name.
    pub(super) fn exhibit(&mut self) -> Parsed<StatementKind> {
        if self.is("CHANGED") {
            return Err(self.unsupported(self.span(), "EXHIBIT CHANGED"));
        }
        self.skip(&["NAMED"]);
        let mut items = Vec::new();
        for operand in self.operands()? {
            let gap = if items.is_empty() { "" } else { " " };
            let label = match &operand {
                Expr::Reference(item) => format!("{gap}{} = ", item.name.text),
                _ => gap.to_owned(),
            };
            items.extend((!label.is_empty()).then(|| Expr::Text(label.into(), operand.span())));
            items.push(operand);
        }
        Ok(StatementKind::Display(plain_display(items).into()))
    }
}
