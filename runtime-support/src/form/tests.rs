use super::*;
use crate::Host;

const CODE: FieldId = FieldId::new(0);
const PRICE: FieldId = FieldId::new(1);
const DUE: FieldId = FieldId::new(2);

fn order_form(keys: &str) -> (Host, Form) {
    let host = Host::captured().with_input(keys).with_clock("1985-06-03");
    let form = Form::new(&host)
        .picture(["Code", "Price", "Due"])
        .field(Field::new(1, 7, 4).upper_case().required().bound_to(1))
        .field(Field::new(2, 7, 7).amount(2).across(2, 1).bound_to(5))
        .field(Field::new(3, 7, 8).system_date("MM/DD/YY"));
    (host, form)
}

fn printed(host: &Host) -> String {
    Terminal::of(host).close().unwrap();
    String::from_utf8(host.output()).unwrap()
}

#[test]
fn edits_shape_what_is_typed_and_enter_sends_from_the_last_field() {
    let (host, mut form) = order_form("ab-12x\n1,204.5\n7x\n<CLEAR>7-4-86\n");
    assert_eq!(form.accept().unwrap(), Some(Key::Transmit));
    assert_eq!(printed(&host), "Code  AB-1\nPrice 1204.50    7.00\nDue   07/04/86\n");
    assert_eq!(form.accept().unwrap(), None);
}

#[test]
fn a_field_that_fails_its_edits_keeps_the_cursor() {
    let keys = "<XMIT>A\n1,5\n99999\n1\n\n13<XMIT><CLEAR><XMIT>";
    let (host, mut form) = order_form(keys);
    assert_eq!(form.accept().unwrap(), Some(Key::Transmit));
    assert_eq!((form.get(PRICE.at(1)), form.get(DUE)), ("1.00", "06/03/85"));
    let refusals = "An entry is required.\nEnter a number, such as 1234.50.\n\
        The amount is too large for the field.\nEnter a date as MM/DD/YY.\n";
    assert_eq!(host.output(), refusals.as_bytes());
}

#[test]
fn a_rejected_field_stops_a_transmit() {
    let (_, mut form) = order_form("A<DOWN><XMIT>B<PF13>");
    let events = [Event::Enter(CODE), Event::Enter(PRICE), Event::Validate(CODE)];
    assert_eq!(events.map(|_| form.next_event().unwrap()), events);
    form.reject();
    assert_eq!(form.next_event().unwrap(), Event::Key(Key::Function(13)));
    assert_eq!(form.get(CODE), "B");
}

#[test]
fn a_record_keeps_the_bytes_of_fields_that_did_not_change() {
    let (_, mut form) = order_form("<DOWN><TAB>2<XMIT>");
    let mut record = *b"A\xD1  0001.5       9";
    form.load(&record);
    form.accept().unwrap();
    form.store(&mut record);
    assert_eq!(&record, b"A\xD1  0001.5    2.00");
}

#[test]
fn a_field_that_shows_the_same_bytes_does_not_undo_typing() {
    let mut form = Form::new(&Host::captured().with_input("xy\n"))
        .field(Field::new(1, 1, 4).bound_to(1))
        .field(Field::new(2, 1, 2).protected().bound_to(1));
    let mut record = *b"ABCD";
    form.load(&record);
    form.accept().unwrap();
    form.store(&mut record);
    assert_eq!(&record, b"xyCD");
}

#[test]
fn an_amount_too_large_for_its_field_or_for_a_float_is_stars() {
    let (_, mut form) = order_form("");
    for digits in [5, 400] {
        form.set(PRICE, &"9".repeat(digits));
        assert_eq!(form.get(PRICE), "*******");
    }
}

#[test]
fn text_is_put_and_cleared_and_never_controls_the_terminal() {
    let host = Host::captured().with_input("<<a<PRINT>\n<NOSUCH>");
    let terminal = Terminal::of(&host);
    (1..5).for_each(|row| terminal.put(row, 2, "a\x1bbc", Style::PLAIN.bold()));
    terminal.clear_line(1, 3);
    terminal.clear_below(3, 5);
    assert_eq!(terminal.read_key(None).unwrap(), Some(Key::Char('<')));
    assert_eq!(terminal.read_key(None).unwrap(), Some(Key::Char('a')));
    assert!(terminal.read_key(None).is_err());
    assert_eq!(host.output(), b" a\n a bc\n a b\n");
}

#[test]
fn no_keys_overfill_a_field() {
    let keys =
        "é 1 . x <LEFT> <RIGHT> <END> <DELETE> <BACKSPACE> <INSERT> <TAB> <UP> <XMIT> <CLEAR>";
    let keys: Vec<&str> = keys.split(' ').collect();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let script: String = (0..80).map(|_| keys[random.usize(..keys.len())]).collect();
        let (_, mut form) = order_form(&script);
        while form.accept().unwrap().is_some() {}
        assert!(form.get(CODE).len() <= 4 && form.get(PRICE).len() <= 7, "{script}");
    }
}
