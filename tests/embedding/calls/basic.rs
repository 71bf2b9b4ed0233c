use rekindle_macros::basic;
use rekindle_runtime::Host;
use rekindle_runtime::basic::real;

use crate::printed;

basic!(mod interest, file = "legacy/interest.bas");

#[test]
fn com_goes_in_and_comes_out_and_all_else_starts_afresh() {
    let host = Host::captured();
    let mut interest = interest::Instance::new(&host);
    (interest.p, interest.r) = (real(64), real(0.5));
    interest.t_text.set("BALANCE");
    // The second run reads the DATA from its start again.
    assert_eq!([interest.run().unwrap(), interest.run().unwrap()], [0, 0]);
    assert_eq!(interest.p, real(324));
    assert_eq!(printed(&host), "BALANCE 144  \nBALANCE 324  \n");
}

#[test]
fn a_fault_names_the_files_line_and_the_statements_number() {
    let fault = interest::run_on(&Host::captured()).unwrap_err();
    assert_eq!(fault.place().unwrap().to_string(), "interest.bas:9 (line 100)");
}

#[test]
fn a_trapped_error_knows_its_line() {
    basic! { mod trap {
        10 IF ERROR THEN 40
        20 LET X=SQR(-1)
        30 STOP
        40 PRINT SYS(1)
        50 END
    } }
    let host = Host::captured();
    assert_eq!(trap::run_on(&host).unwrap(), 0);
    assert_eq!(printed(&host).trim(), "20");
}
