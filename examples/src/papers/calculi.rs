//! The papers' typings and translations.

use super::programs;

programs! {
    in "calculi.rs":
}
