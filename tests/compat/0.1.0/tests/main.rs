//! Nothing here may be edited to suit a change: its authors have only the release to go by.

mod callers;
mod translations;
