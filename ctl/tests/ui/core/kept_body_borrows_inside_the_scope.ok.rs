fn main() {
    let name = String::from("outside");
    ctl::scope(|s| {
        ctl::reset(|p| {
            ctl::shift::<(), _>(p, |k| std::mem::forget(s.keep(k)));
            println!("{name}");
        });
    });
}
