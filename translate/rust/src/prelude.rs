//! What generated code uses of Rust's own library, and of the part of the runtime that all share.

rekindle_middle::builtins! {
    pub in "";
    BOOL Type "bool";
    I8 Type "i8";
    I16 Type "i16";
    I32 Type "i32";
    I64 Type "i64";
    U8 Type "u8";
    U16 Type "u16";
    U32 Type "u32";
    U64 Type "u64";
    USIZE Type "usize";
    F64 Type "f64";
    OPTION Type "Option";

    SOME Function "Some" (Value);
    NONE Constant "None";
    OK Function "Ok" (Value);
    ERR Function "Err" (Value);
    DEFAULT Function "Default::default";
    TAKE Method "take" (Update);

    IS_EQ Method "is_eq" (Value) -> Truth, not IS_NE;
    IS_NE Method "is_ne" (Value) -> Truth, not IS_EQ;
    IS_LT Method "is_lt" (Value) -> Truth, not IS_GE;
    IS_LE Method "is_le" (Value) -> Truth, not IS_GT;
    IS_GT Method "is_gt" (Value) -> Truth, not IS_LE;
    IS_GE Method "is_ge" (Value) -> Truth, not IS_LT;
    REVERSE Method "reverse" (Value);
    THEN_WITH Method "then_with" (Value);

    CHAIN Method "chain" (Value);
    FLATTEN Method "flatten" (Value);
    INTO_ITER Method "into_iter" (Value);
    ITER Method "iter" (Value);
    MAP Method "map" (Value);
    REV Method "rev" (Value);
    STEP_BY Method "step_by" (Value);
}
