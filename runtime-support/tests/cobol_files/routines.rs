//! The CBL_ routines for files.

use rekindle_runtime::cobol::{RunUnit, by_content, by_reference, by_value};

use crate::Desk;

#[test]
fn creating_a_file_empties_it_and_opening_does_so_only_for_writing() {
    for (routine, access, left) in [
        ("CBL_CREATE_FILE", 2, ""),
        ("CBL_CREATE_FILE", 3, ""),
        ("CBL_OPEN_FILE", 1, "old"),
        ("CBL_OPEN_FILE", 2, ""),
        ("CBL_OPEN_FILE", 3, "old"),
    ] {
        let (desk, mut unit, mut handle) = (Desk::new(), RunUnit::default(), [0_u8; 4]);
        unit.host = desk.host.clone();
        desk.put("f", "old");
        let arguments = [
            by_content("f"),
            by_value(access),
            by_value(0),
            by_value(0),
            by_reference(&mut handle),
        ];
        unit.call_named(routine, arguments).unwrap();
        assert_eq!(unit.return_code, 0);
        assert_eq!(desk.get("f"), left.as_bytes(), "{routine} {access}");
    }
}
