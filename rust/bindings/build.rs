//! `no_backtrace` replaces a function of the unwinder, which the linker allows only if that is a
//! shared library. Zig brings a static one.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(shared_unwinder)");
    if !std::env::var("RUSTC_LINKER").is_ok_and(|linker| linker.contains("zig")) {
        println!("cargo::rustc-cfg=shared_unwinder");
    }
}
