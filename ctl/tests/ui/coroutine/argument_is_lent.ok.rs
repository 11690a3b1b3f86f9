fn main() {
    ctl::scope(|s| {
        let mut printer = s.coroutine(|out, first: String| println!("{first} {}", out.yield_(())));
        for n in 0..2 {
            let word = n.to_string();
            let _ = printer.resume(word);
        }
    });
}
