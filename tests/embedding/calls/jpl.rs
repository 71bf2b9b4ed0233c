use rekindle_macros::jpl;
use rekindle_runtime::{Host, Stop};

use crate::printed;

jpl!(mod discount, file = "legacy/discount.jpl");

#[test]
fn a_procedure_takes_parameters_and_calls_rust() {
    let host = Host::captured();
    let mut program = discount::Instance::new(&host);
    program.jpl.register_call("standing_rate", |_, command| {
        Ok(if command.ends_with("DOCKS") { 10 } else { 0 })
    });
    assert_eq!(program.discount("DOCKS", 250.0).unwrap(), 15.0);
    assert_eq!(program.discount("MILL", 3.0).unwrap(), 0.0);
    assert_eq!(printed(&host), "DOCKS gets 15\nMILL gets 0\n");
}

#[test]
fn a_failure_in_rust_is_a_fault_at_the_call() {
    let mut program = discount::Instance::new(&Host::captured());
    program.jpl.register_call("standing_rate", |_, command| match command {
        "standing_rate GONE" => Err(Stop::fault("no such customer")),
        "standing_rate BUG" => panic!("the table is empty"),
        _ => Ok(7),
    });
    let mut fault = |customer| program.discount(customer, 1.0).unwrap_err().to_string();
    assert_eq!(fault("GONE"), "discount.jpl:5: no such customer");
    assert_eq!(fault("BUG"), "discount.jpl:5: the table is empty");
    assert_eq!(program.discount("MILL", 1.0).unwrap(), 7.0);
}

#[test]
fn atch_reaches_rust() {
    jpl! { mod check {
        vars code
        retvar code
        atch is_known "OSLO"
        return code
    } }
    let mut program = check::Instance::new(&Host::captured());
    program.jpl.register_attached("is_known", |_, field| Ok((field.contents == "OSLO").into()));
    assert_eq!(program.check().unwrap(), 1.0);
}

#[test]
fn endless_recursion_is_a_fault_even_from_a_small_stack() {
    jpl!(mod endless, "jpl endless");
    let call = || endless::Instance::new(&Host::captured()).endless().unwrap_err();
    let fault = std::thread::Builder::new().stack_size(64 << 10).spawn(call).unwrap().join();
    assert_eq!(fault.unwrap().message(), "more than 10000 calls are open");
}
