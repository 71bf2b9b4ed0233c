//! Operands and everyday idioms. `operands.out` is GnuCOBOL 3.1.2's output.

use crate::sandbox;

#[test]
fn operands_come_out_as_in_gnucobol() {
    let sandbox = sandbox().with("operands.cob", include_str!("cobol_modern/operands.cob"));
    for command in ["run operands.cob", "run operands.cob --plain"] {
        assert_eq!(sandbox.rekindle(command).success(), include_str!("cobol_modern/operands.out"));
    }
}

#[test]
fn idioms_become_what_a_rust_programmer_would_write() {
    let sandbox = sandbox().with("idioms.cob", include_str!("cobol_modern/idioms.cob"));
    assert_eq!(sandbox.rekindle("run idioms.cob").success(), "03\ngoing\n+000000003\n09\n");
    let rust = sandbox.rekindle("translate idioms.cob").success();
    for wanted in
        ["loop {", "self.state = self.turn >= 3;", "self.state = self.turn != 3;", "at_mark += 2;"]
    {
        assert!(rust.contains(wanted), "no `{wanted}` in {rust}");
    }
    for unwanted in ["0..0", "5..=4", "* 0"] {
        assert!(!rust.contains(unwanted), "`{unwanted}` in {rust}");
    }
}

#[test]
fn a_float_is_shown_with_a_point_where_other_numbers_have_a_comma() {
    let program = "identification division. program-id. comma.
environment division. configuration section. special-names. decimal-point is comma.
data division. working-storage section.
01 floating comp-2 value 2,5. 01 fixed pic 9v9 value 2,5.
procedure division. display floating ' ' fixed.";
    assert_eq!(sandbox().with("c.cob", program).rekindle("run c.cob").success(), "2.5 2,5\n");
}
