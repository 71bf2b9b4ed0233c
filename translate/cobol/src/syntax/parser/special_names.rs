//! The configuration section.

use super::literal::Constant;
use super::program::OBJECTS;
use super::{Parsed, Parser};
use crate::ast::{
    Alphabet, AlphabetOrder, ClassDefinition, Currency, Environment, Expr, Name, SwitchStatus,
};
use crate::syntax::token::Kind;
use crate::text::keywords::intrinsic_functions;

const MOST_SWITCH: u8 = 36;

/// What a mnemonic name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Device {
    Input,
    Output,
    Console,
    Error,
    /// A printer channel: the top of the next page.
    Channel,
    /// CSP: no spacing.
    SameLine,
    Switch(u8),
}

impl Device {
    fn named(word: &str) -> Option<Self> {
        let number = |prefix| word.strip_prefix(prefix)?.parse::<u8>().ok();
        Some(match word {
            "SYSIN" | "SYSIPT" | "STDIN" => Self::Input,
            "SYSOUT" | "SYSLST" | "SYSLIST" | "STDOUT" | "PRINT" | "PRINTER" | "PRINTER-1"
            | "SYSPCH" | "SYSPUNCH" => Self::Output,
            "CONSOLE" => Self::Console,
            "SYSERR" | "STDERR" => Self::Error,
            "FORMFEED" | "TOP" => Self::Channel,
            "CSP" => Self::SameLine,
            _ if word.len() == 3 && number("C").or(number("S")).is_some() => Self::Channel,
            _ => {
                let switch = ["SWITCH-", "SW-", "UPSI-"].into_iter().find_map(number);
                Self::Switch(switch.filter(|&switch| switch <= MOST_SWITCH)?)
            }
        })
    }
}

impl Parser<'_> {
    /// The device that the next word is a mnemonic name for.
    pub(super) fn mnemonic(&self) -> Option<Device> {
        let word = self.word();
        let scope = self.scopes().find(|scope| scope.names.contains(word))?;
        scope.mnemonics.get(word).copied()
    }

    /// The device that the next word names, by a mnemonic or by its own name.
    pub(super) fn device(&self) -> Option<Device> {
        self.mnemonic()
            .or_else(|| Device::named(self.word()).filter(|_| !self.is_declared(self.word())))
    }

    /// Of the computer paragraphs, all but two clauses are commentary.
    pub(super) fn computer_clause(&mut self, environment: &mut Environment) -> Parsed<()> {
        if self.eat_phrase(&["DEBUGGING", "MODE"]) {
            self.scope.debugging_mode = true;
        } else if self.eat("SEQUENCE") {
            self.eat("IS");
            environment.collating_sequence = Some(self.name()?);
        } else {
            self.advance();
        }
        Ok(())
    }

    pub(super) fn special_name(&mut self, environment: &mut Environment) -> Parsed<()> {
        if self.eat("ALPHABET") {
            environment.alphabets.push(self.alphabet()?);
        } else if self.eat("CLASS") {
            environment.classes.push(self.class_definition()?);
        } else if self.eat("SYMBOLIC") {
            self.symbolic_characters(environment)?;
        } else if self.eat("CURRENCY") {
            let currency = self.currency()?;
            self.scope.currency_symbol = Some(currency.symbol);
            environment.currency = Some(currency);
        } else if self.eat("DECIMAL-POINT") {
            self.eat("IS");
            self.expect("COMMA")?;
            environment.decimal_comma = true;
        } else if self.eat_phrase(&["NUMERIC", "SIGN"]) {
            self.skip(&["IS", "TRAILING", "SEPARATE", "CHARACTER"]);
            environment.separate_signs = true;
        } else if self.eat("CURSOR") {
            self.eat("IS");
            environment.cursor = Some(self.qualified_name()?);
        } else if self.eat_phrase(&["CRT", "STATUS"]) {
            self.eat("IS");
            environment.crt_status = Some(self.qualified_name()?);
        } else if self.eat_phrase(&["SCREEN", "CONTROL"]) || self.eat_phrase(&["EVENT", "STATUS"]) {
            self.eat("IS");
            self.qualified_name()?;
        } else if self.eat("CALL-CONVENTION") {
            self.integer()?;
            self.eat("IS");
            self.name()?;
        } else if !self.eat_phrase(&["CONSOLE", "IS", "CRT"]) {
            self.device_name(environment)?;
        }
        Ok(())
    }

    fn device_name(&mut self, environment: &mut Environment) -> Parsed<()> {
        let device = if self.eat("SWITCH") {
            let number = self.token().text.parse().ok().filter(|&number| number <= MOST_SWITCH);
            number.map(Device::Switch)
        } else {
            Device::named(self.word())
        };
        let Some(device) = device else {
            // COBOL-74 has no word ALPHABET.
            let order = self.ahead(2);
            if order.kind == Kind::Literal || ORDERS.iter().any(|&(word, _)| word == order.text) {
                environment.alphabets.push(self.alphabet()?);
                return Ok(());
            }
            return Err(self.expected("a device, a switch or a clause of SPECIAL-NAMES"));
        };
        self.advance();
        if self.eat("IS") || !self.is_any(&["ON", "OFF"]) {
            self.scope.mnemonics.insert(self.word(), device);
            self.declare()?;
        }
        while let Device::Switch(switch) = device
            && let Some(is_on) = self.choose(&[("ON", true), ("OFF", false)])
        {
            self.skip(&["STATUS", "IS"]);
            environment.switch_statuses.push(SwitchStatus { name: self.declare()?, switch, is_on });
        }
        Ok(())
    }

    fn alphabet(&mut self) -> Parsed<Alphabet> {
        let name = self.declare()?;
        self.eat_after("FOR", "ALPHANUMERIC");
        self.eat("IS");
        if let Some(is_ebcdic) = self.choose(&ORDERS) {
            let order = if is_ebcdic { AlphabetOrder::Ebcdic } else { AlphabetOrder::Native };
            return Ok(Alphabet { name, order });
        }
        let mut positions: Vec<Vec<u8>> = Vec::new();
        let mut is_listed = [false; 256];
        loop {
            let start = self.span();
            let mut bytes = self.characters()?;
            let is_shared = self.is("ALSO");
            while self.eat("ALSO") {
                bytes.extend(self.characters()?);
            }
            if bytes.iter().any(|&byte| std::mem::replace(&mut is_listed[usize::from(byte)], true))
            {
                return Err(
                    self.error(self.since(start), "an alphabet can list a character only once")
                );
            }
            match is_shared {
                true => positions.push(bytes),
                false => positions.extend(bytes.into_iter().map(|byte| vec![byte])),
            }
            if !self.at_literal() {
                return Ok(Alphabet { name, order: AlphabetOrder::Listed(positions) });
            }
        }
    }

    fn class_definition(&mut self) -> Parsed<ClassDefinition> {
        self.scope.classes.insert(self.word());
        let name = self.declare()?;
        self.eat_after("FOR", "ALPHANUMERIC");
        self.eat("IS");
        let mut bytes = self.list(Self::at_literal, Self::characters)?.concat();
        bytes.sort_unstable();
        let runs = bytes.chunk_by(|&before, &next| next - before <= 1);
        Ok(ClassDefinition { name, members: runs.map(|run| run[0]..=run[run.len() - 1]).collect() })
    }

    /// A literal's characters, an ordinal position, or a range of either, in order.
    fn characters(&mut self) -> Parsed<Vec<u8>> {
        let start = self.span();
        let first = self.character_literal()?;
        if !self.eat_any(&["THRU", "THROUGH"]) {
            return Ok(first);
        }
        match (&first[..], &self.character_literal()?[..]) {
            (&[first], &[last]) if first <= last => Ok((first..=last).collect()),
            (&[first], &[last]) => Ok((last..=first).rev().collect()),
            _ => Err(self.error(self.since(start), "each end of a range must be one character")),
        }
    }

    fn character_literal(&mut self) -> Parsed<Vec<u8>> {
        let literal = self.literal()?;
        let byte = match &literal {
            Expr::Text(bytes, _) | Expr::All(bytes, _) => return Ok(bytes.clone()),
            Expr::Figurative(figurative, _) => Some(figurative.byte()),
            Expr::Number(number) => {
                number.integer().and_then(|ordinal| (ordinal - 1).try_into().ok())
            }
            _ => None,
        };
        let message = "expected a character, or its position from 1 to 256";
        byte.map(|byte| vec![byte]).ok_or_else(|| self.error(literal.span(), message))
    }

    fn symbolic_characters(&mut self, environment: &Environment) -> Parsed<()> {
        if self.eat("CONSTANT") {
            return self.list(Self::at_symbolic_name, Self::symbolic_constant).map(drop);
        }
        self.eat_after("FOR", "ALPHANUMERIC");
        self.skip(&["CHARACTERS", "CHARACTER"]);
        let groups = self.list(Self::at_symbolic_name, |parser| {
            let names =
                parser.list(Self::at_name, |parser| Ok((parser.word(), parser.declare()?)))?;
            parser.eat_any(&["IS", "ARE"]);
            let positions = names.into_iter().map(|name| Ok((name, parser.character_literal()?)));
            positions.collect::<Parsed<Vec<_>>>()
        })?;
        let alphabet = self.after("IN", Self::name)?;
        for ((word, name), mut bytes) in groups.into_iter().flatten() {
            if let Some(alphabet) = &alphabet {
                bytes = self.character_in(environment, alphabet, &bytes)?;
            }
            self.scope.constants.insert(word, Constant::plain(Expr::All(bytes, name.span)));
        }
        Ok(())
    }

    fn symbolic_constant(&mut self) -> Parsed<()> {
        let word = self.word();
        self.declare()?;
        self.eat("IS");
        let value = self.literal()?;
        self.scope.constants.insert(word, Constant::plain(value));
        Ok(())
    }

    fn at_symbolic_name(&self) -> bool {
        self.at_name() && !self.at_environment_header() && Device::named(self.word()).is_none()
    }

    /// The character at a position, counted from 0, of an alphabet.
    fn character_in(
        &mut self,
        environment: &Environment,
        name: &Name,
        position: &[u8],
    ) -> Parsed<Vec<u8>> {
        let alphabet = environment.alphabets.iter().find(|known| known.name.text == name.text);
        let index = position.first().map_or(0, |&index| usize::from(index));
        match alphabet.map(|alphabet| &alphabet.order) {
            Some(AlphabetOrder::Native) => Ok(position.to_vec()),
            Some(AlphabetOrder::Listed(listed)) => {
                let others =
                    (0..=u8::MAX).filter(|byte| !listed.iter().any(|same| same.contains(byte)));
                let byte = listed.iter().map(|same| same[0]).chain(others).nth(index);
                byte.map(|byte| vec![byte])
                    .ok_or_else(|| self.error(name.span, "the alphabet is too short"))
            }
            Some(AlphabetOrder::Ebcdic) => {
                Err(self.unsupported(name.span, "a symbolic character in an EBCDIC alphabet"))
            }
            None => Err(self.error(name.span, format!("`{}` is not an alphabet", name.text))),
        }
    }

    fn currency(&mut self) -> Parsed<Currency> {
        self.skip(&["SIGN", "IS"]);
        let mut span = self.span();
        let text = self.text_literal()?;
        let mut symbol = text.clone();
        if self.eat_after("WITH", "PICTURE") {
            self.expect("SYMBOL")?;
            span = self.span();
            symbol = self.text_literal()?;
        }
        match self.letters_of(&symbol).chars().collect::<Vec<_>>()[..] {
            [symbol]
                if !"0123456789ABCDNPRSVXZ *+-,.;()\"/".contains(symbol.to_ascii_uppercase()) =>
            {
                Ok(Currency { text, symbol })
            }
            _ => {
                Err(self.error(span, "a currency symbol is one character that pictures do not use"))
            }
        }
    }

    pub(super) fn repository_entry(&mut self, environment: &mut Environment) -> Parsed<()> {
        if self.is_any(&["CLASS", "INTERFACE", "PROPERTY"]) {
            self.refuse(OBJECTS, self.span());
            return Err(super::Failed);
        }
        if self.eat("PROGRAM") {
            let (word, name) = (self.word(), self.program_name()?);
            let name = self.after("AS", Self::program_name)?.unwrap_or(name);
            self.scope.names.insert(word);
            self.scope
                .constants
                .insert(word, Constant::plain(Expr::Text(name.text.into(), name.span)));
            return Ok(());
        }
        self.expect("FUNCTION")?;
        if self.eat_phrase(&["ALL", "INTRINSIC"]) {
            self.scope.functions.extend(intrinsic_functions());
            return Ok(());
        }
        let more = |parser: &Self| {
            parser.token().kind == Kind::Word
                && !parser.is_any(&["FUNCTION", "PROGRAM", "INTRINSIC", "AS"])
                && !parser.at_environment_header()
        };
        let names = self.list(more, |parser| {
            parser.scope.functions.insert(parser.word());
            parser.name()
        })?;
        let external = self.after("AS", Self::program_name)?.map(|name| name.text);
        if !self.eat("INTRINSIC") {
            environment.functions.extend(names.into_iter().map(|name| (name, external.clone())));
        }
        Ok(())
    }
}

/// The named alphabets, and whether each is EBCDIC.
const ORDERS: [(&str, bool); 5] = [
    ("NATIVE", false),
    ("STANDARD-1", false),
    ("STANDARD-2", false),
    ("ASCII", false),
    ("EBCDIC", true),
];
