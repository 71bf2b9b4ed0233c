//! `jpl`, `call`, `atch`, `system`, `load` and `unload`.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::content::{Content, Retvar};
use super::ir::{Call, Format, Number, Op, Text, Value};
use super::values::Operand;
use super::walk::{Needs, Walk};
use crate::jpl::syntax::ast::Command;
use crate::jpl::syntax::{Failure, Line, Parsed, Parser, Piece};

/// The commands that reach registered functions, as `Program::functions` orders them.
const REGISTRIES: [&str; 2] = ["call", "atch"];

impl Walk<'_, '_> {
    /// A call, with the store of what it returns. Only if `is_last_resort` is it found by name.
    pub(super) fn call(
        &mut self,
        command: Command,
        line: &Line,
        span: Span,
        is_last_resort: bool,
    ) -> Parsed<Op> {
        if line.units.is_empty() {
            return Err(Diagnostic::error(span, "this command needs something to run").into());
        }
        let (name, rest) = line.first_word();
        let call = match (command, name.constant()) {
            (Command::Call, Some(name)) if name.eq_ignore_ascii_case("jpl") => {
                return self.call(Command::Jpl, &rest, span, is_last_resort);
            }
            (Command::Jpl | Command::Call, None) if !is_last_resort => {
                return Err(Failure::Dynamic);
            }
            (Command::Jpl | Command::Call, None) => {
                self.found.calls_by_name = true;
                let note =
                    "data names this routine, so the procedures beside this one are translated too";
                self.found.diagnostics.push(Diagnostic::note(span, note).code("evaluated"));
                let text = self.template(line, Some(true))?;
                if command == Command::Jpl { Call::ByName(text) } else { Call::Unknown(text) }
            }
            (Command::Jpl, Some(routine)) => {
                self.procedure(routine.trim_matches(['"', '\'']), name.span, &rest)?
            }
            (Command::System, _) => self.system(line)?,
            (_, function) => {
                let registry = usize::from(command == Command::Atch);
                if let Some(function) = function {
                    let note = format!("`{function}` must be registered in Rust before this runs");
                    self.found.diagnostics.push(Diagnostic::note(name.span, note).code("function"));
                    self.found.functions.push((registry, function));
                }
                let text =
                    match (command == Command::Atch).then(|| self.attached_value(rest)).flatten() {
                        Some(value) => Text::concatenation([
                            self.template(&name, None)?,
                            Text::Constant(" ".to_owned()),
                            self.template(&value, Some(true))?,
                        ]),
                        None => self.template(line, None)?,
                    };
                Call::Outside(REGISTRIES[registry], text)
            }
        };
        self.returning(call, span)
    }

    /// The text of an `atch` in quotes, if it is one value: a string, a variable or a field.
    fn attached_value(&mut self, text: Line) -> Option<Line> {
        if let Ok(Some(_)) = Parser::whole(&text, Parser::quoted) {
            return Some(text);
        }
        let reference = Parser::whole(&text, Parser::reference).ok()?;
        let is_word = matches!(self.peek(|walk| walk.home(&reference)), Err(Failure::Error(_)));
        (!is_word).then(|| text.as_quoted_expansion())
    }

    fn system(&mut self, line: &Line) -> Parsed<Call> {
        for unit in line.units.iter().filter(|unit| unit.hole().is_some()) {
            let warning =
                Diagnostic::warning(unit.span, "this value becomes part of a shell command");
            let help = "the shell obeys any `;`, `|` or `$(...)` in it, so it must come from a trusted source";
            self.found.diagnostics.push(warning.code("shell").help(help));
        }
        Ok(Call::Outside("system", self.template(line, None)?))
    }

    fn procedure(&mut self, name: &str, span: Span, arguments: &Line) -> Parsed<Call> {
        let procedure = self.library.routine(name, span)?;
        let words = self.attempt(|walk| {
            // A quote that is never closed runs to the end, which the runtime sees to.
            let words =
                Parser::new(arguments).list(Parser::argument).map_err(|_| Failure::Dynamic)?;
            let pass = |(position, (word, is_quoted)): (usize, &(Line, bool))| {
                let operand = walk.argument(word, *is_quoted)?;
                Ok((
                    operand.content.clone(),
                    walk.copied(operand, Needs::AsParameter(procedure, position)),
                ))
            };
            words.iter().enumerate().map(pass).collect::<Parsed<(Vec<_>, Vec<_>)>>()
        });
        let (contents, call) = match words {
            Ok((contents, texts)) => (Some(contents), Call::Procedure(procedure, texts)),
            Err(Failure::Dynamic) => {
                (None, Call::Splitting(procedure, self.template(arguments, Some(true))?))
            }
            Err(error) => return Err(error),
        };
        self.found.calls.push((procedure, contents));
        Ok(call)
    }

    /// A word that is sure to stay one word.
    fn argument(&mut self, word: &Line, is_quoted: bool) -> Parsed<Operand> {
        let is_word = |text: &str| {
            !text.is_empty() && !text.contains(|c: char| c.is_whitespace() || "\"'`".contains(c))
        };
        for hole in word.units.iter().filter_map(|unit| unit.hole()).filter(|_| !is_quoted) {
            let content = self.peek(|walk| walk.expansion(hole))?.content;
            let is_number =
                content.is_number() && (word.units.len() == 1 || !content.may_be_padded());
            if !is_number
                && !content.constants().is_some_and(|texts| texts.iter().all(|text| is_word(text)))
            {
                return Err(Failure::Dynamic);
            }
        }
        match &word.units[..] {
            [unit] if let Piece::Hole(hole) = &unit.piece => self
                .expansion(hole)
                .map(|operand| if is_quoted { operand } else { operand.trimmed() }),
            _ => self.template(word, None).map(Operand::of),
        }
    }

    fn returning(&mut self, call: Call, span: Span) -> Parsed<Op> {
        let target = match self.state.retvar.clone() {
            Retvar::Nowhere => return Ok(Op::Run(call)),
            Retvar::Named(name) => {
                let reference = Parser::whole(&Line::plain(&name, span), Parser::reference);
                self.attempt(|walk| walk.target(&reference?))
            }
            Retvar::Varies => Err(Failure::Dynamic),
        };
        if let Call::Procedure(procedure, _) | Call::Splitting(procedure, _) = call {
            self.found.wants_values.push(procedure);
        }
        match target {
            Ok(target) => {
                let content = Content::number(Some(Format::Shortest));
                Ok(self.store(target, Value::Exact(Number::Returned(call)), content, Needs::Number))
            }
            Err(Failure::Dynamic) => {
                self.found.procedure.tracks_retvar = true;
                Ok(Op::StoreReturned(call, self.exposed(span, true)?))
            }
            Err(error) => Err(error),
        }
    }

    /// Loading has no effect, but the routines must exist, and are translated.
    pub(super) fn load(&mut self, line: &Line) -> Parsed<()> {
        for (word, _) in Parser::new(line).list(Parser::argument)? {
            let procedure =
                self.library.routine(&word.constant().ok_or(Failure::Dynamic)?, word.span)?;
            self.found.loads.push(procedure);
        }
        Ok(())
    }
}
