//! Text, records and tables.

rekindle_middle::builtins! {
    in "rekindle_runtime::cobol";
    ZEROS Constant "ZEROS" -> Text;
    SPACES Constant "SPACES" -> Text;
    HIGH_VALUES Constant "HIGH_VALUES" -> Text;
    LOW_VALUES Constant "LOW_VALUES" -> Text;
    QUOTES Constant "QUOTES" -> Text;
    ALL Function "all" (Value) -> Text;
    ENCODED Macro "encoded" (Value) -> Text;
    CHARS_OF Function "Chars::new" (Bytes) -> Place;
    BUFFER_OF Function "Buffer::new" (Bytes) -> Text;
    EMPTY_BUFFER Function "Buffer::default" -> Text;

    TEXT Method "text" (Through) -> Place;
    TEXT_MUT Method "text_mut" (Through) -> Place;
    VIEW Method "view" (Through) -> Place;
    VIEW_MUT Method "view_mut" (Through) -> Place;
    PART Function "part" (Value) [Faults];
    REST Function "rest" (Value) [Faults];
    FIRST Function "first" (Value) [Faults];
    FIRST_BYTES Function "first_bytes" (Bytes Value) -> Text [Holds];
    AS_BYTES Method "as_bytes" (Bytes) -> Text;
    TO_VEC Method "to_vec" (Bytes) -> Text;
    TO_BUFFER Method "to_buffer" (Bytes) -> Text;
    LENGTH Method "length" (Bytes) -> Integer;

    SET Method "set" (OverwriteBytes Bytes) -> Nothing [Stores];
    SET_RIGHT Method "set_right" (OverwriteBytes Bytes) -> Nothing;
    /// It leaves fillers as they are.
    INITIALIZE Method "initialize" (Update) -> Nothing;
    RESET Method "reset" (OverwriteBytes) -> Nothing;

    COMPARE Method "compare" (Bytes);
    IS_NUMERIC Method "is_numeric" (Bytes) -> Truth;
    IS_ALPHABETIC Method "is_alphabetic" (Bytes) -> Truth;
    IS_ALPHABETIC_LOWER Method "is_alphabetic_lower" (Bytes) -> Truth;
    IS_ALPHABETIC_UPPER Method "is_alphabetic_upper" (Bytes) -> Truth;
    IS_IN Method "is_in" (Bytes Value) -> Truth;
    CLASS_OF Function "Class::of" (Value);
    THROUGH Method "through" (Value);
    COLLATION_OF Function "Collation::new" (Value);
    EBCDIC Constant "Collation::EBCDIC";
    ALSO Method "also" (Value);
    WEIGHTS Method "weights" (Value);

    STRING Method "string" (UpdateBytes);
    STRING_AT Method "string_at" (UpdateBytes Value);
    PUSH Method "push" (Value Bytes);
    PUSH_UNTIL Method "push_until" (Value Bytes);
    POINTER Method "pointer" (Value) -> Integer;
    OVERFLOWED Method "overflowed" (Value) -> Truth;

    UNSTRING Method "unstring" (Bytes Value) [Holds];
    DELIMITER Function "delimiter" (Bytes) [Holds];
    DELIMITER_ALL Function "delimiter_all" (Bytes) [Holds];
    AT Method "at" (Value);
    NEXT_PIECE Method "next" (Update Value);
    NEXT_PIECE_OF Method "next_of" (Update Value);
    PIECES_TALLY Method "tally" (Value) -> Integer;
    PIECE_DELIMITER Method "delimiter" (Value) -> Text;
    PIECE_COUNT Method "count" (Value) -> Integer;

    /// Lends the digits of a signed number, and then gives it its sign again.
    INSPECT Method "inspect" (UpdateBytes Value) -> Nothing;
    AFTER Method "after" (Through Bytes) -> Place;
    AFTER_MUT Method "after_mut" (Through Bytes) -> Place;
    BEFORE Method "before" (Through Bytes) -> Place;
    BEFORE_MUT Method "before_mut" (Through Bytes) -> Place;
    BETWEEN Method "between" (Through Bytes) -> Place;
    BETWEEN_MUT Method "between_mut" (Through Bytes) -> Place;
    COUNT Method "count" (Bytes) -> Integer;
    COUNT_LEADING Method "count_leading" (Bytes) -> Integer;
    COUNT_TRAILING Method "count_trailing" (Bytes) -> Integer;
    TALLY Method "tally" (Bytes Value);
    CONVERT Method "convert" (UpdateBytes Bytes) -> Nothing [Faults];
    FILL Method "fill" (UpdateBytes Bytes) -> Nothing;
    REPLACE Method "replace" (UpdateBytes Value) -> Nothing [Faults];
    REPLACE_ALL Method "replace_all" (UpdateBytes Bytes) -> Nothing [Faults];
    REPLACE_LEADING Method "replace_leading" (UpdateBytes Bytes) -> Nothing [Faults];
    REPLACE_TRAILING Method "replace_trailing" (UpdateBytes Bytes) -> Nothing [Faults];
    REPLACE_FIRST Method "replace_first" (UpdateBytes Bytes) -> Nothing [Faults];
    PHRASE_CHARACTERS Function "Phrase::characters" [Holds];
    PHRASE_ALL Function "Phrase::all" (Bytes) [Holds];
    PHRASE_LEADING Function "Phrase::leading" (Bytes) [Holds];
    PHRASE_TRAILING Function "Phrase::trailing" (Bytes) [Holds];
    PHRASE_FIRST Function "Phrase::first" (Bytes) [Holds];
    PHRASE_BY Method "by" (Value Bytes);
    PHRASE_AFTER Method "after" (Value Bytes);
    PHRASE_BEFORE Method "before" (Value Bytes);

    FIRST_ENTRIES Method "first" (Value) [Faults];
    SEARCH_ALL Method "search_all" (Value) [Faults];
    SORT_BY Method "sort_by" (Update Value) -> Nothing [Faults];
}
