//! The types of fields.

rekindle_middle::builtins! {
    in "rekindle_runtime::cobol";
    SIGNED Type "Signed";
    UNSIGNED Type "Unsigned";
    ZONED Type "Zoned";
    SIGNED_ZONED Type "SignedZoned";
    LEADING Type "Leading";
    LEADING_SEPARATE Type "LeadingSeparate";
    TRAILING_SEPARATE Type "TrailingSeparate";
    PACKED Type "Packed";
    SIGNED_PACKED Type "SignedPacked";
    COMP_6 Type "Comp6";
    BINARY Type "Binary";
    SIGNED_BINARY Type "SignedBinary";
    NATIVE_BINARY Type "NativeBinary";
    SIGNED_NATIVE_BINARY Type "SignedNativeBinary";
    COMPACT Type "Compact";
    INT Type "Int";
    FLOAT Type "Float";
    DOUBLE Type "Double";
    POINTER Type "Pointer";

    TEXT Type "Text";
    CHARS Type "Chars";
    EDITED Macro "edited";
    EDITED_TEXT Macro "edited_text";

    TABLE_OF Type "Table";
    HEAP_TABLE Type "HeapTable";
    LARGE Type "Large";
    BASED Type "Based";

    RUN_UNIT Type "RunUnit";
    FILE Type "File";
    SORT_FILE Type "SortFile";
    SHARED_FILE Type "SharedFile";
    CLASS Type "Class";
    COLLATION Type "Collation";
    CHARSET Type "Charset";
}

/// The words that `edited!` takes after a picture.
pub(crate) mod editing {
    rekindle_middle::builtins! {
        in "";
        DECIMAL_COMMA Constant "decimal_comma";
        CURRENCY Constant "currency";
        BLANK_WHEN_ZERO Constant "blank_when_zero";
    }
}
