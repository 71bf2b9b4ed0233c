//! The points on which dialects' files differ. Code asks for one of these, never for a dialect.

/// The default is GnuCOBOL's.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Conventions {
    /// A name may start with a drive such as `B:`, which stands for the working directory.
    pub has_drives: bool,
    /// A file is found in any letter case, though only one of the same spelling is replaced.
    pub ignores_case: bool,
    pub record_marks: RecordMarks,
    /// A READ after the end gives AT END again, and not status 46.
    pub repeats_at_end: bool,
    /// REWRITE replaces the record last read, whatever the access.
    pub rewrites_last_read: bool,
    /// A sequential WRITE fails if the relative key is below the last record's number.
    pub checks_key_order: bool,
    /// A WRITE that the disk refuses only warns, and CLOSE fails.
    pub survives_failed_write: bool,
    /// A failure's message starts with a code of two letters.
    pub has_error_codes: bool,
}

/// What a file holds beside its records' own bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum RecordMarks {
    /// A length before a record that varies, and before each slot of a relative file.
    #[default]
    Lengths,
    /// CR LF after every record. High values fill one that is deleted, and control-Z ends the file.
    LineEnds,
}

impl Conventions {
    pub(super) const NPS: Self = Self {
        has_drives: true,
        ignores_case: true,
        record_marks: RecordMarks::LineEnds,
        repeats_at_end: true,
        rewrites_last_read: true,
        checks_key_order: true,
        survives_failed_write: true,
        has_error_codes: true,
    };

    #[inline]
    pub(super) fn has_line_ends(self) -> bool {
        self.record_marks == RecordMarks::LineEnds
    }
}
