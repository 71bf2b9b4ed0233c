//! All that differs between dialects. Code asks for a convention, and never for a dialect.

use rekindle_base::diagnostic::Problem;
use rekindle_base::options::Dialect;

#[derive(Debug)]
pub(crate) struct Conventions {
    pub source: SourceConventions,
    pub data: DataConventions,
    pub statements: StatementConventions,
    pub files: FileConventions,
    /// The original compiler's code for each kind of message.
    pub codes: fn(Problem) -> Option<&'static str>,
    /// The dialect of what such a program calls, whether or not that source shows it.
    pub of_callees: Option<Dialect>,
}

#[derive(Debug)]
pub(crate) struct SourceConventions {
    /// In the fixed format, column 7 holds only marks, and code ends at column 72.
    pub has_card_columns: bool,
    /// In the free format, `*`, `:` and `/` in column 1 are always marks.
    pub has_marks_in_column_1: bool,
    /// EJECT, SKIP and TITLE.
    pub has_listing_control: bool,
    /// COPY and REPLACE.
    pub has_copybooks: bool,
    /// The words that only later standards reserve cannot be names.
    pub reserves_standard_words: bool,
    /// A word that starts with a letter is one name, even with a `+` or a period in it.
    pub names_hold_operators: bool,
    /// Names that agree in their first letters are the same.
    pub cuts_long_names: bool,
    /// What the identification division says is comment, the program's name included.
    pub identification_is_comment: bool,
    /// ASSIGN gives a file's name as a bare word, and never a device or an item.
    pub assigns_bare_names: bool,
}

#[derive(Debug)]
pub(crate) struct DataConventions {
    /// COMP is kept as characters.
    pub binary_is_display: bool,
    /// A redefinition at the end of a group may be longer than what it redefines.
    pub makes_room_for_redefinitions: bool,
    /// A file's record area starts as nulls, and not as its fields' own blanks and zeros.
    pub record_areas_start_as_nulls: bool,
    pub warns_of_values_in_records: bool,
}

#[derive(Debug)]
pub(crate) struct StatementConventions {
    /// Bad digits, letters and selectors are counted at run time, with a warning.
    pub counts_execution_errors: bool,
    /// The digits that are typed fill a number from the left, whatever its point.
    pub accepts_digits_from_the_left: bool,
    /// DISPLAY shows a zoned number's bytes, with no point and with the sign where it is stored.
    pub displays_stored_digits: bool,
    /// A literal that is moved to a whole number is copied, as if each character were a digit.
    pub copies_text_as_digits: bool,
    /// After STOP with a literal, the operator chooses whether to go on.
    pub asks_operator: bool,
}

#[derive(Debug)]
pub(crate) struct FileConventions {
    /// Files are CP/M's: their names, their records as lines, and their errors.
    pub are_cpm: bool,
    /// VALUE OF FILE-ID with a literal names a file.
    pub file_id_names_file: bool,
    /// Records of several sizes make a file's records vary.
    pub sizes_imply_varying: bool,
    /// REWRITE replaces the record that was last read, whatever the key is now.
    pub rewrites_last_read: bool,
}

impl Conventions {
    pub(crate) fn of(dialect: Dialect) -> &'static Self {
        if dialect == Dialect::Nps { &NPS } else { &GNUCOBOL }
    }
}

static GNUCOBOL: Conventions = Conventions {
    source: SourceConventions {
        has_card_columns: true,
        has_marks_in_column_1: false,
        has_listing_control: true,
        has_copybooks: true,
        reserves_standard_words: true,
        names_hold_operators: false,
        cuts_long_names: false,
        identification_is_comment: false,
        assigns_bare_names: false,
    },
    data: DataConventions {
        binary_is_display: false,
        makes_room_for_redefinitions: true,
        record_areas_start_as_nulls: true,
        warns_of_values_in_records: false,
    },
    statements: StatementConventions {
        counts_execution_errors: false,
        accepts_digits_from_the_left: false,
        displays_stored_digits: false,
        copies_text_as_digits: true,
        asks_operator: false,
    },
    files: FileConventions {
        are_cpm: false,
        file_id_names_file: true,
        sizes_imply_varying: true,
        rewrites_last_read: false,
    },
    codes: |_| None,
    of_callees: None,
};

static NPS: Conventions = Conventions {
    source: SourceConventions {
        has_card_columns: false,
        has_marks_in_column_1: true,
        has_listing_control: false,
        has_copybooks: false,
        reserves_standard_words: false,
        names_hold_operators: true,
        cuts_long_names: true,
        identification_is_comment: true,
        assigns_bare_names: true,
    },
    data: DataConventions {
        binary_is_display: true,
        makes_room_for_redefinitions: false,
        record_areas_start_as_nulls: false,
        warns_of_values_in_records: true,
    },
    statements: StatementConventions {
        counts_execution_errors: true,
        accepts_digits_from_the_left: true,
        displays_stored_digits: true,
        copies_text_as_digits: false,
        asks_operator: true,
    },
    files: FileConventions {
        are_cpm: true,
        file_id_names_file: false,
        sizes_imply_varying: false,
        rewrites_last_read: true,
    },
    codes: nps_code,
    of_callees: Some(Dialect::Nps),
};

fn nps_code(kind: Problem) -> Option<&'static str> {
    Some(match kind {
        Problem::Closing => "CE",
        Problem::Duplicate => "DD",
        Problem::FileKind => "FT",
        Problem::FileAccess => "IA",
        Problem::Subscript => "IS",
        Problem::Operand | Problem::Arguments => "IT",
        Problem::LevelNumber => "L7",
        Problem::ValueKind => "LV",
        Problem::Storage => "MO",
        Problem::FileDescription => "NF",
        Problem::Unsupported | Problem::Embedded | Problem::NoEffect => "NI",
        Problem::Syntax => "NP",
        Problem::NumberForText => "NV",
        Problem::Opening => "OE",
        Problem::TableSize => "OL",
        Problem::PictureSuppression => "P1",
        Problem::PictureCount => "P2",
        Problem::PictureSymbol => "P3",
        Problem::PictureOrder => "P4",
        Problem::Picture => "P5",
        Problem::Digits => "P6",
        Problem::PictureLength => "PC",
        Problem::RedefinitionSize => "R2",
        Problem::RedefinitionTarget => "R3",
        Problem::StrayCharacter => "SE",
        Problem::Sign => "SG",
        Problem::ValueSize => "SL",
        Problem::Limit => "SO",
        Problem::Fraction => "TE",
        Problem::Undeclared => "UD",
        Problem::UnknownLabel | Problem::MissingProgram => "UL",
        Problem::ValueInRecord => "VE",
        Problem::PartialRecord => "WL",
        _ => return None,
    })
}
