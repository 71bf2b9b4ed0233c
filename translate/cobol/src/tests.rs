use rekindle_rust::trial::Trial;

#[test]
fn a_long_chain_of_calls_raises_the_limit_of_rustc() {
    let first_line = |programs: usize| {
        let program = |at: usize| {
            let next = (at + 1) % programs;
            format!("PROGRAM-ID. P{at}. PROCEDURE DIVISION. CALL 'P{next}'. END PROGRAM P{at}.\n")
        };
        let text: String = (0..programs).map(program).collect();
        let rust = Trial::of(&crate::FRONT_END, "no-such-folder/p.cbl", &text).rust.unwrap();
        rust.lines().next().unwrap().to_owned()
    };
    assert_eq!(first_line(61), "#![recursion_limit = \"256\"]");
    assert_eq!(first_line(60), "pub mod p1;");
}
