fn main() {
    let _ = ctl::Generator::new(|out| assert!(out.try_yield(()).is_ok()));
}
