//! The run unit: the console, the environment, calls and shared memory.

rekindle_middle::builtins! {
    in "rekindle_runtime::cobol";
    HOST Field "host" (Through);
    MEMORY Field "memory" (Through);
    FILES Field "files" (Through);
    RETURN_CODE Field "return_code" (Through) -> Number;

    DISPLAY Method "display" (Value Bytes) -> Nothing [Acts Stops];
    DISPLAY_INLINE Method "display_inline" (Value Bytes) -> Nothing [Acts Stops];
    DISPLAY_ERROR Method "display_error" (Value Bytes) -> Nothing [Acts];
    DISPLAY_ERROR_INLINE Method "display_error_inline" (Value Bytes) -> Nothing [Acts];
    ACCEPT Method "accept" (Value) -> Text [Acts Stops];
    ACCEPT_IF_ANY Method "accept_if_any" (Value) [Acts Stops];
    ACCEPT_DIGITS Method "accept_digits" (Value) -> Text [Acts Stops];
    ACCEPT_UP_TO Method "accept_up_to" (Value) -> Text [Acts Stops];
    PAUSE Method "pause" (Value Bytes) -> Nothing [Acts Stops];
    ASK_OPERATOR Method "ask_operator" (Value Bytes) -> Nothing [Acts Stops];
    SLEEP Method "sleep" (Value) -> Nothing [Acts Stops];
    EXECUTION_ERROR Method "execution_error" (Value) -> Nothing [Acts];
    CHECK_NUMERIC Method "check_numeric" (Value Bytes) -> Nothing [Acts];

    DATE Method "date" (Value) -> Text [Acts];
    DATE_WITH_CENTURY Method "date_with_century" (Value) -> Text [Acts];
    DAY Method "day" (Value) -> Text [Acts];
    DAY_WITH_CENTURY Method "day_with_century" (Value) -> Text [Acts];
    DAY_OF_WEEK Method "day_of_week" (Value) -> Text [Acts];
    TIME Method "time" (Value) -> Text [Acts];
    COMMAND_LINE Method "command_line" (Value) -> Text [Acts];
    SET_COMMAND_LINE Method "set_command_line" (Value Bytes) -> Nothing [Acts];
    ARGUMENT Method "argument" (Value) [Acts];
    ARGUMENT_COUNT Method "argument_count" (Value) -> Integer [Acts];
    CHOOSE_ARGUMENT Method "choose_argument" (Value Bytes) -> Nothing [Acts];
    NEXT_ARGUMENT Method "next_argument" (Value) [Acts];
    VARIABLE Method "variable" (Value Bytes) [Acts];
    SET_VARIABLE Method "set_variable" (Value Bytes) -> Nothing [Acts];
    CHOOSE_VARIABLE Method "choose_variable" (Value Bytes) -> Nothing [Acts];
    CHOSEN_VARIABLE Method "chosen_variable" (Value) [Acts];
    SET_CHOSEN_VARIABLE Method "set_chosen_variable" (Value Bytes) -> Nothing [Acts];
    USER_NAME Method "user_name" (Value) -> Text [Acts];
    IN_CHARSET Method "in_charset" (Value) -> Text [Acts];
    SWITCH Method "switch" (Value) -> Truth [Acts];
    SET_SWITCH Method "set_switch" (Value) -> Nothing [Acts];
    RANDOM Method "random" (Value) -> Number [Acts];
    RANDOM_FROM Method "random_from" (Value) -> Number [Acts];
    EXCEPTION_NAME Method "exception_name" (Value) -> Text [Acts];
    EXCEPTION_NUMBER Method "exception_number" (Value) -> Number [Acts];

    CALL Method "call" (Update Lend) -> Nothing [Acts Calls Stops];
    CALL_ENTRY Method "call_entry" (Update Value Lend) -> Nothing [Acts Calls Stops];
    CALL_FUNCTION Method "call_function" (Update Lend) -> Nothing [Acts Calls Stops];
    CALL_NAMED Method "call_named" (Update Bytes Lend) -> Nothing [Acts Calls Stops];
    TRY_CALL Method "try_call" (Update Bytes Lend) -> Truth [Acts Calls Stops];
    CANCEL Method "cancel" (Update) -> Nothing [Acts Calls];
    CANCEL_NAMED Method "cancel_named" (Update Bytes) -> Nothing [Acts Calls];
    PROGRAM_POINTER Method "program_pointer" (Update Bytes) [Acts];
    PROGRAM_AT Method "program_at" (Value) -> Text [Acts];
    BY_REFERENCE Function "by_reference" (Lend);
    BY_CONTENT Function "by_content" (Bytes);
    BY_VALUE Function "by_value" (Value);
    BY_ADDRESS Function "by_address" (Value);
    OMITTED Function "omitted";
    WITH_LENGTH Method "with_length" (Value);
    IS_CALLED Method "is_called" (Value) -> Truth [Acts];
    CALLER Method "caller" (Value) -> Text [Acts];
    ARGUMENT_COUNT_OF_CALL Method "argument_count_of_call" (Value) -> Integer [Acts];
    GIVE Method "give" (Value Bytes) -> Nothing [Acts];
    RETURNED Method "returned" (Value) -> Text [Acts];
    CHECK_DEPTH Method "check_depth" (Value) -> Nothing [Acts Stops];

    STOP_RUN Method "stop_run" (Value) [Acts];
    STOP_RETURN Constant "Stop::Return";
    STOP_JUMP Function "Stop::Jump" (Value);
    STOP_FAULT Function "Stop::fault" (Value) [Faults];

    LOCAL_RECORD Method "local" (Update) [Acts];
    EXTERNAL_RECORD Method "external" (Update Value) [Acts];
    LASTING_RECORD Method "lasting" (Update Value) [Acts];
    NAMED_FILE Method "named" (Update Value) [Acts];
    BASED Method "based" (Value) [Acts];
    ALLOCATE Method "allocate" (Update Value) [Acts];
    FILL Method "fill" (Update Value Bytes) -> Nothing [Acts];
    FREE Method "free" (Update Value) -> Nothing [Acts];
    ROOM Method "room" (Value) -> Integer [Acts];
    CONTENT Method "content" (Value) -> Text [Acts Faults];
    CONTENT_LENGTH Method "content_length" (Value) -> Integer [Acts Faults];
    ADDRESS_OF Method "address_of" (Value) [Acts Faults];
    LEND Method "lend" (Value) [Acts Faults];

    NULL Function "Pointer::null";
    ADDRESS Method "address" (Value);
    OFFSET Method "offset" (Value);
    POINT_TO Method "point_to" (Overwrite Value) -> Nothing;
    ADVANCE Method "advance" (Update Value) -> Nothing;
    IS_NULL Method "is_null" (Value) -> Truth;
    SHOWN Method "shown" (Value) -> Text;
}
