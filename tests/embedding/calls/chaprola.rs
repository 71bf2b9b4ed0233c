use rekindle_macros::chaprola;
use rekindle_runtime::Host;

use crate::printed;

chaprola!(mod share, file = "legacy/share.chp");

#[test]
fn registers_go_in_and_come_out() {
    let host = Host::captured();
    let mut share = share::Instance::new(&host);
    (share.r1, share.r2) = (90.0, 4.0);
    assert_eq!(share.run().unwrap(), 0);
    assert_eq!(share.r3, 22.5);
    assert_eq!(printed(&host), " 22.50\n");
}

#[test]
fn a_fault_names_the_legacy_line_and_the_instance_lives_on() {
    let mut share = share::Instance::new(&Host::captured());
    assert_eq!(share.run().unwrap_err().place().unwrap().to_string(), "share.chp:1");
    (share.r1, share.r2) = (1.0, 2.0);
    assert_eq!(share.run().unwrap(), 0);
    assert_eq!(share.r3, 0.5);
}
