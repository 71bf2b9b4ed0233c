//! Literals, figurative constants and named constants.

use rekindle_base::source::Span;

use super::{Parsed, Parser};
use crate::ast::{Expr, Figurative, Number, Operator, Sign};
use crate::desugar::number;
use crate::syntax::token::{Kind, Token};

const MOST_LITERAL_BYTES: usize = 8191;
/// An item holds 38 digits, but a floating-point literal has more when it is written out.
const MOST_DIGITS: usize = 38;
const MOST_EXPONENT: i32 = 324;

/// The value of a level 78 entry or a symbolic character.
#[derive(Clone)]
pub(super) struct Constant {
    /// Folded, except around LENGTH OF and fractions.
    value: Expr,
}

impl Constant {
    pub(super) fn plain(value: Expr) -> Self {
        Self { value }
    }

    /// The error is the place of what is not constant.
    pub(super) fn of(value: Expr) -> Result<Self, Span> {
        let span = value.span();
        let (left, operator, right) = match value {
            Expr::Reference(_) | Expr::Function(_) | Expr::AddressOf(..) => return Err(span),
            Expr::Negate(operand, _) => (number(0, span), Operator::Subtract, *operand),
            Expr::Binary(left, operator, right) => (*left, operator, *right),
            Expr::LengthOf(ref operand, _) if let Expr::Text(text, _) = &**operand => {
                return Ok(Self::plain(number(text.len() as i64, span)));
            }
            value => return Ok(Self::plain(value)),
        };
        let (left, right) = (Self::of(left)?, Self::of(right)?);
        let folded = left.integer().zip(right.integer()).and_then(|(left, right)| match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            Operator::Power => left.checked_pow(right.try_into().ok()?),
        });
        Ok(Self::plain(match folded {
            Some(value) => number(value, span),
            None => Expr::Binary(left.value.into(), operator, right.value.into()),
        }))
    }

    pub(super) fn integer(&self) -> Option<i64> {
        if let Expr::Number(number) = &self.value { number.integer() } else { None }
    }

    pub(super) fn used_at(&self, span: Span) -> Expr {
        match self.value.clone() {
            Expr::Number(number) => Expr::Number(Number { span, ..number }),
            Expr::Text(text, _) => Expr::Text(text, span),
            Expr::All(text, _) => Expr::All(text, span),
            Expr::Figurative(figurative, _) => Expr::Figurative(figurative, span),
            other => other,
        }
    }
}

fn figurative(word: &str) -> Option<Figurative> {
    Some(match word {
        "ZERO" | "ZEROS" | "ZEROES" => Figurative::Zero,
        "SPACE" | "SPACES" => Figurative::Space,
        "HIGH-VALUE" | "HIGH-VALUES" => Figurative::HighValue,
        "LOW-VALUE" | "LOW-VALUES" => Figurative::LowValue,
        "QUOTE" | "QUOTES" => Figurative::Quote,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn constant_named(&self, word: &str) -> Option<&Constant> {
        if self.scopes().all(|scope| scope.constants.is_empty()) {
            return None;
        }
        self.scopes().find(|scope| scope.names.contains(word))?.constants.get(word)
    }

    pub(super) fn constant(&self) -> Option<&Constant> {
        self.constant_named(self.word())
    }

    pub(super) fn is_constant(&self, word: &str) -> bool {
        self.constant_named(word).is_some()
    }

    pub(super) fn at_signed_number(&self) -> bool {
        let next = self.ahead(1);
        self.is_any(&["+", "-"]) && next.kind == Kind::Number && !next.layout.is_spaced
    }

    pub(super) fn at_literal(&self) -> bool {
        match self.token().kind {
            Kind::Literal => true,
            Kind::Number => !self.at_header_in_area_a(),
            Kind::Symbol => self.at_signed_number(),
            Kind::Word => {
                figurative(self.word()).is_some()
                    || self.is_any(&["ALL", "NULL", "NULLS"]) && !self.is_declared(self.word())
                    || self.constant().is_some()
            }
            _ => false,
        }
    }

    /// A literal of any kind, with those that `&` joins to it.
    pub(super) fn literal(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let is_repeated = self.eat("ALL");
        let mut literal = self.single_literal()?;
        if self.is("&") {
            let mut text = self.text_of(literal)?;
            while self.eat("&") && text.len() <= MOST_LITERAL_BYTES {
                let next = self.single_literal()?;
                text.extend(self.text_of(next)?);
            }
            literal = Expr::Text(text, self.since(start));
        }
        let span = self.since(start);
        match literal {
            Expr::Text(text, _) if text.len() > MOST_LITERAL_BYTES => Err(self.error(
                span,
                format!("this literal is over the limit of {MOST_LITERAL_BYTES} bytes"),
            )),
            Expr::Text(text, _) if is_repeated && text.is_empty() => {
                Ok(Expr::Figurative(Figurative::Space, span))
            }
            Expr::Text(text, _) if is_repeated => Ok(Expr::All(text, span)),
            Expr::Number(number) if is_repeated => Ok(Expr::All(number.digits.into(), span)),
            literal => Ok(literal),
        }
    }

    pub(super) fn text_literal(&mut self) -> Parsed<Vec<u8>> {
        let literal = self.literal()?;
        self.text_of(literal)
    }

    fn text_of(&mut self, literal: Expr) -> Parsed<Vec<u8>> {
        match literal {
            Expr::Text(text, _) | Expr::All(text, _) => Ok(text),
            Expr::Figurative(figurative, _) => Ok(vec![figurative.byte()]),
            other => Err(self.error(other.span(), "expected a literal in quotes")),
        }
    }

    pub(super) fn integer(&mut self) -> Parsed<u32> {
        if !self.at_literal() {
            return Err(self.expected("a whole number"));
        }
        let literal = self.literal()?;
        let value = match &literal {
            Expr::Number(number) => number.integer().and_then(|value| value.try_into().ok()),
            Expr::Figurative(Figurative::Zero, _) => Some(0),
            _ => None,
        };
        let message = format!("expected a whole number from 0 to {}", u32::MAX);
        value.ok_or_else(|| self.error(literal.span(), message))
    }

    fn single_literal(&mut self) -> Parsed<Expr> {
        let token = self.token();
        if token.kind == Kind::Number || self.at_signed_number() {
            return self.number().map(Expr::Number);
        }
        let literal = if token.kind == Kind::Literal {
            let literal = quoted(token).map_err(|cause| self.error(token.span, cause))?;
            self.in_charset(literal, token)?
        } else if let Some(figurative) = figurative(token.text) {
            Expr::Figurative(figurative, token.span)
        } else if let Some(constant) = self.constant() {
            let value = constant.used_at(token.span);
            let mut operators = 0;
            value.walk(&mut |part| {
                operators += usize::from(matches!(part, Expr::Binary(..) | Expr::LengthOf(..)))
            });
            self.count_operators(operators)?;
            self.count_words(value.words() - 1)?;
            value
        } else if self.is_any(&["NULL", "NULLS"]) {
            Expr::Null(token.span)
        } else {
            return Err(self.expected("a literal"));
        };
        self.advance();
        Ok(literal)
    }

    fn number(&mut self) -> Parsed<Number> {
        let start = self.span();
        let sign = self.choose(&[("+", Sign::Plus), ("-", Sign::Minus)]);
        let text = self.advance().text;
        let span = self.since(start);
        let (text, exponent) = text.split_once('E').unwrap_or((text, "0"));
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
        let exponent = exponent
            .parse::<i32>()
            .ok()
            .filter(|exponent| exponent.unsigned_abs() <= MOST_EXPONENT as u32);
        let Some(exponent) = exponent else {
            return Err(self.error(span, format!("an exponent cannot be over {MOST_EXPONENT}")));
        };
        if whole.trim_start_matches('0').len() + fraction.len() > MOST_DIGITS {
            return Err(
                self.error(span, format!("a number cannot have more than {MOST_DIGITS} digits"))
            );
        }
        let scale = fraction.len() as i32 - exponent;
        let mut digits = [whole, fraction].concat();
        if exponent != 0 {
            let width = scale.max(0) as usize;
            digits =
                format!("{digits:0>width$}{}", "0".repeat(scale.min(0).unsigned_abs() as usize));
        }
        Ok(Number { sign, digits, scale: scale.max(0) as u32, span })
    }
}

/// The value of a literal in quotes. One with no closing quote has been reported already.
fn quoted(token: &Token) -> Result<Expr, &'static str> {
    let open = token.text.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(0);
    let (prefix, rest) = (&token.text[..open], &token.written[open..]);
    let (quote, inside) = rest.split_at(rest.ceil_char_boundary(1));
    let inside = inside.strip_suffix(quote).unwrap_or(inside);
    let text = match inside.contains(quote) {
        true => inside.replace(&quote.repeat(2), quote).into_bytes(),
        false => inside.as_bytes().to_vec(),
    };
    let in_radix = |radix, cause| {
        let value = u64::from_str_radix(inside, radix).map_err(|_| cause)?;
        Ok(Expr::Number(Number {
            digits: value.to_string(),
            span: token.span,
            ..Number::default()
        }))
    };
    let text = match prefix {
        "H" | "BX" => return in_radix(16, "this literal needs 1 to 16 hexadecimal digits"),
        "B" => return in_radix(2, "this literal needs 1 to 64 binary digits"),
        "X" | "NX" => hexadecimal(&text).ok_or("this literal needs pairs of hexadecimal digits")?,
        "Z" | "L" => [&text[..], &[0]].concat(),
        _ => text,
    };
    Ok(Expr::Text(text, token.span))
}

fn hexadecimal(digits: &[u8]) -> Option<Vec<u8>> {
    let (pairs, []) = digits.as_chunks::<2>() else { return None };
    let value = |digit: u8| char::from(digit).to_digit(16).map(|value| value as u8);
    pairs.iter().map(|&[high, low]| Some(value(high)? << 4 | value(low)?)).collect()
}
