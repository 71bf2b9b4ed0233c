//! What the translator's output uses. It is as stable as [`api`](crate::api), but is shaped for the
//! translator, and may count on checks that the translator has made.

#[cfg(feature = "basic")]
#[doc(no_inline)]
pub use crate::basic;
#[cfg(feature = "chaprola")]
#[doc(no_inline)]
pub use crate::chaprola;
#[cfg(feature = "cobol")]
#[doc(no_inline)]
pub use crate::cobol;
#[cfg(feature = "forms")]
#[doc(no_inline)]
pub use crate::form;
#[cfg(feature = "jpl")]
#[doc(no_inline)]
pub use crate::jpl;
#[cfg(feature = "wpl")]
#[doc(no_inline)]
pub use crate::wpl;
#[doc(no_inline)]
pub use crate::{Boundary, SourceMap, main};
