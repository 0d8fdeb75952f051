# Where scripts/setup had to build the wasm32 target from Debian's Rust, switches to that Rust.
debian_rust=${XDG_CACHE_HOME:-$HOME/.cache}/stile/debian-rust
if [[ -d $debian_rust/bin && ! -d $(rustc --print target-libdir --target wasm32-unknown-unknown) ]]; then
  export PATH=$debian_rust/bin:$PATH
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot $debian_rust/sysroot -Clinker=wasm-ld-22"
fi
