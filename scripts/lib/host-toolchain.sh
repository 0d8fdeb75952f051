# Installs the pinned Rust for this machine alone, so that a missing wasm32 target cannot stop it.
pinned_rust=$(sed -n 's/^channel = "\(.*\)"/\1/p' rust-toolchain.toml)
if ! rustup run "$pinned_rust" rustc --version >/dev/null 2>&1; then
  echo "Installing Rust $pinned_rust" >&2
  rustup toolchain install "$pinned_rust" --profile minimal --no-self-update
fi
export RUSTUP_TOOLCHAIN=$pinned_rust
