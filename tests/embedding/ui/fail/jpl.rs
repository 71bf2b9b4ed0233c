rekindle_macros::jpl!(mod order, r#"
vars total
math totl = 12
"#);

fn main() {}
