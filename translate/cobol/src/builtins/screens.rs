//! DISPLAY and ACCEPT on the screen.

rekindle_middle::builtins! {
    in "rekindle_runtime::cobol";
    DISPLAY_AT Method "display_at" (Value Value Bytes) -> Nothing [Acts Stops];
    FILL_AT Method "fill_at" (Value Value Bytes) -> Nothing [Acts Stops];
    PUT Method "put" (Value Value Bytes) -> Nothing [Acts];
    ACCEPT_AT Method "accept_at" (Value) [Acts Stops];
    SET_ORIGIN Method "set_origin" (Value) -> Nothing [Acts];
    SET_TIME_LIMIT Method "set_time_limit" (Value) -> Nothing [Acts];
    START_CURSOR_AT Method "start_cursor_at" (Value) -> Nothing [Acts];
    CURSOR_POSITION Method "cursor_position" (Value) -> Text [Acts];
    CRT_STATUS Method "crt_status" (Value) -> Number [Acts];
    CRT_STATUS_BYTES Method "crt_status_bytes" (Value) -> Text [Acts];
    SCREEN_LINES Method "screen_lines" (Value) -> Number [Acts];
    SCREEN_COLUMNS Method "screen_columns" (Value) -> Number [Acts];

    AT Function "Spot::at" (Value);
    CODED Function "Spot::coded" (Bytes);
    CURSOR Function "Spot::cursor";
    PROMPT Method "prompt" (Value Bytes);
    NUMBER Method "number" (Value Bytes);
    TEXT Method "text" (Value Bytes);
    BELL Method "bell" (Value);
    BLANK_LINE Method "blank_line" (Value);
    BLANK_SCREEN Method "blank_screen" (Value);
    BLINK Method "blink" (Value);
    ERASE_LINE Method "erase_line" (Value);
    ERASE_SCREEN Method "erase_screen" (Value);
    HIGHLIGHT Method "highlight" (Value);
    LOWLIGHT Method "lowlight" (Value);
    OVERLINE Method "overline" (Value);
    REVERSE_VIDEO Method "reverse_video" (Value);
    UNDERLINE Method "underline" (Value);
    AUTO Method "auto" (Value);
    FULL Method "full" (Value);
    LOWER Method "lower" (Value);
    NO_ECHO Method "no_echo" (Value);
    REQUIRED Method "required" (Value);
    SECURE Method "secure" (Value);
    UPPER Method "upper" (Value);
    EMPTY Method "empty" (Value);
    DECIMAL_COMMA Method "decimal_comma" (Value);
    FOREGROUND Method "foreground" (Value);
    BACKGROUND Method "background" (Value);
    SIZE Method "size" (Value);
}
