//! Sentences, lists of statements, conditional phrases, and recovery from errors among them.

use rekindle_base::diagnostic::Problem;

use super::program::{COMMUNICATION, OBJECTS};
use super::{Failed, Parsed, Parser};
use crate::ast::{ArithmeticVerb, Handlers, Sentence, Statement, StatementKind};
use crate::syntax::token::{Kind, Token};
use crate::text::keywords::{Reserved, common_verbs};

/// How far to look for the end of a statement that is refused.
const MOST_SKIPPED: usize = 500;

#[derive(Default)]
pub(super) struct SentenceState {
    /// A statement was skipped, so words that would have closed it are no news.
    is_damaged: bool,
    /// A limit was passed, and nothing more is reported.
    pub is_abandoned: bool,
    pub open_performs: usize,
    /// Within a phrase that a `NOT ON EXCEPTION` may follow.
    pub in_exception_phrase: bool,
}

/// A kind of conditional phrase: an optional word, then any one of some words, then another.
#[derive(Clone, Copy)]
pub(super) struct Phrase {
    lead: &'static str,
    words: &'static [&'static str],
    tail: &'static str,
}

pub(super) const SIZE_ERROR: Phrase = Phrase { lead: "ON", words: &["SIZE"], tail: "ERROR" };
pub(super) const OVERFLOW: Phrase = Phrase { lead: "ON", words: &["OVERFLOW"], tail: "" };
pub(super) const EXCEPTION: Phrase =
    Phrase { lead: "ON", words: &["EXCEPTION", "ESCAPE"], tail: "" };
pub(super) const CALL_FAILURE: Phrase =
    Phrase { lead: "ON", words: &["EXCEPTION", "OVERFLOW"], tail: "" };
pub(super) const AT_END: Phrase = Phrase { lead: "AT", words: &["END"], tail: "" };
pub(super) const END_OF_PAGE: Phrase =
    Phrase { lead: "AT", words: &["END-OF-PAGE", "EOP"], tail: "" };
pub(super) const INVALID_KEY: Phrase = Phrase { lead: "ON", words: &["INVALID"], tail: "KEY" };

impl Parser<'_> {
    pub(super) fn sentence(&mut self) -> Sentence {
        self.sentence.is_damaged = false;
        let mut sentence = Vec::new();
        loop {
            self.statements_into(&mut sentence);
            if self.eat(".") {
                return sentence;
            }
            if self.at_procedure_boundary() || self.at_header_in_area_a() {
                self.missing_period();
                return sentence;
            }
            self.stray_word();
        }
    }

    /// Reports and skips what stands where a statement should.
    fn stray_word(&mut self) {
        let word = self.word();
        let is_closer = word.starts_with("END-") && self.token().keyword.reserved != Reserved::No
            || matches!(word, "ELSE" | "WHEN");
        if self.token().keyword.reserved != Reserved::No && self.sentence.is_damaged {
            // It belongs to the statement that was skipped.
        } else if is_closer
            && self.previous().kind == Kind::Period
            && self.ahead(1).kind == Kind::Period
        {
            self.warn(
                self.span(),
                format!("`{word}` is ignored: the period before it has ended the statement"),
            );
        } else if is_closer {
            let error = self.unexpected("a statement");
            let help = "no statement that it belongs to is open; a period ends all of them";
            self.report(error.help(help));
        } else {
            let mut error = self.unexpected("a statement");
            if self.at_header() && self.token().layout.starts_line {
                error = error.help("if this starts a paragraph, a period is missing before it");
            } else if self.token().kind == Kind::Word {
                error = error.suggest(word, common_verbs());
            }
            if self.token().kind == Kind::Symbol {
                error.kind = Problem::StrayCharacter;
            }
            self.report(error);
        }
        self.advance();
        self.recover();
    }

    pub(super) fn is_verb(&self, token: &Token) -> bool {
        token.keyword.is_verb && !self.is_name(token)
    }

    fn at_statement(&self) -> bool {
        self.token().keyword.is_verb && !self.at_header() || self.is_phrase(&["NEXT", "SENTENCE"])
    }

    /// Whether the next word can come after a statement.
    fn at_statement_end(&self) -> bool {
        let token = self.token();
        token.kind == Kind::Period
            || self.at_procedure_boundary()
            || self.at_header_in_area_a()
            || token.keyword.reserved != Reserved::No
                && (token.text.starts_with("END-") || self.is_any(&["ELSE", "WHEN"]))
    }

    /// Skips to where a statement can start or end.
    pub(super) fn recover(&mut self) {
        self.sentence.is_damaged = true;
        while !self.is_verb(self.token()) && !self.at_statement_end() {
            self.advance();
        }
    }

    /// The statements within another. There may be none.
    pub(super) fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        self.nested(|parser| {
            parser.statements_into(&mut statements);
            Ok(statements)
        })
    }

    fn statements_into(&mut self, list: &mut Vec<Statement>) {
        loop {
            if !self.at_statement() {
                if self.at_statement_end() || self.is_any(&PHRASE_STARTS) {
                    break;
                }
                self.stray_word();
                continue;
            }
            let (first, start) = (list.len(), self.span());
            let above = self.comments_above();
            let result = self.statement(list);
            let span = self.since(start);
            match result {
                Ok(kind) => list.push(Statement { kind, span }),
                Err(Failed) => self.recover(),
            }
            let comments = [above, self.comments_so_far()].concat();
            if !comments.is_empty() {
                list.insert(
                    first,
                    Statement { kind: StatementKind::Comment(comments), span: start },
                );
            }
        }
        // Those before ELSE or WHEN go with the branch that it starts.
        if self.is(".") || self.word().starts_with("END-") && !self.at_header() {
            let comments = self.comments_above();
            if !comments.is_empty() {
                list.push(Statement { kind: StatementKind::Comment(comments), span: self.span() });
            }
        }
    }

    /// Parses one statement. One that stands for several adds all but the last to `list`.
    fn statement(&mut self, list: &mut Vec<Statement>) -> Parsed<StatementKind> {
        if self.is("EXEC") {
            return self.exec().map(|()| StatementKind::Continue);
        }
        let verb = self.advance();
        // One call for all verbs keeps this recursive function's frame small.
        let parse: fn(&mut Self) -> Parsed<StatementKind> = match verb.text {
            "MOVE" => Self::move_statement,
            "IF" => Self::if_statement,
            "PERFORM" => Self::perform,
            "GO" => Self::go_to,
            "DISPLAY" => return self.display(list),
            "ACCEPT" => return self.accept(list),
            "ADD" => |parser| parser.arithmetic(ArithmeticVerb::Add),
            "ALLOCATE" => Self::allocate,
            "ALTER" => Self::alter,
            "CALL" => Self::call,
            "CANCEL" => |parser| parser.operands().map(StatementKind::Cancel),
            "CLOSE" => Self::close,
            "COMMIT" => |_| Ok(StatementKind::Commit),
            "COMPUTE" => |parser| parser.arithmetic(ArithmeticVerb::Compute),
            "CONTINUE" => Self::continue_statement,
            "DELETE" => Self::delete,
            "DIVIDE" => |parser| parser.arithmetic(ArithmeticVerb::Divide),
            "ENTER" => |parser| parser.names().map(|_| StatementKind::Continue),
            "ENTRY" => Self::entry,
            "EVALUATE" => Self::evaluate,
            "EXHIBIT" => Self::exhibit,
            "EXIT" => Self::exit,
            "FREE" => |parser| parser.operands().map(StatementKind::Free),
            "GENERATE" => Self::generate,
            "GOBACK" => |parser| parser.returned_value().map(StatementKind::GoBack),
            "INITIALIZE" | "INITIALISE" => Self::initialize,
            "INITIATE" | "TERMINATE" => return self.initiate_or_terminate(verb, list),
            "INSPECT" => Self::inspect,
            "MERGE" | "SORT" => Self::sort,
            "MULTIPLY" => |parser| parser.arithmetic(ArithmeticVerb::Multiply),
            "NEXT" => |parser| parser.expect("SENTENCE").map(|()| StatementKind::NextSentence),
            "OPEN" => Self::open,
            "READ" => Self::read,
            "READY" | "RESET" => |parser| parser.expect("TRACE").map(|()| StatementKind::Continue),
            "RELEASE" => |parser| Ok(StatementKind::Release(parser.record_from()?.into())),
            "RETURN" => Self::return_statement,
            "REWRITE" => Self::rewrite,
            "ROLLBACK" => |_| Ok(StatementKind::Rollback),
            "SEARCH" => Self::search,
            "SET" => Self::set,
            "START" => Self::start,
            "STOP" => Self::stop,
            "STRING" => Self::string,
            "SUBTRACT" => |parser| parser.arithmetic(ArithmeticVerb::Subtract),
            "SUPPRESS" => Self::suppress,
            "TRANSFORM" => Self::transform,
            "UNLOCK" => Self::unlock,
            "UNSTRING" => Self::unstring,
            "WRITE" => Self::write,
            _ => return Err(self.refuse_verb(verb)),
        };
        parse(self)
    }

    fn refuse_verb(&mut self, verb: &Token) -> Failed {
        let feature = match verb.text {
            "USE" => {
                return self.error(verb.span, "USE must follow a section header in DECLARATIVES");
            }
            "INVOKE" | "RAISE" => OBJECTS,
            "JSON" => "JSON statements",
            "XML" => "XML statements",
            _ => COMMUNICATION,
        };
        let terminator = format!("END-{}", verb.text);
        let rest = self.tokens[self.at..].iter().take_while(|token| token.kind != Kind::Period);
        match rest.take(MOST_SKIPPED).position(|token| token.text == terminator) {
            Some(distance) => self.at += distance + 1,
            None => drop(self.eat("GENERATE")),
        }
        self.refuse(feature, verb.span);
        Failed
    }

    /// Skips from EXEC to END-EXEC.
    pub(super) fn exec(&mut self) -> Parsed<()> {
        let start = self.advance().span;
        let feature = match self.word() {
            "CICS" => "EXEC CICS",
            "SQL" => "EXEC SQL",
            "DLI" => "EXEC DLI",
            _ => "EXEC",
        };
        self.refuse(feature, start.to(self.span()));
        self.scope.lacks_declarations |=
            self.ahead(1).text == "INCLUDE" && !self.ahead(2).text.starts_with("SQL");
        self.scope.has_exec = true;
        while !self.eat("END-EXEC") {
            if self.advance().kind == Kind::End {
                return Err(self.error(start, "this EXEC has no END-EXEC"));
            }
        }
        Ok(())
    }

    /// Takes the words that start `phrase`, or its NOT form, if they are next.
    pub(super) fn eat_phrase_start(&mut self, phrase: Phrase, is_negated: bool) -> bool {
        let mut length = usize::from(is_negated);
        length += usize::from(self.ahead(length).text == phrase.lead);
        let ends_something =
            matches!(self.ahead(length + 1).text, "PROGRAM" | "FUNCTION" | "DECLARATIVES");
        let is_here =
            self.is("NOT") == is_negated && phrase.words.contains(&self.ahead(length).text);
        if is_here && !ends_something {
            self.at += length + 1;
            let _ = !phrase.tail.is_empty() && self.eat(phrase.tail);
        }
        is_here && !ends_something
    }

    /// A conditional phrase and its NOT form, in either order.
    pub(super) fn handlers(&mut self, phrase: Phrase) -> Parsed<Handlers> {
        let mut handlers = Handlers::default();
        loop {
            if handlers.on.is_empty() && self.eat_phrase_start(phrase, false) {
                let awaits_not = phrase.words[0] == "EXCEPTION";
                let outer = self.sentence.in_exception_phrase;
                self.sentence.in_exception_phrase |= awaits_not;
                let statements = self.required_statements();
                self.sentence.in_exception_phrase = outer;
                handlers.on = statements?;
            } else if handlers.not_on.is_empty() && self.eat_phrase_start(phrase, true) {
                handlers.not_on = self.required_statements()?;
            } else {
                return Ok(handlers);
            }
        }
    }

    /// One or more statements. Where there are none, CONTINUE is assumed, with a warning.
    pub(super) fn required_statements(&mut self) -> Parsed<Vec<Statement>> {
        let (start, span) = (self.at, self.previous().span);
        let mut statements = self.statements()?;
        if self.at == start {
            self.warn(span, "no statement follows this, so CONTINUE is assumed");
        }
        if statements.iter().all(|statement| matches!(statement.kind, StatementKind::Comment(_))) {
            statements.push(Statement { kind: StatementKind::Continue, span });
        }
        Ok(statements)
    }

    /// Takes the `END-` word of a statement that must have one.
    pub(super) fn close_with(&mut self, terminator: &str) {
        if !self.eat(terminator) && !self.sentence.is_damaged {
            self.expected(&format!("`{terminator}`"));
            self.sentence.is_damaged = true;
        }
    }
}

/// The words that can start a conditional phrase of an outer statement.
const PHRASE_STARTS: [&str; 10] =
    ["NOT", "ON", "AT", "END", "SIZE", "INVALID", "OVERFLOW", "EXCEPTION", "ESCAPE", "EOP"];
