//! The routines that a COBOL CALL can name with no program behind them. The translator reads this
//! list too, so it is here whatever the features.

/// Each group of names, with a letter for each argument: `b` for bytes, `n` for a number that is
/// read and `s` for one that is set. Those after a `?` may be left out, and a `!` marks the
/// routines that need the `forms` feature.
pub const SYSTEM_ROUTINES: &[(&str, &str)] = &[
    ("CBL_AND CBL_OR CBL_XOR CBL_NOR CBL_EQ CBL_IMP CBL_NIMP", "bbn"),
    ("CBL_NOT CBL_TOUPPER CBL_TOLOWER C$TOUPPER C$TOLOWER", "bn"),
    ("C$JUSTIFY C$PRINTABLE CBL_GC_PRINTABLE", "b?b"),
    ("CBL_OPEN_FILE CBL_CREATE_FILE", "bnnnb"),
    ("CBL_READ_FILE CBL_WRITE_FILE", "bbnnb"),
    ("CBL_CLOSE_FILE CBL_FLUSH_FILE CBL_DELETE_FILE", "b"),
    ("CBL_CREATE_DIR CBL_DELETE_DIR CBL_CHANGE_DIR C$MAKEDIR", "b"),
    ("CBL_CHECK_FILE_EXIST C$FILEINFO CBL_COPY_FILE CBL_RENAME_FILE", "bb"),
    ("C$COPY", "bb?b"),
    ("C$DELETE", "b?b"),
    ("C$CHDIR", "bs"),
    ("CBL_GET_CURRENT_DIR", "nnb"),
    ("SYSTEM C$CALLEDBY", "b"),
    ("C$SLEEP CBL_GC_NANOSLEEP CBL_OC_NANOSLEEP C$PARAMSIZE", "n"),
    ("C$NARG", "s"),
    ("C$GETPID", ""),
    ("CEE3ABD", "?nn"),
    ("CBL_GET_SCR_SIZE", "!ss"),
    ("CBL_GET_CSR_POS CBL_SET_CSR_POS CBL_READ_KBD_CHAR", "!b"),
    ("CBL_ALARM_SOUND CBL_BELL_SOUND", "!"),
];
