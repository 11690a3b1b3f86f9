//! Checks the sorting network that `build.rs` generated.

#![forbid(unsafe_code)]

mod generated {
    include!(concat!(env!("OUT_DIR"), "/sort.rs"));
}

fn main() {
    println!("{}", include_str!(concat!(env!("OUT_DIR"), "/sort.rs")));
    // A network that sorts every list of zeros and ones sorts every list.
    for bits in 0..=u8::MAX {
        let mut sorted = std::array::from_fn(|i| u32::from(bits >> i & 1));
        let mut expected = sorted;
        generated::sort(&mut sorted);
        expected.sort_unstable();
        assert_eq!(sorted, expected);
    }
    println!("ok  all 256 lists of zeros and ones are sorted");
}

#[test]
fn the_network_sorts() {
    main();
}
