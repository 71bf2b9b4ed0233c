//! The screen section, and the phrases that place an ACCEPT or DISPLAY on the screen.

use rekindle_base::source::Span;

use super::{Expr, Name, Picture, Reference, Sign, SignClause};

#[derive(Clone, Debug, Default)]
pub(crate) struct ScreenEntry {
    pub level: u8,
    pub name: Option<Name>,
    pub picture: Option<Picture>,
    pub value: Option<Expr>,
    /// USING gives both `from` and `to`.
    pub from: Option<Expr>,
    pub to: Option<Reference>,
    pub occurs: Option<u32>,
    pub sign: Option<SignClause>,
    pub is_justified: bool,
    pub is_blank_when_zero: bool,
    pub attributes: ScreenAttributes,
    pub children: Vec<ScreenEntry>,
    pub comments: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ScreenAttributes {
    pub line: Option<Coordinate>,
    pub column: Option<Coordinate>,
    /// `AT llcc` or `AT lllccc` held in an item. A literal arrives as `line` and `column`.
    pub at: Option<Expr>,
    pub foreground: Option<Expr>,
    pub background: Option<Expr>,
    pub size: Option<Expr>,
    pub timeout: Option<Expr>,
    /// PROMPT CHARACTER; a plain PROMPT is a flag.
    pub prompt: Option<Expr>,
    pub flags: Vec<ScreenFlag>,
}

impl ScreenAttributes {
    pub(crate) fn has_position(&self) -> bool {
        self.line.is_some() || self.column.is_some() || self.at.is_some()
    }
}

/// A field in which an ACCEPT lets the user type.
#[derive(Clone, Debug)]
pub(crate) struct ScreenField {
    pub item: Reference,
    /// What `item` is then moved to.
    pub to: Option<Reference>,
    pub attributes: ScreenAttributes,
}

#[derive(Clone, Debug)]
pub(crate) struct Coordinate {
    /// PLUS or MINUS: counted from the end of the item before.
    pub relative: Option<Sign>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScreenFlag {
    Auto,
    Bell,
    BlankLine,
    BlankScreen,
    Blink,
    /// To the end of the line.
    EraseLine,
    /// To the end of the screen.
    EraseScreen,
    Full,
    Highlight,
    Lower,
    Lowlight,
    NoEcho,
    Overline,
    Prompt,
    Required,
    ReverseVideo,
    Secure,
    Underline,
    Update,
    Upper,
}
