// An item may outlive the frame that yields it.
fn main() {
    ctl::scope(|s| {
        let names = s.generator(|out| {
            let name = String::from("inside");
            out.yield_(name.as_str());
        });
        println!("{:?}", names.collect::<Vec<_>>());
    });
}
