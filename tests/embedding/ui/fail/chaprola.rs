rekindle_macros::chaprola!(mod report, r#"
LET R1 = 1
GOTO 20
STOP
"#);

fn main() {}
