//! The constants that programs written for GnuCOBOL expect from `COPY screenio`.

/// Names that follow one prefix, with consecutive values from the number given.
const RUNS: [(&str, u32, &str); 6] = [
    ("COLOR", 0, "BLACK BLUE GREEN CYAN RED MAGENTA YELLOW WHITE"),
    ("SCR", 0, "OK"),
    (
        "SCR",
        2001,
        "PAGE-UP PAGE-DOWN KEY-UP KEY-DOWN ESC PRINT TAB BACK-TAB KEY-LEFT KEY-RIGHT INSERT \
         DELETE BACKSPACE KEY-HOME KEY-END",
    ),
    ("SCR", 8000, "NO-FIELD TIME-OUT"),
    ("SCR", 9000, "FATAL MAX-FIELD"),
    ("ALLOW", 16384, "ALL-SCREEN-ACTIONS"),
];

pub(super) fn copybook() -> String {
    let mut constants =
        vec![("AUTO-MOUSE-HANDLING".to_owned(), 1), ("ALLOW-MOUSE-MOVE".to_owned(), 1024)];
    for (prefix, first, names) in RUNS {
        constants.extend(names.split(' ').map(|name| format!("{prefix}-{name}")).zip(first..));
    }
    constants.extend((1..=64).map(|key| (format!("SCR-F{key}"), 1000 + key)));
    let allowed = pairs(["LEFT", "MIDDLE", "RIGHT"], ["DOWN", "UP", "DOUBLE"]);
    constants.extend(allowed.zip(1..).map(|(event, bit)| (format!("ALLOW-{event}"), 1 << bit)));
    for (key, index) in ["", "SHIFT-", "CTRL-", "ALT-"].into_iter().zip(0..) {
        let moved = if key.is_empty() { "MOUSE-MOVE" } else { "MOVE" };
        let clicks = pairs(["LEFT", "MID", "RIGHT"], ["PRESSED", "RELEASED", "DBL-CLICK"]);
        let events = [moved.to_owned()].into_iter().chain(clicks).zip(2040 + 10 * index..);
        let wheel =
            ["WHEEL-UP", "WHEEL-DOWN"].map(str::to_owned).into_iter().zip(2080 + 4 * index..);
        constants
            .extend(events.chain(wheel).map(|(event, code)| (format!("SCR-{key}{event}"), code)));
    }
    constants.iter().map(|(name, value)| format!("       78 COB-{name} VALUE {value}.\n")).collect()
}

fn pairs(buttons: [&str; 3], actions: [&str; 3]) -> impl Iterator<Item = String> {
    buttons.into_iter().flat_map(move |button| actions.map(|action| format!("{button}-{action}")))
}
