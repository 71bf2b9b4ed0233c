//! INSPECT, STRING and UNSTRING.

use super::statement::OVERFLOW;
use super::{Parsed, Parser};
use crate::ast::{
    Bounds, Conversion, Delimiter, Expr, Inspect, Pattern, Reference, Replacement, StatementKind,
    StringStatement, Tally, Unstring, UnstringTarget,
};

type Adjective = fn(Expr) -> Pattern;

const ADJECTIVES: [(&str, Adjective); 4] = [
    ("ALL", Pattern::All),
    ("LEADING", Pattern::Leading),
    ("TRAILING", Pattern::Trailing),
    ("FIRST", Pattern::First),
];

impl Parser<'_> {
    pub(super) fn inspect(&mut self) -> Parsed<StatementKind> {
        let subject = self.operand()?;
        if !self.is_any(&["TALLYING", "REPLACING", "CONVERTING"]) {
            return Err(self.expected("TALLYING, REPLACING or CONVERTING"));
        }
        let tallying = self.after("TALLYING", Self::tallies)?.unwrap_or_default();
        let replacing = self.after("REPLACING", Self::replacements)?.unwrap_or_default();
        let converts = replacing.is_empty() && self.eat("CONVERTING");
        let converting = self.parse_if(converts, Self::conversion)?;
        Ok(StatementKind::Inspect(Inspect { subject, tallying, replacing, converting }.into()))
    }

    pub(super) fn transform(&mut self) -> Parsed<StatementKind> {
        let subject = self.operand()?;
        self.eat("CHARACTERS");
        self.expect("FROM")?;
        let (tallying, replacing, converting) = (Vec::new(), Vec::new(), Some(self.conversion()?));
        Ok(StatementKind::Inspect(Inspect { subject, tallying, replacing, converting }.into()))
    }

    fn at_pattern(&self) -> bool {
        self.at_operand() || self.is_any(&["CHARACTERS", "LEADING", "TRAILING", "FIRST"])
    }

    /// `adjective` is the one in force, which carries over to operands that have none.
    fn pattern(&mut self, adjective: &mut Option<Adjective>) -> Parsed<Pattern> {
        if self.eat("CHARACTERS") {
            return Ok(Pattern::Characters);
        }
        let is_name =
            self.at_name() && adjective.is_some() && matches!(self.ahead(1).text, "BY" | ".");
        if !is_name {
            *adjective = self.choose(&ADJECTIVES).or(*adjective);
        }
        match adjective {
            Some(adjective) => self.operand().map(*adjective),
            None => Err(self.expected("CHARACTERS, ALL, LEADING or FIRST")),
        }
    }

    fn tallies(&mut self) -> Parsed<Vec<Tally>> {
        let (mut counter, mut adjective) = (self.counter()?, None);
        self.list(Self::at_pattern, |parser| {
            if parser.at_name() {
                let start = parser.at;
                let is_counter = parser.operand().is_ok() && parser.is("FOR");
                parser.at = start;
                if is_counter {
                    (counter, adjective) = (parser.counter()?, None);
                }
            }
            let start = parser.span();
            match parser.pattern(&mut adjective)? {
                Pattern::First(_) => {
                    Err(parser.error(start, "FIRST can only be used in REPLACING"))
                }
                pattern => {
                    parser.count_words(counter.subscripts.iter().map(Expr::words).sum())?;
                    Ok(Tally { counter: counter.clone(), pattern, bounds: parser.bounds()? })
                }
            }
        })
    }

    fn counter(&mut self) -> Parsed<Reference> {
        let counter = self.reference()?;
        self.expect("FOR").map(|()| counter)
    }

    fn replacements(&mut self) -> Parsed<Vec<Replacement>> {
        let mut adjective = None;
        self.list(Self::at_pattern, |parser| {
            let pattern = parser.pattern(&mut adjective)?;
            parser.expect("BY")?;
            Ok(Replacement { pattern, by: parser.operand()?, bounds: parser.bounds()? })
        })
    }

    fn conversion(&mut self) -> Parsed<Conversion> {
        let from = self.operand()?;
        self.expect("TO")?;
        Ok(Conversion { from, to: self.operand()?, bounds: self.bounds()? })
    }

    fn bounds(&mut self) -> Parsed<Bounds> {
        let mut bounds = Bounds::default();
        loop {
            let bound = match self.word() {
                "BEFORE" if bounds.before.is_none() => &mut bounds.before,
                "AFTER" if bounds.after.is_none() => &mut bounds.after,
                _ => return Ok(bounds),
            };
            self.advance();
            self.skip(&["INITIAL"]);
            *bound = Some(self.operand()?);
        }
    }

    fn pointer(&mut self) -> Parsed<Option<Reference>> {
        let is_there = self.eat_after("WITH", "POINTER");
        self.eat("IS");
        self.parse_if(is_there, Self::reference)
    }

    pub(super) fn string(&mut self) -> Parsed<StatementKind> {
        let groups = self.list(Self::at_operand, |parser| {
            let values = parser.operands()?;
            let is_delimited = parser.eat("DELIMITED");
            parser.eat("BY");
            let has_delimiter = is_delimited && !parser.eat("SIZE");
            let delimiter = parser.parse_if(has_delimiter, Self::operand)?;
            parser.count_words(delimiter.as_ref().map_or(0, Expr::words) * (values.len() - 1))?;
            Ok(values.into_iter().map(move |value| (value, delimiter.clone())))
        })?;
        let sources: Vec<_> = groups.into_iter().flatten().collect();
        if let [(Expr::Text(stem, _), _), _, ..] = &sources[..] {
            self.scope.stems.push(stem.clone());
        }
        self.expect("INTO")?;
        let (into, pointer) = (self.reference()?, self.pointer()?);
        let overflow = self.handlers(OVERFLOW)?;
        self.eat("END-STRING");
        Ok(StatementKind::String(StringStatement { sources, into, pointer, overflow }.into()))
    }

    pub(super) fn unstring(&mut self) -> Parsed<StatementKind> {
        let source = self.operand()?;
        let mut delimiters = Vec::new();
        while self.eat(if delimiters.is_empty() { "DELIMITED" } else { "OR" }) {
            self.eat("BY");
            let is_all = self.eat("ALL");
            delimiters.push(Delimiter { value: self.operand()?, is_all });
        }
        self.expect("INTO")?;
        let targets = self.list(Self::at_name, |parser| {
            let item = parser.reference()?;
            Ok(UnstringTarget {
                item,
                delimiter: parser.item_in("DELIMITER")?,
                count: parser.item_in("COUNT")?,
            })
        })?;
        let (pointer, tallying) = (self.pointer()?, self.item_in("TALLYING")?);
        let overflow = self.handlers(OVERFLOW)?;
        self.eat("END-UNSTRING");
        Ok(StatementKind::Unstring(
            Unstring { source, delimiters, targets, pointer, tallying, overflow }.into(),
        ))
    }

    /// `word [IN] item`
    fn item_in(&mut self, word: &str) -> Parsed<Option<Reference>> {
        let is_there = self.eat_phrase(&[word, "IN"]) || !self.at_name() && self.eat(word);
        self.parse_if(is_there, Self::reference)
    }
}
