# Sourced by the scripts that add to the flags of every crate.

# Cargo's encoded form of RUSTFLAGS allows a space in a path.
add_rust_flag() {
    separator=$(printf '\037')
    : "${CARGO_ENCODED_RUSTFLAGS:=$(printf %s "${RUSTFLAGS:-}" | tr -s ' ' "$separator")}"
    export CARGO_ENCODED_RUSTFLAGS="${CARGO_ENCODED_RUSTFLAGS:+$CARGO_ENCODED_RUSTFLAGS$separator}$1"
}
