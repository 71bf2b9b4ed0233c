//! The clauses of a data description entry.

use super::program::OBJECTS;
use super::{Failed, Parsed, Parser};
use crate::ast::{DataEntry, Expr, Occurs, Picture, Reference, SignClause, SortKey, Usage};
use crate::syntax::token::Kind;
use crate::text::keywords::Reserved;

const CLAUSES: [&str; 21] = [
    "SAME",
    "PIC",
    "PICTURE",
    "VALUE",
    "VALUES",
    "REDEFINES",
    "OCCURS",
    "USAGE",
    "SIGN",
    "LEADING",
    "TRAILING",
    "JUST",
    "JUSTIFIED",
    "SYNC",
    "SYNCHRONIZED",
    "SYNCHRONISED",
    "BLANK",
    "EXTERNAL",
    "GLOBAL",
    "BASED",
    "IS",
];

fn usage(word: &str) -> Option<Usage> {
    let integer = |bytes, is_signed| Usage::Integer { bytes, is_signed };
    let comp = word.strip_prefix("COMPUTATIONAL").or_else(|| word.strip_prefix("COMP"));
    Some(match (comp, word) {
        (Some("" | "-4"), _) | (_, "BINARY") => Usage::Binary,
        (Some("-1"), _) | (_, "FLOAT-SHORT" | "FLOAT") => Usage::Float,
        (Some("-2"), _) | (_, "FLOAT-LONG" | "DOUBLE") => Usage::Double,
        (Some("-3"), _) | (_, "PACKED-DECIMAL") => Usage::Packed,
        (Some("-5"), _) => Usage::NativeBinary,
        (Some("-6"), _) => Usage::UnsignedPacked,
        (Some("-X" | "-N"), _) => Usage::CompactBinary,
        (_, "DISPLAY") => Usage::Display,
        (_, "INDEX") => Usage::Index,
        (_, "POINTER") => Usage::Pointer,
        (_, "PROGRAM-POINTER" | "PROCEDURE-POINTER" | "FUNCTION-POINTER") => Usage::ProgramPointer,
        (_, "NATIONAL") => Usage::National,
        (_, "BINARY-CHAR") => integer(1, true),
        (_, "BINARY-SHORT" | "SIGNED-SHORT") => integer(2, true),
        (_, "BINARY-LONG" | "BINARY-INT" | "SIGNED-INT") => integer(4, true),
        (_, "BINARY-DOUBLE" | "BINARY-LONG-LONG" | "BINARY-C-LONG" | "SIGNED-LONG") => {
            integer(8, true)
        }
        (_, "UNSIGNED-SHORT") => integer(2, false),
        (_, "UNSIGNED-INT") => integer(4, false),
        (_, "UNSIGNED-LONG") => integer(8, false),
        _ => return None,
    })
}

impl Parser<'_> {
    /// Whether the word after a level number starts a clause, and so is not the entry's name.
    pub(super) fn at_data_clause(&self) -> bool {
        let (word, next) = (self.word(), self.ahead(1).text);
        if !self.is_any(&CLAUSES) && usage(word).is_none() {
            return false;
        }
        let is_followed =
            matches!(next, "PIC" | "PICTURE" | "USAGE" | "REDEFINES" | "OCCURS" | "VALUE" | ".");
        let can_be_name = match word {
            "BINARY" => !self.conventions.source.reserves_standard_words,
            "POINTER" | "INDEX" => {
                next != "." && next != "VALUE" || !self.conventions.source.reserves_standard_words
            }
            _ => self.token().keyword.reserved != Reserved::Always && !word.contains('-'),
        };
        !(is_followed && can_be_name)
    }

    /// At a name in a list of keys or indexes.
    fn at_listed_name(&self) -> bool {
        self.at_name() && usage(self.word()).is_none() && !self.at_section()
    }

    pub(super) fn data_clause(&mut self, entry: &mut DataEntry) -> Parsed<()> {
        let start = self.span();
        let is_repeated = if self.eat_any(&["PIC", "PICTURE"]) {
            entry.picture.replace(self.picture()?).is_some()
        } else if self.eat_any(&["VALUE", "VALUES"]) {
            self.eat_any(&["IS", "ARE"]);
            entry.value.replace(self.value()?).is_some()
        } else if self.eat("REDEFINES") {
            entry.redefines.replace(self.qualified_name()?.name).is_some()
        } else if self.eat("OCCURS") {
            let occurs = self.occurs()?;
            entry.occurs.replace(Box::new(Occurs { span: self.since(start), ..occurs })).is_some()
        } else if self.eat_likeness() {
            entry.like.replace(Box::new(self.qualified_name()?)).is_some()
        } else if self.eat("USAGE") || usage(self.word()).is_some() {
            self.eat("IS");
            entry.usage.replace(self.usage()?).is_some()
        } else if self.is_any(&["SIGN", "LEADING", "TRAILING"]) {
            entry.sign.replace(self.sign_clause()?).is_some()
        } else {
            self.data_attribute(entry)?;
            false
        };
        if is_repeated {
            self.error(self.since(start), "the entry already has such a clause");
        }
        Ok(())
    }

    /// Takes the words before the name of a type, or of an item whose description is to be used.
    fn eat_likeness(&mut self) -> bool {
        let name = self.ahead(1 + usize::from(self.ahead(1).text == "IS")).text;
        let is_type = self.is("USAGE") && usage(name).is_none() && self.is_declared(name);
        let is_here = is_type && self.eat("USAGE") || self.eat("TYPE") || self.eat("SAME");
        is_here && {
            self.eat_any(&["IS", "TO", "AS"]);
            true
        }
    }

    fn data_attribute(&mut self, entry: &mut DataEntry) -> Parsed<()> {
        if self.justified() {
            entry.is_justified = true;
        } else if self.eat_any(&["SYNC", "SYNCHRONIZED", "SYNCHRONISED"]) {
            self.eat_any(&["LEFT", "RIGHT"]);
            entry.is_synchronized = true;
        } else if self.blank_when_zero() {
            entry.is_blank_when_zero = true;
        } else if self.eat_after("IS", "EXTERNAL") {
            let name = self.after("AS", Self::program_name)?.or_else(|| entry.name.clone());
            entry.external = name.map(|name| name.text);
        } else if self.eat_after("IS", "GLOBAL") {
            entry.is_global = true;
        } else if self.eat("BASED") {
            entry.is_based = true;
        } else if self.eat_phrase(&["ANY", "LENGTH"]) || self.eat_phrase(&["ANY", "NUMERIC"]) {
            entry.is_any_length = true;
        } else if self.eat_after("IS", "TYPEDEF") {
            self.eat("STRONG");
            entry.is_type = true;
        } else if !self.eat("VOLATILE") {
            let error = self.unexpected("a clause of a data description, or a period");
            return Err(self.report(error.suggest(self.word(), CLAUSES)));
        }
        Ok(())
    }

    pub(super) fn justified(&mut self) -> bool {
        let is_here = self.eat_any(&["JUST", "JUSTIFIED"]);
        let _ = is_here && self.eat("RIGHT");
        is_here
    }

    pub(super) fn blank_when_zero(&mut self) -> bool {
        ["ZERO", "ZEROS", "ZEROES"].into_iter().any(|zero| {
            self.eat_phrase(&["BLANK", zero]) || self.eat_phrase(&["BLANK", "WHEN", zero])
        })
    }

    pub(super) fn sign_clause(&mut self) -> Parsed<SignClause> {
        self.eat("SIGN");
        self.eat("IS");
        let is_leading = self.expect_choice(&[("LEADING", true), ("TRAILING", false)])?;
        let is_separate = self.eat("SEPARATE");
        self.eat("CHARACTER");
        Ok(SignClause { is_leading, is_separate })
    }

    fn value(&mut self) -> Parsed<Expr> {
        if self.at_length_of() { self.operand() } else { self.literal() }
    }

    fn usage(&mut self) -> Parsed<Usage> {
        if self.is("OBJECT") {
            self.refuse(OBJECTS, self.span());
            return Err(Failed);
        }
        let mut usage =
            usage(self.word()).ok_or_else(|| self.expected("a usage that rekindle knows"))?;
        self.advance();
        if let Usage::Integer { is_signed, .. } = &mut usage {
            *is_signed =
                self.choose(&[("SIGNED", true), ("UNSIGNED", false)]).unwrap_or(*is_signed);
        }
        Ok(usage)
    }

    pub(super) fn picture(&mut self) -> Parsed<Picture> {
        self.eat("IS");
        let token = self.token();
        if token.kind != Kind::Picture {
            return Err(self.expected("a picture"));
        }
        self.advance();
        let (mut text, mut counts) = (String::new(), Vec::new());
        for part in token.text.split_inclusive(['(', ')']) {
            let constant = part.strip_suffix(')').and_then(|count| self.constant_named(count));
            match (constant, self.scope.currency_symbol) {
                (Some(count), _) if let Some(count) = count.integer() => {
                    text += &format!("{count})")
                }
                (Some(count), _) => {
                    let count = count.used_at(token.span);
                    self.count_words(count.words())?;
                    counts.push(count);
                    text.push(')');
                }
                (None, Some(symbol)) => {
                    text += &part.replace(symbol.to_ascii_uppercase(), &symbol.to_string())
                }
                (None, None) => text += part,
            }
        }
        Ok(Picture { text, counts, span: token.span })
    }

    /// Screens and reports are arranged before any item has a length.
    pub(super) fn require_known_width(&mut self, picture: Option<&Picture>) -> Parsed<()> {
        let Some(open) = picture.filter(|picture| !picture.counts.is_empty()) else {
            return Ok(());
        };
        Err(self.error(open.span, "a constant in this picture must be made of whole literals"))
    }

    fn occurs(&mut self) -> Parsed<Occurs> {
        let span = self.span();
        let has_least = self.ahead(1).text == "TO";
        self.parse_if(has_least, Self::integer)?;
        self.eat("TO");
        let is_bounded = !self.eat("UNBOUNDED");
        let most = self.parse_if(is_bounded, Self::literal)?;
        self.eat("TIMES");
        let mut occurs =
            Occurs { most, depending: None, keys: Vec::new(), indexes: Vec::new(), span };
        loop {
            if self.eat("DEPENDING") {
                occurs.depending = Some(self.depending_on()?);
            } else if let Some(is_descending) = self.direction() {
                self.skip(&["KEY", "IS"]);
                let items = self.list(Self::at_listed_name, Self::qualified_name)?;
                occurs.keys.extend(items.into_iter().map(|item| SortKey { item, is_descending }));
            } else if self.eat("INDEXED") {
                self.eat("BY");
                occurs.indexes.extend(self.list(Self::at_listed_name, Self::declare)?);
            } else {
                return Ok(occurs);
            }
        }
    }

    /// Takes ASCENDING or DESCENDING, and says whether it was the second.
    pub(super) fn direction(&mut self) -> Option<bool> {
        self.choose(&[("ASCENDING", false), ("DESCENDING", true)])
    }

    pub(super) fn depending_on(&mut self) -> Parsed<Reference> {
        self.eat("ON");
        self.qualified_name()
    }
}
