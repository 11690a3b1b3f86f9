use std::ops::ControlFlow::Break;

fn main() {
    let _ = ctl::search::solutions(|s| {
        s.fold(0..3, 0, |_, total, n| Some(total + n))
    });
    ctl::multi::iterate(0, |rounds| Break(rounds + 1));
}
