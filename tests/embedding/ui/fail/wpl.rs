rekindle_macros::wpl! { mod letter {
    PPRstart
    PAS Dockyard
} }

fn main() {}
