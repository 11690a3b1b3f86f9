//! The `generator!` macro.
