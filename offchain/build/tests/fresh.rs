//! The committed programs and interfaces must be those of the committed sources.

#[test]
fn the_built_programs_and_interfaces_are_not_stale() -> anyhow::Result<()> {
    stile_build::ensure_fresh()
}
