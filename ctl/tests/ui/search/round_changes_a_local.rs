// A replay skips rounds, so all that one changes must travel in its state.
use std::ops::ControlFlow::Break;

fn main() {
    let _ = ctl::search::solutions(|s| {
        let mut total = 0;
        s.fold(0..3, (), |_, (), n| Some(total += n))
    });
    let mut rounds = 0;
    ctl::multi::iterate((), |()| Break(rounds += 1));
}
