// The scope could discard the body after the local has gone.
fn main() {
    ctl::scope(|s| {
        let name = String::from("inside");
        ctl::reset(|p| {
            ctl::shift::<(), _>(p, |k| std::mem::forget(s.keep(k)));
            println!("{name}");
        });
    });
}
