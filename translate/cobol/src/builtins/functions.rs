//! Intrinsic functions. A row has the function's own name, with underscores for its hyphens.

use rekindle_middle::ir::Builtin;

/// The row that is called `name`.
pub(crate) fn named(name: &str) -> Option<Builtin> {
    let name = name.replace('-', "_");
    TABLE.iter().find(|row| row.name == name).copied()
}

rekindle_middle::builtins! {
    in "rekindle_runtime::cobol";
    ABS Function "function::abs" (Value) -> Number;
    ACOS Function "function::acos" (Value) -> Number;
    ANNUITY Function "function::annuity" (Value) -> Number;
    ASIN Function "function::asin" (Value) -> Number;
    ATAN Function "function::atan" (Value) -> Number;
    COS Function "function::cos" (Value) -> Number;
    EXP Function "function::exp" (Value) -> Number;
    EXP10 Function "function::exp10" (Value) -> Number;
    FACTORIAL Function "function::factorial" (Value) -> Number;
    FRACTION_PART Function "function::fraction_part" (Value) -> Number;
    INTEGER Function "function::integer" (Value) -> Number;
    LOG Function "function::log" (Value) -> Number;
    LOG10 Function "function::log10" (Value) -> Number;
    SIGN Function "function::sign" (Value) -> Number;
    SIN Function "function::sin" (Value) -> Number;
    SQRT Function "function::sqrt" (Value) -> Number;
    TAN Function "function::tan" (Value) -> Number;
    E Function "function::e" -> Number;
    PI Function "function::pi" -> Number;

    MAX Function "function::max" (Value) -> Number;
    MEAN Function "function::mean" (Value) -> Number;
    MEDIAN Function "function::median" (Value) -> Number;
    MIDRANGE Function "function::midrange" (Value) -> Number;
    MIN Function "function::min" (Value) -> Number;
    ORD_MAX Function "function::ord_max" (Value) -> Number;
    ORD_MEDIAN Function "function::ord_median" (Value) -> Number;
    ORD_MIN Function "function::ord_min" (Value) -> Number;
    PRESENT_VALUE Function "function::present_value" (Value) -> Number;
    RANGE Function "function::range" (Value) -> Number;
    STANDARD_DEVIATION Function "function::standard_deviation" (Value) -> Number;
    SUM Function "function::sum" (Value) -> Number;
    VARIANCE Function "function::variance" (Value) -> Number;
    ORD_MAX_TEXT Function "function::ord_max_text" (Bytes) -> Number;
    ORD_MIN_TEXT Function "function::ord_min_text" (Bytes) -> Number;
    MAX_TEXT Function "function::max_text" (Bytes) -> Text;
    MIN_TEXT Function "function::min_text" (Bytes) -> Text;

    COMBINED_DATETIME Function "function::combined_datetime" (Value) -> Number;
    DATE_OF_INTEGER Function "function::date_of_integer" (Value) -> Number;
    DATE_TO_YYYYMMDD Function "function::date_to_yyyymmdd" (Value) -> Number;
    DAY_OF_INTEGER Function "function::day_of_integer" (Value) -> Number;
    DAY_TO_YYYYDDD Function "function::day_to_yyyyddd" (Value) -> Number;
    INTEGER_OF_DATE Function "function::integer_of_date" (Value) -> Number;
    INTEGER_OF_DAY Function "function::integer_of_day" (Value) -> Number;
    TEST_DATE_YYYYMMDD Function "function::test_date_yyyymmdd" (Value) -> Number;
    TEST_DAY_YYYYDDD Function "function::test_day_yyyyddd" (Value) -> Number;
    YEAR_TO_YYYY Function "function::year_to_yyyy" (Value) -> Number;
    INTEGER_OF_FORMATTED_DATE Function "function::integer_of_formatted_date" (Bytes) -> Number;
    SECONDS_FROM_FORMATTED_TIME Function "function::seconds_from_formatted_time" (Bytes) -> Number;
    TEST_FORMATTED_DATETIME Function "function::test_formatted_datetime" (Bytes) -> Number;
    FORMATTED_DATE Function "function::formatted_date" (Bytes Value) -> Text;
    FORMATTED_DATETIME Function "function::formatted_datetime" (Bytes Value) -> Text;
    FORMATTED_TIME Function "function::formatted_time" (Bytes Value) -> Text;
    LOCALE_DATE Function "function::locale_date" (Value) -> Text;
    LOCALE_TIME Function "function::locale_time" (Value) -> Text;
    LOCALE_TIME_FROM_SECONDS Function "function::locale_time_from_seconds" (Value) -> Text;
    CURRENT_YEAR Function "function::current_year" (Value) -> Number [Acts];
    SECONDS_PAST_MIDNIGHT Function "function::seconds_past_midnight" (Value) -> Number [Acts];
    UTC_OFFSET Function "function::utc_offset" (Value) -> Number [Acts];
    CURRENT_DATE Function "function::current_date" (Value) -> Text [Acts];
    FORMATTED_CURRENT_DATE Function "function::formatted_current_date" (Value Bytes) -> Text [Acts];

    BIT_OF Function "function::bit_of" (Bytes) -> Text;
    BIT_TO_CHAR Function "function::bit_to_char" (Bytes) -> Text;
    CONCATENATE Function "function::concatenate" (Bytes) -> Text;
    HEX_OF Function "function::hex_of" (Bytes) -> Text;
    HEX_TO_CHAR Function "function::hex_to_char" (Bytes) -> Text;
    LOCALE_COMPARE Function "function::locale_compare" (Bytes) -> Text;
    LOWER_CASE Function "function::lower_case" (Bytes) -> Text;
    REVERSE Function "function::reverse" (Bytes) -> Text;
    SUBSTITUTE Function "function::substitute" (Bytes) -> Text;
    SUBSTITUTE_CASE Function "function::substitute_case" (Bytes) -> Text;
    TRIM Function "function::trim" (Bytes) -> Text;
    TRIM_LEADING Function "function::trim_leading" (Bytes) -> Text;
    TRIM_TRAILING Function "function::trim_trailing" (Bytes) -> Text;
    UPPER_CASE Function "function::upper_case" (Bytes) -> Text;
    CHAR Function "function::char" (Value) -> Text;
    CHAR_IN Function "function::char_in" (Value) -> Text;
    ORD Function "function::ord" (Bytes) -> Number;
    STORED_CHAR_LENGTH Function "function::stored_char_length" (Bytes) -> Number;
    ORD_IN Function "function::ord_in" (Value Bytes) -> Number;

    NUMVAL Function "function::numval" (Bytes) -> Number;
    NUMVAL_C Function "function::numval_c" (Bytes) -> Number;
    NUMVAL_F Function "function::numval_f" (Bytes) -> Number;
    TEST_NUMVAL Function "function::test_numval" (Bytes) -> Number;
    TEST_NUMVAL_C Function "function::test_numval_c" (Bytes) -> Number;
    TEST_NUMVAL_F Function "function::test_numval_f" (Bytes) -> Number;
    NOTATION Constant "function::Notation::PLAIN";
    DECIMAL_COMMA Method "decimal_comma" (Value);
    CURRENCY Method "currency" (Value Bytes);
    NOTED_NUMVAL Method "numval" (Value Bytes) -> Number;
    NOTED_NUMVAL_C Method "numval_c" (Value Bytes) -> Number;
    NOTED_NUMVAL_F Method "numval_f" (Value Bytes) -> Number;
    NOTED_TEST_NUMVAL Method "test_numval" (Value Bytes) -> Number;
    NOTED_TEST_NUMVAL_C Method "test_numval_c" (Value Bytes) -> Number;
    NOTED_TEST_NUMVAL_F Method "test_numval_f" (Value Bytes) -> Number;
}
