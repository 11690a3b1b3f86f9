fn main() {
    let _ = ctl::generator! { try { yield Ok::<u8, Box<dyn std::error::Error>>("1".parse::<u8>()?); } };
}
