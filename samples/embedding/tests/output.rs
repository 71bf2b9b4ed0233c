use std::process::Command;

/// 120 × 0.685; 2400 × 0.41 × 0.925; the least charge; an unknown port; 1500 × 0.685 × 1.35.
const EXPECTED: &str = "\
Leeds: 2 quoted
  NOOSL   120 kg      82.20
  BEANR  2400 kg     910.20
Cardiff: 1 quoted
  ESBIO    12 kg      35.00
  ISREY   800 kg  no tariff
Dundee: 1 quoted
  NOOSL  1500 kg    1387.13
";

#[test]
fn each_depot_gets_its_own_prices() {
    let output = Command::new(env!("CARGO_BIN_EXE_freight-quotes")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(String::from_utf8_lossy(&output.stdout), EXPECTED);
}
