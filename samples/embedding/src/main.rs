//! Prices each depot's consignments on a thread of its own, with a routine written in COBOL.

use std::error::Error;
use std::thread;

use rekindle_runtime::Host;
use rekindle_runtime::cobol::{Arguments, Field, Packed, Result, RunUnit, Text};

rekindle_macros::cobol!(mod pricing, file = "legacy/pricing.cbl");

/// A port, a weight in kilograms, and `E` for express.
type Consignment = (&'static str, u32, &'static str);
type Failure = Box<dyn Error + Send + Sync>;

const DEPOTS: [(&str, &[Consignment]); 3] = [
    ("Leeds", &[("NOOSL", 120, "S"), ("BEANR", 2400, "S")]),
    ("Cardiff", &[("ESBIO", 12, "E"), ("ISREY", 800, "S")]),
    ("Dundee", &[("NOOSL", 1500, "E")]),
];

/// What the routine reaches with `CALL "TARIFF" USING PORT-CODE RATE-PER-KG`.
fn tariff(arguments: &mut Arguments, unit: &mut RunUnit) -> Result<()> {
    let (port, rate): (&mut Text<5>, &mut Packed<5, 3>) = arguments.records(unit)?;
    match port.as_bytes() {
        b"BEANR" => *rate = "0.410".parse()?,
        b"ESBIO" => *rate = "0.735".parse()?,
        b"NOOSL" => *rate = "0.685".parse()?,
        _ => unit.return_code.set(8),
    }
    Ok(())
}

fn price_list(depot: &str, consignments: &[Consignment]) -> Result<String, Failure> {
    let mut pricing = pricing::Instance::new(&Host::standard());
    pricing.unit.register("TARIFF", tariff);
    let mut lines = String::new();
    for &(port, weight, service) in consignments {
        let mut quote = pricing::FreightQuote {
            port_code: port.try_into()?,
            weight_kg: weight.try_into()?,
            service: service.try_into()?,
            ..Default::default()
        };
        let price = match pricing.run(&mut quote)? {
            0 => quote.price.to_string(),
            _ => "no tariff".to_owned(),
        };
        lines += &format!("  {port} {weight:>5} kg {price:>10}\n");
    }
    Ok(format!("{depot}: {} quoted\n{lines}", pricing.quotes_given))
}

fn main() -> Result<(), Failure> {
    let threads = DEPOTS.map(|(depot, list)| thread::spawn(move || price_list(depot, list)));
    for thread in threads {
        print!("{}", thread.join().expect("a fault comes back as an error")?);
    }
    Ok(())
}
