//! GnuCOBOL's run-time settings. One that changes results is obeyed where it applies, or warned of.

mod clock;
mod config_file;

pub(super) use clock::now;

use crate::{Fault, Host, Result};

/// The settings that are not obeyed, each with whether it is harmless when it is on or off.
const UNSUPPORTED: [(&str, Option<bool>); 14] = [
    ("COB_DISPLAY_PRINT_FILE", None),
    ("COB_DISPLAY_PRINT_PIPE", None),
    ("COB_DISPLAY_PUNCH_FILE", None),
    ("COB_REDIRECT_DISPLAY", Some(false)),
    ("COB_INSERT_MODE", Some(false)),
    ("COB_LEGACY", Some(false)),
    ("COB_COL_JUST_LRC", Some(true)),
    ("COB_LS_VALIDATE", Some(false)),
    ("COB_LS_SPLIT", Some(false)),
    ("COB_MF_FILES", Some(false)),
    ("COB_FILE_FORMAT", None),
    ("COB_FIXREL_FORMAT", None),
    ("COB_VARREL_FORMAT", None),
    ("COB_SEQ_CONCAT_NAME", Some(false)),
];

/// Takes in the configuration file, once for each host.
pub(super) fn configure(host: &Host) -> Result<()> {
    if !host.is_first_time("GnuCOBOL's settings") {
        return Ok(());
    }
    config_file::load(host).map_err(Fault::unplaced)?;
    for (name, _) in UNSUPPORTED {
        warn_if_unsupported(host, name);
    }
    Ok(())
}

#[track_caller]
pub(super) fn warn_if_unsupported(host: &Host, name: &str) {
    let Some((_, harmless)) = UNSUPPORTED.iter().find(|(known, _)| *known == name) else { return };
    let is_set = host.variable(name).is_some_and(|value| !value.trim().is_empty());
    if is_set && *harmless != Some(is_on(host, name)) && host.is_first_time(name) {
        host.warn(&format!("{name} is set, but rekindle does not obey it"));
    }
}

/// Whether one of GnuCOBOL's switches is on.
pub(super) fn is_on(host: &Host, variable: &str) -> bool {
    let value = host.variable(variable).unwrap_or_default().to_ascii_lowercase();
    matches!(value.trim(), "1" | "y" | "yes" | "on" | "t" | "true")
}

/// The environment variable that a program means by `name`.
pub(super) fn variable_name(host: &Host, name: &str) -> String {
    if is_on(host, "COB_ENV_MANGLE") {
        name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_")
    } else {
        name.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_setting_that_would_change_something_is_warned_of() {
        let host = Host::captured()
            .with_variable("COB_DISPLAY_PRINT_FILE", "printed.txt")
            .with_variable("COB_LS_SPLIT", "false")
            .with_variable("COB_COL_JUST_LRC", "yes");
        configure(&host).and(configure(&host)).unwrap();
        let warning = "warning: COB_DISPLAY_PRINT_FILE is set, but rekindle does not obey it\n";
        assert_eq!(host.error_output(), warning.as_bytes());
    }
}
