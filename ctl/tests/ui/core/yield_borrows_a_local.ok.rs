fn main() {
    let name = String::from("outside");
    ctl::scope(|s| {
        let names = s.generator(|out| {
            out.yield_(name.as_str());
        });
        println!("{:?}", names.collect::<Vec<_>>());
    });
}
