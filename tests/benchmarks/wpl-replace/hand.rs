use std::fs;

fn main() {
    let mut line = String::new();
    std::io::stdin().read_line(&mut line).unwrap();
    let seed = fs::read_to_string("SEED").unwrap();
    fs::write("BIG", seed.repeat(1 << line.trim().parse::<u32>().unwrap()) + "END").unwrap();
    let text = fs::read_to_string("BIG").unwrap().replace("valve", "stopcock").replace(" the ", " a ");
    fs::write("EDITED", &text).unwrap();
    let last: Vec<&str> = text.lines().rev().take(2).collect();
    println!("Doublings? {}\n{}", last[1], last[0]);
}
