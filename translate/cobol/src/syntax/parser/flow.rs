//! IF, PERFORM, SEARCH, and the statements that jump or stop.

use super::statement::AT_END;
use super::{Parsed, Parser};
use crate::ast::{
    Condition, Exit, Expr, Perform, PerformBody, Repeat, Search, StatementKind, Varying,
};
use crate::desugar::number;
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// A condition that statements follow. After an error these are still parsed.
    fn guarding_condition(&mut self) -> Parsed<Condition> {
        self.condition().inspect_err(|_| self.recover())
    }

    pub(super) fn if_statement(&mut self) -> Parsed<StatementKind> {
        let condition = self.guarding_condition();
        self.eat("THEN");
        let then = self.statements()?;
        let otherwise = self.after("ELSE", Self::statements)?.unwrap_or_default();
        self.eat("END-IF");
        Ok(StatementKind::If { condition: condition?, then, otherwise })
    }

    pub(super) fn perform(&mut self) -> Parsed<StatementKind> {
        let is_inline = !self.is_procedure_name(self.token()) || self.at_times();
        let range = self.parse_if(!is_inline, Self::procedure_range)?;
        let repeat = self.repeat().inspect_err(|_| self.recover());
        let body = match range {
            Some((first, last)) => PerformBody::Range { first, last },
            None => {
                self.sentence.open_performs += 1;
                let statements = self.statements();
                self.sentence.open_performs -= 1;
                self.close_with("END-PERFORM");
                PerformBody::Inline(statements?)
            }
        };
        Ok(StatementKind::Perform(Perform { body, repeat: repeat? }.into()))
    }

    /// Whether one operand and then TIMES come next.
    fn at_times(&self) -> bool {
        let mut distance = 1 + usize::from(self.is_any(&["FUNCTION", "+"]));
        while matches!(self.ahead(distance).text, "OF" | "IN") {
            distance += 2;
        }
        self.ahead(distance).text == "TIMES" || self.ahead(distance).text == "("
    }

    fn repeat(&mut self) -> Parsed<Repeat> {
        if self.eat_phrase(&["UNTIL", "EXIT"]) || !self.at_name() && self.eat("FOREVER") {
            return Ok(Repeat::Forever);
        }
        if self.at_operand() && self.at_times() {
            let count = self.operand()?;
            return self.expect("TIMES").map(|()| Repeat::Times(count));
        }
        let has_test = self.eat_after("WITH", "TEST");
        let test_after = has_test && self.expect_choice(&[("BEFORE", false), ("AFTER", true)])?;
        if self.eat("VARYING") {
            let mut loops = vec![self.varying()?];
            while self.eat("AFTER") {
                const MOST_LOOPS: usize = 16;
                if loops.len() == MOST_LOOPS {
                    return Err(self.error(
                        self.span(),
                        format!("one PERFORM can vary at most {MOST_LOOPS} items"),
                    ));
                }
                loops.push(self.varying()?);
            }
            Ok(Repeat::Varying { loops, test_after })
        } else if has_test || self.is("UNTIL") {
            self.expect("UNTIL")?;
            Ok(Repeat::Until { condition: self.condition()?, test_after })
        } else {
            Ok(Repeat::Once)
        }
    }

    fn varying(&mut self) -> Parsed<Varying> {
        let item = self.reference()?;
        self.expect("FROM")?;
        let from = self.expression()?;
        let by = self.after("BY", Self::expression)?.unwrap_or_else(|| number(1, item.span));
        self.expect("UNTIL")?;
        Ok(Varying { item, from, by, until: self.condition()? })
    }

    pub(super) fn search(&mut self) -> Parsed<StatementKind> {
        let is_all = self.eat("ALL");
        let table = self.reference()?;
        let varying = self.after("VARYING", Self::reference)?;
        let has_end = self.eat_phrase_start(AT_END, false);
        let at_end = self.parse_if(has_end, Self::required_statements)?.unwrap_or_default();
        let mut whens = Vec::new();
        self.expect("WHEN")?;
        loop {
            let condition = self.guarding_condition();
            let statements = self.statements()?;
            whens.extend(condition.map(|condition| (condition, statements)));
            // The WHEN after a SEARCH ALL's only one is an outer EVALUATE's.
            if is_all || self.is_phrase(&["WHEN", "OTHER"]) || !self.eat("WHEN") {
                break;
            }
        }
        self.eat("END-SEARCH");
        if whens.is_empty() {
            return Err(super::Failed);
        }
        Ok(StatementKind::Search(Search { is_all, table, varying, at_end, whens }.into()))
    }

    fn at_procedure_name(&self) -> bool {
        self.is_procedure_name(self.token()) && !self.at_header_in_area_a()
    }

    pub(super) fn go_to(&mut self) -> Parsed<StatementKind> {
        self.eat("TO");
        if self.is(".") {
            return Ok(StatementKind::GoTo(None));
        }
        let mut targets = self.list(Self::at_procedure_name, Self::procedure_name)?;
        if targets.len() == 1 && !self.is("DEPENDING") {
            return Ok(StatementKind::GoTo(targets.pop()));
        }
        self.expect("DEPENDING")?;
        self.skip(&["ON"]);
        Ok(StatementKind::GoToDepending { targets, selector: self.operand()? })
    }

    pub(super) fn alter(&mut self) -> Parsed<StatementKind> {
        let pairs = self.list(Self::at_procedure_name, |parser| {
            let paragraph = parser.procedure_name()?;
            parser.expect("TO")?;
            parser.eat_phrase(&["PROCEED", "TO"]);
            Ok((paragraph, parser.procedure_name()?))
        });
        pairs.map(StatementKind::Alter)
    }

    pub(super) fn continue_statement(&mut self) -> Parsed<StatementKind> {
        if !self.eat("AFTER") {
            return Ok(StatementKind::Continue);
        }
        let seconds = self.expression()?;
        self.expect("SECONDS").map(|()| StatementKind::Sleep(seconds))
    }

    pub(super) fn exit(&mut self) -> Parsed<StatementKind> {
        let start = self.previous().span;
        // A PERFORM on the next line, outside any loop, is a statement of its own.
        let in_loop = self.sentence.open_performs > 0;
        let exit = if self.eat("PROGRAM") {
            return self.returned_value().map(StatementKind::ExitProgram);
        } else if self.eat("FUNCTION") {
            return Ok(StatementKind::GoBack(None));
        } else if self.eat("PARAGRAPH") {
            Exit::Paragraph
        } else if self.eat("SECTION") {
            Exit::Section
        } else if (in_loop || !self.token().layout.starts_line) && self.eat("PERFORM") {
            if !in_loop {
                return Err(
                    self.error(self.since(start), "EXIT PERFORM must be within an inline PERFORM")
                );
            }
            if self.eat("CYCLE") { Exit::PerformCycle } else { Exit::Perform }
        } else {
            return Ok(StatementKind::Continue);
        };
        Ok(StatementKind::Exit(exit))
    }

    pub(super) fn returned_value(&mut self) -> Parsed<Option<Expr>> {
        let is_there = self.eat_any(&["RETURNING", "GIVING"]);
        self.parse_if(is_there, Self::operand)
    }

    pub(super) fn stop(&mut self) -> Parsed<StatementKind> {
        if !self.eat("RUN") {
            if !self.at_literal() && !self.is_declared(self.word()) {
                return Err(self.expected("`RUN` or a literal"));
            }
            return self.operand().map(StatementKind::StopLiteral);
        }
        for (word, usual) in [("ERROR", 1), ("NORMAL", 0)] {
            if self.eat_after("WITH", word) {
                self.eat("STATUS");
                let status = self.parse_if(self.at_operand(), Self::operand)?;
                return Ok(StatementKind::StopRun(
                    status.or(Some(number(usual, self.previous().span))),
                ));
            }
        }
        let is_bare = self.token().kind == Kind::Number && !self.token().layout.starts_line;
        let status = if is_bare { Some(self.operand()?) } else { self.returned_value()? };
        Ok(StatementKind::StopRun(status))
    }
}
