//! The report's pages, in headless Chromium.

use std::process::Command;

use rekindle_tests::{Outcome, Sandbox};
use serde_json::{Value, json};

use crate::migration::{cobol, sample};

const MARKUP: &str = "</p><img src=x onerror=alert(1)><b>&amp;";

/// Uses a program's page as a person would, and gives what it saw.
const ON_PROGRAM: &str = r##"
const line = (side, text) => [...document.querySelectorAll(`#${side} p`)].find((p) => p.textContent.includes(text));
const marked = () => [...document.querySelectorAll(".marked")].map((p) => p.textContent.trim()).join(" ");
const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const paper = () => getComputedStyle(document.body).backgroundColor;
const seen = {};
line("s", "MOVE 500").click();
seen.rust = marked();
line("r", "0.815").click();
seen.source = marked();
line("s", "BILL-TOTAL          PIC").click();
seen.field = marked();
line("s", "IF IS-TRADE").click();
document.getElementById("s").focus();
press("ArrowDown");
seen.byKey = marked();
press("Enter");
seen.crossed = [document.activeElement.id, marked()];
seen.layout = [...[...document.querySelectorAll("#records tr")].find((row) => row.textContent.includes("BAND-AMOUNT")).cells].map((cell) => cell.textContent.trim());
seen.papers = [paper(), (document.getElementById("theme").click(), paper())];
return seen;
"##;

const ON_INDEX: &str = r#"
const node = [...document.querySelectorAll("svg .node")].find((node) => node.querySelector("text").textContent === "BILL.cpy");
node.dispatchEvent(new FocusEvent("focusin", { bubbles: true }));
return {
  joined: [...document.querySelectorAll(".node.joined text")].map((text) => text.textContent).sort(),
  markup: document.querySelectorAll("img, td b").length,
  text: document.querySelector("main").textContent,
};
"#;

/// What `script` returns, when it runs after the page's own.
fn probe(sandbox: &Sandbox, page: &str, script: &str) -> Value {
    let result = format!(
        "document.body.textContent = encodeURIComponent(JSON.stringify((() => {{{script}}})()));"
    );
    sandbox.write("pages/probe.js", result);
    let html = String::from_utf8(sandbox.read(&format!("pages/{page}"))).unwrap();
    assert!(!html.contains("://"), "{page} refers to the network");
    sandbox.write(
        "pages/probe.html",
        html.replace("</head>", "<script src=\"probe.js\" defer></script></head>"),
    );
    let mut chromium = Command::new("chromium");
    chromium.args(
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
            .split(' '),
    );
    chromium.args(["--disable-component-update", "--disable-sync", "--dump-dom"]);
    #[cfg(unix)]
    chromium.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", sandbox.path(page).display()));
    let shown = Outcome::of(
        chromium.arg(format!("file://{}", sandbox.path("pages/probe.html").display())),
        "",
    )
    .success();
    let body =
        shown.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>")).unwrap().0;
    assert!(body.starts_with("%7B"), "the script failed on {page}");
    let escapes = body.split('%').skip(1).map(|part| part.split_at(2));
    let bytes = escapes.flat_map(|(code, rest)| {
        [u8::from_str_radix(code, 16).unwrap()].into_iter().chain(rest.bytes())
    });
    serde_json::from_slice(&bytes.collect::<Vec<u8>>()).unwrap()
}

#[test]
fn lines_mark_their_counterparts_and_source_text_stays_text() {
    let odd = format!("PROCEDURE DIVISION.\n*> {MARKUP}\nDISPLAY \"{MARKUP}\"\nCALL \"{MARKUP}\".");
    let sandbox = sample()
        .with("billing/odd.cbl", cobol("ODD", &odd))
        .with("billing/bad.bas", "10 PRINT (\n");
    sandbox.rekindle("report billing -o pages").success();
    for page in ["pages/odd.html", "pages/index.html"] {
        let html = String::from_utf8(sandbox.read(page)).unwrap();
        assert!(html.contains("&lt;img src=x") && !html.contains("<img"), "{page}");
    }
    if Command::new("chromium").arg("--version").output().is_err() {
        return eprintln!("skipped the rest: there is no chromium on PATH");
    }
    let seen = probe(&sandbox, "tariff.html", ON_PROGRAM);
    assert!(seen["rust"].as_str().unwrap().contains("allowance.set(500)"), "{seen}");
    assert_eq!(seen["byKey"], seen["rust"]);
    assert_eq!(seen["source"], "COMPUTE BAND-AMOUNT (1) ROUNDED = BAND-UNITS (1) * 0.815");
    assert_eq!(seen["field"], "pub bill_total: SignedPacked<9, 2>,");
    assert_eq!(seen["crossed"], json!(["r", "MOVE 500 TO ALLOWANCE"]));
    assert_eq!(seen["layout"], json!(["BAND-AMOUNT", "41", "5", "", "S9(7)V9(2) COMP-3"]));
    assert_ne!(seen["papers"][0], seen["papers"][1]);
    let seen = probe(&sandbox, "index.html", ON_INDEX);
    assert_eq!(seen["joined"], json!(["BILL.cpy", "BILLRUN", "REGISTER", "TARIFF"]));
    assert!(seen["markup"] == 0 && seen["text"].as_str().unwrap().contains(MARKUP), "{seen}");
}

#[test]
fn the_source_is_shown_in_the_encoding_that_was_named() {
    let source = b"PROGRAM-ID. MENU.\nPROCEDURE DIVISION.\nDISPLAY 'caf\x82'.\n";
    let sandbox = crate::sandbox().with("menu.cbl", source);
    sandbox.rekindle("report menu.cbl --encoding cp850 -o pages").success();
    let page = String::from_utf8(sandbox.read("pages/menu.html")).unwrap();
    assert!(page.contains("DISPLAY &#39;café&#39;."), "{page}");
}
