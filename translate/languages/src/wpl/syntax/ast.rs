//! A program as a list of statements.

use rekindle_base::source::Span;
use rekindle_runtime::wpl::{Answer, Justification, Setting};

use super::Template;

#[derive(Debug)]
pub(in crate::wpl) struct Statement {
    pub label: Option<String>,
    pub command: Command,
    /// The command and its argument, on the statement's first line.
    pub span: Span,
    /// The line holds only blanks, which make a statement although they cannot be seen.
    pub is_blank: bool,
}

/// `$A` to `$D` are 0 to 3, and `(X)` to `(Z)` are 4 to 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::wpl) struct Variable(pub usize);

impl Variable {
    pub(in crate::wpl) const STRINGS: usize = 4;

    pub(in crate::wpl) fn is_string(self) -> bool {
        self.0 < Self::STRINGS
    }

    pub(in crate::wpl) fn name(self) -> &'static str {
        ["a", "b", "c", "d", "x", "y", "z"][self.0]
    }
}

#[derive(Debug)]
pub(in crate::wpl) enum Command {
    Comment(String),
    /// A line with no command, or with one that changes only the editor's display.
    Nothing,
    Go(Template),
    Call(Template),
    Return,
    Quit,
    Do(Template),
    Say(Template),
    Ask(Template, Option<Variable>),
    Assign(Template, Variable),
    Compare(Template),
    LoadString(Template, Variable),
    SetNumber(Variable, Template),
    NewPrint,
    ContinuePrint,
    SetPrintValue(Setting, Template),
    Justify(Justification),
    Keys(Vec<Key>),
    Find(Template, Vec<Answer>),
    Load(Template),
    Save(Template),
    Glossary(Template),
    Catalog(Template),
    /// A command whose arguments are whole names or texts, which are never split.
    Simple(Simple, Vec<Template>),
}

/// An editor command that has no argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::wpl) enum Key {
    Beginning,
    End,
    Direction,
    New,
    Word,
    Paragraph,
    CaseChange,
    Left,
    Right,
    Tab,
    SetTab,
    ClearTab,
    PurgeTabs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::wpl) enum Simple {
    TopLine,
    BottomLine,
    UnderlineToken,
    Destination,
    LoadTabs,
    SaveTabs,
    LoadPrintValues,
    SavePrintValues,
    LoadGlossary,
    SaveGlossary,
    Rename,
    Lock,
    Unlock,
    Delete,
    ListVolumes,
    MakeFolder,
    SetPrefix,
}

impl Command {
    pub(in crate::wpl) fn is_idle(&self) -> bool {
        matches!(self, Self::Comment(_) | Self::Nothing)
    }
}
