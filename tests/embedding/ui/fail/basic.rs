rekindle_macros::basic! { mod ledger {
    10 PRINT "START"
    20 GOTO 35
    30 END
} }

fn main() {}
