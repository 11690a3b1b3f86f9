//! Safe code cannot hand `compile` a text that no quote has shown to rustc.

use ctl::stage::__private::{Quote, Template};

fn main() {
    let _ = |template: &'static Template| Quote::new(template);
}
