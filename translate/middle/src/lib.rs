//! What a program means, in no language's terms, and all that is worked out from that.
//!
//! | Module | Job |
//! |---|---|
//! | [`ir`] | variables, procedures and the tables of builtins |
//! | [`graph`] | components and dominators, and the control-flow graph of a body |
//! | [`dataflow`] | the one solver, and liveness |
//! | [`procedures`] | divides code that several entries reach |
//! | [`layout`] | how fields hold their values |
//! | [`summary`], [`link`] | what each program shows to others, and what follows for all of them |
//! | [`flow`] | turns jumps into structure |
//! | [`passes`] | rewrite the IR |
//! | [`dump`] | the IR as text |

#![warn(clippy::wildcard_enum_match_arm)]

pub mod dataflow;
pub mod dump;
pub mod flow;
pub mod graph;
pub mod ir;
pub mod layout;
pub mod link;
pub mod passes;
pub mod procedures;
pub mod summary;
