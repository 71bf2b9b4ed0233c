//! Numeric fields and arithmetic.

rekindle_middle::builtins! {
    in "rekindle_runtime::cobol";
    SET Method "set" (Overwrite Value) -> Nothing [Stores];
    /// A value may have none to give, as a quotient by zero has not. The target then stays.
    SET_IF_DEFINED Method "set" (Update Value) -> Nothing [Stores];
    SET_ROUNDED Method "set_rounded" (Update Value) -> Nothing [Stores];
    TRY_SET Method "try_set" (Update Value) -> Truth [Stores];
    TRY_SET_ROUNDED Method "try_set_rounded" (Update Value) -> Truth [Stores];
    SET_TEXT Method "set_text" (Update Bytes) -> Nothing;
    SET_TEXT_WITH Method "set_text_with" (Update Bytes Value) -> Nothing;

    DECIMAL Macro "dec" (Value) -> Number;
    VALUE Method "value" (Value) -> Number;
    WIDE Method "wide" (Value) -> Number;
    FORMULA Method "formula" (Value) -> Number;
    TO_INTEGER Method "to_i64" (Value) -> Integer;
    DIGITS Method "digits" (Bytes) -> Text;
    IS_NUMERIC Method "is_numeric" (Bytes) -> Truth;
    COMPARE Method "compare" (Value);

    POWER Method "pow" (Value) -> Number;
    CHECKED_POWER Method "checked_pow" (Value) -> Number;
    MODULO Method "modulo" (Value) -> Number;
    ROOT Method "sqrt" (Value) -> Number;
    TRUNCATED Method "truncated" (Value) -> Number;
    ROUNDED Method "rounded" (Value) -> Number;
    NEAREST_EVEN Constant "Rounding::NearestEven";
    NEAREST_TOWARD_ZERO Constant "Rounding::NearestTowardZero";
    AWAY_FROM_ZERO Constant "Rounding::AwayFromZero";
    TOWARD_GREATER Constant "Rounding::TowardGreater";
    TOWARD_LESSER Constant "Rounding::TowardLesser";
    PROHIBITED Constant "Rounding::Prohibited";

    /// One of a list, shown in its own form.
    NTH Function "nth" (Value);
    MAGNITUDE Function "magnitude" (Value);
    DECIMAL_COMMA Function "DecimalComma" (Value);
}
