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

#[test]
fn the_names_of_files_are_mapped_and_those_of_folders_are_not() {
    let desk = Desk::with(&[("DD_ONE", "1.dat"), ("dd_TWO", "2.dat"), ("DD_THREE", "3.dat")]);
    let mut unit = RunUnit::default();
    unit.host = desk.host.clone();
    desk.put("1.dat", "data");
    for (routine, first, second, left) in [
        ("CBL_CHECK_FILE_EXIST", "ONE", "", "1.dat"),
        ("C$FILEINFO", "ONE", "", "1.dat"),
        ("CBL_COPY_FILE", "ONE", "TWO", "1.dat 2.dat"),
        ("CBL_RENAME_FILE", "TWO", "THREE", "1.dat 3.dat"),
        ("C$COPY", "THREE", "TWO", "1.dat 2.dat 3.dat"),
        ("C$DELETE", "ONE", "", "2.dat 3.dat"),
        ("CBL_DELETE_FILE", "TWO", "", "3.dat"),
        ("CBL_CREATE_DIR", "ONE", "", "3.dat ONE"),
    ] {
        unit.call_named(routine, [by_content(first), by_content(second), by_value(0)]).unwrap();
        assert_eq!(unit.return_code, 0, "{routine}");
        let entries = std::fs::read_dir(desk.folder.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        assert_eq!(names.join(" "), left, "{routine}");
    }
}
