//! Gives literals the bytes that their source has for them.

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::source::{LiteralBytes, Span};
use rekindle_runtime::encoding::Charset;

use super::{Parsed, Parser};
use crate::ast::Expr;
use crate::syntax::token::Token;

impl Parser<'_> {
    /// The code page of the source's text, unless that is UTF-8.
    pub(super) fn charset(&self) -> Option<Charset> {
        let own = self.job.sources[self.text.end.file].literal_bytes;
        let page = |bytes| if let LiteralBytes::OneEach(page) = bytes { Some(page) } else { None };
        match self.job.charset {
            Some(named) => page(named),
            None => {
                page(own).or_else(|| self.encoded.values().copied().min_by_key(|page| *page as u8))
            }
        }
    }

    /// `literal`, which `token` spells in UTF-8, in the bytes that the program is to have.
    pub(super) fn in_charset(&mut self, literal: Expr, token: &Token) -> Parsed<Expr> {
        let Expr::Text(text, span) = &literal else { return Ok(literal) };
        let Some(text) = str::from_utf8(text).ok().filter(|_| !token.written.is_ascii()) else {
            return Ok(literal);
        };
        let wanted = self.job.charset.unwrap_or_else(|| self.saved_as(token));
        self.warn_of_mixture(wanted, *span);
        match wanted {
            LiteralBytes::OneEach(page) => match page.encode(text) {
                Ok(bytes) => {
                    self.encoded.insert(bytes.clone(), page);
                    Ok(Expr::Text(bytes, *span))
                }
                Err(letter) => {
                    let error = Problem::StrayCharacter
                        .error(*span, format!("the program's charset has no `{letter}`"));
                    Err(self.report(error.help("name one that has: --charset utf-8")))
                }
            },
            LiteralBytes::Utf8 | LiteralBytes::Other(_) => Ok(literal),
        }
    }

    /// How the file was saved that a literal was written in.
    fn saved_as(&self, token: &Token) -> LiteralBytes {
        let start = token.written.as_ptr().addr() - self.text.letters.as_ptr().addr();
        let stretches = self.text.encodings.partition_point(|(from, _)| *from <= start);
        self.text.encodings[..stretches].last().map(|(_, bytes)| *bytes).unwrap_or_default()
    }

    fn warn_of_mixture(&mut self, bytes: LiteralBytes, span: Span) {
        let (first, usual) = *self.job.first_letters.get_or_insert((span, bytes));
        let warning = match bytes {
            LiteralBytes::Other(name) if first == span => {
                let message =
                    format!("literals become UTF-8, and so have other bytes than in {name}");
                Problem::Encoding.warning(span, message).help("to accept that, say --charset utf-8")
            }
            _ if bytes != usual => Diagnostic::mixed_encodings(span, first),
            _ => return,
        };
        self.job.report(warning.code("encoding"));
    }

    pub(super) fn letters_of(&self, bytes: &[u8]) -> String {
        match self.encoded.get(bytes).copied().or(self.charset()) {
            Some(page) => page.decode(bytes),
            None => String::from_utf8_lossy(bytes).into_owned(),
        }
    }

    /// A literal that names a file or a program.
    pub(super) fn name_literal(&mut self) -> Parsed<String> {
        let bytes = self.text_literal()?;
        Ok(self.letters_of(&bytes))
    }
}
