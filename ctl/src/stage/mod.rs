//! Typed code generation with let-insertion.
