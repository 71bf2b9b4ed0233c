//! Files and sorts. A statement's result is a `Status`, or else an error that has one.

rekindle_middle::builtins! {
    in "rekindle_runtime::cobol";
    SEQUENTIAL Function "File::sequential" (Value);
    LINE_SEQUENTIAL Function "File::line_sequential" (Value);
    RELATIVE Function "File::relative" (Value);
    INDEXED Function "File::indexed" (Value);
    KEYBOARD Function "File::keyboard" (Value);
    DISPLAY Function "File::display" (Value);
    SORT_FILE Function "SortFile::new" (Value);
    VARYING Method "varying" (Value);
    OPTIONAL Method "optional" (Value);
    RANDOM Method "random" (Value);
    DYNAMIC Method "dynamic" (Value);
    NPS Method "nps" (Value);
    KEY_DIGITS Method "key_digits" (Value);
    ALTERNATE Method "alternate" (Value);
    LAYOUT Method "layout" (Value);
    LINAGE Method "linage" (Value);

    KEY Function "Key::new" (Value);
    AND Method "and" (Value);
    DUPLICATES Method "duplicates" (Value);
    SUPPRESS Method "suppress" (Value);
    PAGE Function "Linage::new" (Value);
    FOOTING Method "footing" (Value);
    TOP Method "top" (Value);
    BOTTOM Method "bottom" (Value);
    SPAN_SIGN Function "Span::sign" (Value);
    SPAN_SIGNED Function "Span::signed" (Value);
    SPAN_PACKED Function "Span::packed" (Value);
    SPAN_BINARY Function "Span::binary" (Value);
    SPAN_ANY_OF Function "Span::any_of" (Value);
    TIMES Method "times" (Value);

    INPUT Constant "Mode::Input";
    OUTPUT Constant "Mode::Output";
    INPUT_OUTPUT Constant "Mode::InputOutput";
    EXTEND Constant "Mode::Extend";
    ADVANCE_LINES Function "Advance::Lines" (Value);
    ADVANCE_PAGE Constant "Advance::Page";
    FIRST Constant "Relation::First";
    LAST Constant "Relation::Last";
    EQUAL Constant "Relation::Equal";
    NOT_EQUAL Constant "Relation::NotEqual";
    LESS Constant "Relation::Less";
    LESS_OR_EQUAL Constant "Relation::LessOrEqual";
    GREATER Constant "Relation::Greater";
    GREATER_OR_EQUAL Constant "Relation::GreaterOrEqual";

    ASSIGN Method "assign" (Update Bytes) -> Nothing [Acts];
    SET_LINAGE Method "set_linage" (Update Value) -> Nothing [Acts];
    SET_RELATIVE_KEY Method "set_relative_key" (Update Value) -> Nothing [Acts];
    LINAGE_COUNTER Method "linage_counter" (Value) -> Integer;
    RELATIVE_KEY Method "relative_key" (Value) -> Integer;
    RECORD_LENGTH Method "record_length" (Value) -> Integer;
    END_OF_PAGE Method "end_of_page" (Value) -> Truth;
    IS_OPEN Method "is_open" (Value) -> Truth;
    MODE Method "mode" (Value);

    OPEN Method "open" (Update Value) [Acts Stops];
    OPEN_NO_REWIND Method "open_no_rewind" (Update Value) [Acts Stops];
    OPEN_REVERSED Method "open_reversed" (Update Value) [Acts Stops];
    CLOSE Method "close" (Update) [Acts Stops];
    CLOSE_WITH_LOCK Method "close_with_lock" (Update) [Acts Stops];
    CLOSE_NO_REWIND Method "close_no_rewind" (Update) [Acts Stops];
    CLOSE_REEL Method "close_reel" (Update) [Acts Stops];
    UNLOCK Method "unlock" (Update) [Acts Stops];
    COMMIT Method "commit" (Update) [Acts Stops];
    DELETE_FILE Method "delete_file" (Update Value) [Acts Stops];
    /// One that fails leaves the record as it was.
    READ Method "read" (Update UpdateBytes) [Acts Stops];
    READ_PREVIOUS Method "read_previous" (Update UpdateBytes) [Acts Stops];
    READ_KEY Method "read_key" (Update UpdateBytes) [Acts Stops];
    READ_ALTERNATE Method "read_alternate" (Update Value UpdateBytes) [Acts Stops];
    WRITE Method "write" (Update Bytes) [Acts Stops];
    WRITE_BEFORE Method "write_before" (Update Bytes Value) [Acts Stops];
    WRITE_AFTER Method "write_after" (Update Bytes Value) [Acts Stops];
    REWRITE Method "rewrite" (Update Bytes) [Acts Stops];
    RELEASE Method "release" (Update Bytes) [Acts Stops];
    DELETE Method "delete" (Update) [Acts Stops];
    DELETE_KEY Method "delete_key" (Update Bytes) [Acts Stops];
    START Method "start" (Update Value Value Value Bytes) [Acts Stops];
    START_RELATIVE Method "start_relative" (Update Value) [Acts Stops];

    STATUS Method "status" (Value);
    AT_END Method "at_end" (Value) -> Truth [Stops];
    INVALID_KEY Method "invalid_key" (Value) -> Truth [Stops];
    IS_SUCCESS Method "is_success" (Value) -> Truth;
    IS_AT_END Method "is_at_end" (Value) -> Truth;
    IS_INVALID_KEY Method "is_invalid_key" (Value) -> Truth;
    IS_ABSENT Method "is_absent" (Value) -> Truth;

    BEGIN Method "begin" (Update Value) -> Nothing [Acts];
    USING Method "using" (Update) [Acts Stops];
    GIVING Method "giving" (Update) [Acts Stops];
    END Method "end" (Update) -> Nothing [Acts];
    TEXT_KEY Function "SortKey::text" (Value);
    ZONED_KEY Function "SortKey::zoned" (Value);
    PACKED_KEY Function "SortKey::packed" (Value);
    BINARY_KEY Function "SortKey::binary" (Value);
    FLOAT_KEY Function "SortKey::float" (Value);
    SIGNED Method "signed" (Value);
    LEADING Method "leading" (Value);
    SEPARATE Method "separate" (Value);
    LITTLE_ENDIAN Method "little_endian" (Value);
    COLLATED Method "collated" (Value);
    DESCENDING Method "descending" (Value);
}
