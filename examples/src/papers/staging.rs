//! Oishi, *Design and Implementation of a Type System for a Code Generation Language with Safe
//! Code Motion*.

use super::programs;

programs! {
    in "staging.rs":
}
