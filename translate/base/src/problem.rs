//! The kinds of diagnostic. Stock-taking and dialects' codes go by these, never by wording.

macro_rules! problems {
    ($($name:ident $heading:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Problem {
            $(#[doc = $heading] $name,)*
        }

        impl Problem {
            /// What messages of this kind have in common, where their words differ.
            pub fn heading(self) -> &'static str {
                match self {
                    $(Self::$name => $heading,)*
                }
            }
        }
    };
}

problems! {
    Unreadable "a file cannot be read";
    WrongOption "an option is wrong";
    Encoding "the encoding of text is in doubt";
    Layout "the layout of lines is in doubt";
    NoProgram "the source holds nothing to run";
    Bug "rekindle failed";
    TooManyErrors "there are more errors than are shown";
    Limit "a limit is passed";
    Storage "data takes more memory than is allowed";

    StrayCharacter "a character or a literal is malformed";
    Syntax "the syntax is wrong";
    Directive "a directive, COPY or REPLACE is wrong";
    LineNumber "a line's number is wrong or missing";
    Nesting "a block or a loop is not closed where it should be";
    OtherDialect "this belongs to another dialect";
    Unsupported "this is not supported";
    Embedded "an embedded language is not translated";

    MissingCopybook "a copybook is missing";
    MissingProgram "a program is missing";
    UnusableProgram "a program that may be called has errors";
    Undeclared "a name is not declared";
    UnknownLabel "a jump, a call or a reference names a place that is not there";
    Duplicate "a name means more than one thing";

    Declaration "a declaration is wrong";
    LevelNumber "a level number is out of place";
    RedefinitionSize "a redefinition is larger than what it redefines";
    RedefinitionTarget "a redefinition names the wrong item";
    TableSize "a table's size is wrong";
    Picture "a picture is wrong";
    PictureLength "a picture is too long";
    PictureSuppression "a picture suppresses zeros in two ways";
    PictureCount "a picture's repeat count is wrong";
    PictureSymbol "a picture has a symbol where it cannot stand";
    PictureOrder "a picture suppresses zeros after a digit";
    Digits "a number has too many digits";
    Sign "a sign is wrong";
    ValueSize "a value is too large for its item";
    ValueInRecord "a file's record has a value";
    NumberForText "a number is the value of text";
    ValueKind "a value does not suit its item";

    Operand "an operand does not suit its statement";
    Fraction "a whole number is needed";
    Subscript "a subscript or a part is wrong";
    Arguments "a call has the wrong arguments";
    FileDescription "a file is not described in full";
    FileKind "a file does not suit its statement";
    FileAccess "a file cannot be reached in this way";
    Opening "a file cannot be opened in this way";
    Closing "a file cannot be closed in this way";
    PartialRecord "only a whole record can be written";
    Screen "a screen is described wrongly";

    NoEffect "this has no effect";
    Doubtful "this is probably not what was meant";
    Unreachable "nothing reaches this code";
    Dispatcher "this needs a dispatcher";
    RunTimeWork "this is worked out only at run time";
}
