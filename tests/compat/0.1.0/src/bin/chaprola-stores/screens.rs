use rekindle_runtime::chaprola::{Program, Screen, start_with_screens};
use rekindle_runtime::form::Form;
use rekindle_runtime::{Host, Result};

pub fn start(program: &mut impl Program) -> Result<()> {
    start_with_screens(
        program, &[Screen::new("STORES", stores_form, 1), Screen::new("PARTS", parts_form, 49)],
    )
}

/// The menu.
fn stores_form(host: &Host) -> Form {
    use rekindle_runtime::form::{Field, Style};
    Form::new(host)
        .picture([
            " DOCKYARD STORES",
            "",
            "   P  Look through the parts",
            "   N  Add a new part",
            "   V  Value the stock",
            "",
            " Your choice",
            "",
            "",
        ])
        .status("Enter chooses, Esc leaves")
        .field(
            Field::new(7, 14, 1)
                .named("choice")
                .upper_case()
                .bound_to(1)
                .style(Style::PLAIN.underline()),
        )
        .field(Field::new(9, 2, 40).named("message").protected().bound_to(5101))
}

/// One record of the parts file.
fn parts_form(host: &Host) -> Form {
    use rekindle_runtime::form::{Field, Style};
    Form::new(host)
        .picture([
            " PARTS", "", " Number", " Description", " In stock", " Unit cost", " Value", "", "",
        ])
        .status("Enter saves, PgUp PgDn turn, Esc menu")
        .field(
            Field::new(3, 15, 6)
                .named("number")
                .upper_case()
                .bound_to(1)
                .style(Style::PLAIN.underline()),
        )
        .field(
            Field::new(4, 15, 20).named("description").bound_to(7).style(Style::PLAIN.underline()),
        )
        .field(
            Field::new(5, 15, 5)
                .named("in_stock")
                .digits()
                .right_justified()
                .bound_to(27)
                .style(Style::PLAIN.underline()),
        )
        .field(
            Field::new(6, 15, 8)
                .named("unit_cost")
                .amount(2)
                .bound_to(32)
                .style(Style::PLAIN.underline()),
        )
        .field(Field::new(7, 15, 10).named("value").right_justified().protected().bound_to(40))
        .field(Field::new(9, 2, 40).named("message").protected().bound_to(5101))
}
