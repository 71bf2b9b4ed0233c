//! What the whole run unit shows about each item's storage and each paragraph's flow.

mod counters;
mod flags;
mod methods;
mod paragraphs;
mod segments;
mod sharing;
mod storage;

pub(super) use flags::truth;
pub(super) use methods::{Part, Plan, Procedure, Transfer};
pub(super) use storage::{Form, Storage};
