fn main() {
    ctl::scope(|outer| {
        let mut a = outer.generator(|out| out.yield_(1));
        ctl::scope(|_inner| std::mem::swap(&mut a, &mut outer.generator(|out| out.yield_(2))));
    });
}
