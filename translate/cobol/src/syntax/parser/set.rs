//! SET and INITIALIZE.

use super::special_names::Device;
use super::{Parsed, Parser};
use crate::ast::{Category, Expr, Initialize, Reference, StatementKind};

const CATEGORIES: [(&str, Category); 6] = [
    ("ALPHABETIC", Category::Alphabetic),
    ("ALPHANUMERIC", Category::Alphanumeric),
    ("ALPHANUMERIC-EDITED", Category::AlphanumericEdited),
    ("NUMERIC", Category::Numeric),
    ("NUMERIC-EDITED", Category::NumericEdited),
    ("NATIONAL", Category::National),
];

impl Parser<'_> {
    pub(super) fn set(&mut self) -> Parsed<StatementKind> {
        if self.is("ENVIRONMENT") && !self.at_name() {
            let pairs = self.list(
                |parser| parser.is("ENVIRONMENT") && !parser.at_division(),
                |parser| {
                    parser.advance();
                    let name = parser.operand()?;
                    parser.expect("TO")?;
                    Ok((name, parser.operand()?))
                },
            );
            return pairs.map(StatementKind::SetEnvironment);
        }
        if self.at_switch() {
            return Ok(StatementKind::SetSwitches(
                self.list(Self::at_switch, Self::switch_settings)?.concat(),
            ));
        }
        let targets = self.list(Self::at_name, Self::item_or_address)?;
        if let Some(is_down) = self.choose(&[("UP", false), ("DOWN", true)]) {
            self.expect("BY")?;
            let targets = self.only_items(targets)?;
            return Ok(StatementKind::SetBy { targets, amount: self.expression()?, is_down });
        }
        self.expect("TO")?;
        if let Some(value) = self.choose(&[("TRUE", true), ("FALSE", false)]) {
            return Ok(StatementKind::SetCondition { names: self.only_items(targets)?, value });
        }
        let start = self.span();
        let value = if !self.at_name() && self.is("ENTRY") {
            self.address_of(start)?
        } else if self.eat_phrase(&["SIZE", "OF"]) {
            Expr::LengthOf(self.operand()?.into(), self.since(start))
        } else if self.at_address() {
            self.item_or_address()?
        } else {
            self.expression()?
        };
        Ok(StatementKind::Set { targets, value })
    }

    /// Even a program with an item called ADDRESS means an address where only one makes sense.
    fn at_address(&self) -> bool {
        self.is_phrase(&["ADDRESS", "OF"])
    }

    pub(super) fn item_or_address(&mut self) -> Parsed<Expr> {
        let start = self.span();
        if self.eat_phrase(&["ADDRESS", "OF"]) {
            self.address_of(start)
        } else if self.is("NULL") {
            self.operand()
        } else {
            self.reference().map(Expr::Reference)
        }
    }

    fn only_items(&mut self, targets: Vec<Expr>) -> Parsed<Vec<Reference>> {
        let items = targets.into_iter().map(|target| match target {
            Expr::Reference(item) => Ok(item),
            other => Err(self.error(other.span(), "an address can only be set TO another")),
        });
        items.collect()
    }

    fn at_switch(&self) -> bool {
        matches!(self.device(), Some(Device::Switch(_)))
    }

    fn switch_settings(&mut self) -> Parsed<Vec<(u8, bool)>> {
        let mut switches = Vec::new();
        while let Some(Device::Switch(switch)) = self.device() {
            switches.push(switch);
            self.advance();
        }
        self.expect("TO")?;
        let is_on = self.expect_choice(&[("ON", true), ("OFF", false)])?;
        Ok(switches.into_iter().map(|switch| (switch, is_on)).collect())
    }

    pub(super) fn initialize(&mut self) -> Parsed<StatementKind> {
        let targets = self.references()?;
        let with_filler = self.eat_after("WITH", "FILLER");
        let mut to_value = match self.eat("ALL") {
            true => CATEGORIES.map(|(_, category)| category).to_vec(),
            false => self.choose(&CATEGORIES).into_iter().collect(),
        };
        if self.eat_after("TO", "VALUE") && to_value.is_empty() {
            to_value = CATEGORIES.map(|(_, category)| category).to_vec();
        }
        let mut replacing = Vec::new();
        if self.eat_after("THEN", "REPLACING") {
            let more = |parser: &Self| CATEGORIES.iter().any(|(word, _)| parser.is(word));
            replacing = self.list(more, |parser| {
                let category = parser.expect_choice(&CATEGORIES)?;
                parser.eat("DATA");
                parser.expect("BY")?;
                Ok((category, parser.operand()?))
            })?;
        }
        self.eat("THEN");
        let to_default =
            self.eat_after("TO", "DEFAULT") || to_value.is_empty() && replacing.is_empty();
        Ok(StatementKind::Initialize(
            Initialize { targets, with_filler, to_value, replacing, to_default }.into(),
        ))
    }
}
