//! The procedural macros behind `ctl::generator!` and `ctl::stage::code!`. Use them through `ctl`.
