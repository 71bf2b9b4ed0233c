//! What people use by hand, to run a translated program or to call it from Rust.
//!
//! ```
//! use rekindle_runtime::api::Host;
//!
//! let host = Host::captured().with_input("12\n");
//! assert_eq!(host.read_line().unwrap().unwrap(), b"12");
//! ```

#[doc(no_inline)]
pub use crate::{Fault, Host, Place, Result, Stop};

/// The types of COM variables.
#[cfg(feature = "basic")]
pub mod basic {
    #[doc(no_inline)]
    pub use crate::basic::{Matrix, Real, Text, Vector, real};
}

/// A procedure's memory.
#[cfg(feature = "chaprola")]
pub mod chaprola {
    #[doc(no_inline)]
    pub use crate::chaprola::{Field, Machine, primary, secondary, system, user};
}

/// Fields and records, files of records, and routines that COBOL calls.
#[cfg(feature = "cobol")]
pub mod cobol {
    #[doc(no_inline)]
    pub use crate::cobol::{
        Alphanumeric, Arguments, Binary, Field, NativeBinary, NumberError, Packed, Record,
        RecordReader, RecordWriter, RunUnit, SignedBinary, SignedNativeBinary, SignedPacked,
        SignedZoned, Table, Text, TextError, Zoned,
    };
}

/// Functions that JPL calls.
#[cfg(feature = "jpl")]
pub mod jpl {
    #[doc(no_inline)]
    pub use crate::jpl::{Attached, Jpl};
}

/// The document, the variables and the drives.
#[cfg(feature = "wpl")]
pub mod wpl {
    #[doc(no_inline)]
    pub use crate::wpl::{Disk, Document, Text, Variables};
}
