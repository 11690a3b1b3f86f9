fn main() {
    let name = String::from("name");
    ctl::reset(move |p| {
        ctl::shift::<(), _>(p, |k| std::mem::forget(k.detach()));
        println!("{name}");
    });
}
