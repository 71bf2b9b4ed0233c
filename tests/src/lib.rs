//! Runs the real `rekindle` command for the end-to-end tests.
