//! Having a build script gives this crate an `OUT_DIR`, where the macros keep what they translate.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
