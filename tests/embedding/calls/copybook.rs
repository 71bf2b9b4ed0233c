use std::fs;
use std::path::{Path, PathBuf};

use rekindle_macros::copybook;
use rekindle_runtime::cobol::{Alphanumeric, Record, RecordReader, RecordWriter};

copybook!(mod records, file = "legacy/common/shipment.cpy");
use records::Shipment;

/// "ORION ", "L", -12, 345.60, one port, "NO": worked out from the code page and the encodings.
const ON_A_MAINFRAME: &[u8] = b"\xD6\xD9\xC9\xD6\xD5\x40\xD3\xF0\xF1\xD2\x34\x56\x0C\x01\xD5\xD6";

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn file_of(record: &[u8]) -> Vec<u8> {
    [&[0, record.len() as u8 + 4, 0, 0], record].concat()
}

#[test]
fn rust_writes_and_reads_the_bytes_of_a_mainframe_file() {
    let mut shipment = Shipment::default();
    assert!(shipment.booked());
    shipment.set_landed();
    shipment.vessel = "ORION".try_into().unwrap();
    shipment.balance = (-12).try_into().unwrap();
    shipment.tonnes = "345.60".parse().unwrap();
    shipment.port_count = 1.try_into().unwrap();
    shipment.ports[1].set("NO");

    let path = scratch("shipments");
    let mut file = RecordWriter::create(&path, "cp037,rdw").unwrap();
    file.write(&shipment).unwrap();
    file.close().unwrap();
    assert_eq!(fs::read(&path).unwrap(), file_of(ON_A_MAINFRAME));

    let read: Result<Vec<Shipment>, _> = RecordReader::open(&path, "cp037,rdw").unwrap().collect();
    assert_eq!(read.unwrap(), [shipment]);
}

#[test]
fn a_damaged_file_or_a_wrong_format_is_an_error() {
    let path = scratch("damaged-shipments");
    let error = |bytes: &[u8], format| {
        fs::write(&path, bytes).unwrap();
        let records = RecordReader::<Shipment>::open(&path, format);
        records.and_then(Iterator::collect::<Result<Vec<_>, _>>).unwrap_err().to_string()
    };
    let record = ON_A_MAINFRAME;
    assert!(error(&file_of(&record[..14]), "cp037,rdw").ends_with("record 1 has 14 bytes, not 16"));
    assert!(error(record, "cp037").ends_with("the last record has only 16 of its 20 bytes"));
    assert!(error(record, "cp37").contains("the format holds \"cp37\""));
}

#[test]
fn overlapping_fields_are_converted_by_the_definition_that_fits() {
    copybook! { mod tariff {
        01 RATE.
           05 WORDING PIC XXX.
           05 AMOUNT REDEFINES WORDING PIC S9(5) COMP-3.
    } }
    let path = scratch("rates");
    fs::write(&path, b"\xD5\xC9\xD3\x12\x34\x5C").unwrap();
    let read: Result<Vec<tariff::Rate>, _> = RecordReader::open(&path, "cp037").unwrap().collect();
    let read = read.unwrap();
    assert_eq!(read[0].wording, "NIL");
    assert_eq!(i32::try_from(*read[1].amount()), Ok(12345));
}

#[test]
fn entries_with_no_level_1_make_a_record_named_after_the_source() {
    copybook! { mod berth {
        05 QUAY   PIC X(4).
        05 NUMERALS REDEFINES QUAY PIC 9(4).
        05 METRES PIC 999 VALUE 120.
    } }
    let mut berth = berth::Berth::default();
    berth.quay.set("0042");
    assert_eq!(u32::try_from(*berth.numerals()), Ok(42));
    assert_eq!(berth.text().as_bytes(), b"0042120");
}
