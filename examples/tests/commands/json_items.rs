use std::io::Write;

use crate::{Finished, finish, run, spawn};

const JSON_ITEMS: &str = env!("CARGO_BIN_EXE_json_items");

fn from_stdin(input: impl AsRef<[u8]>) -> Finished {
    run(JSON_ITEMS, &[], input.as_ref())
}

#[test]
fn reads_a_file_or_standard_input() {
    let text = "[1, [2, 3],\n {\"a\": null}]\n";
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    for finished in [
        run(JSON_ITEMS, &[file.path().to_str().unwrap()], b""),
        run(JSON_ITEMS, &["-"], text.as_bytes()),
        from_stdin(text),
    ] {
        assert_eq!(finished.success(), "1\n[2,3]\n{\"a\":null}\n");
    }
    assert_eq!(from_stdin(" [ ] ").success(), "");
}

#[test]
fn items_lose_nothing_but_white_space() {
    let text = r#"[123456789012345678901234567890, 1.10, {"z": "a \" b\\" , "a": [ " " ]}]"#;
    let expected = "123456789012345678901234567890\n1.10\n{\"z\":\"a \\\" b\\\\\",\"a\":[\" \"]}\n";
    assert_eq!(from_stdin(text).success(), expected);
}

#[test]
fn a_byte_order_mark_gives_the_encoding() {
    let text = "\u{feff}[\"é😀\",\r\n2]";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encodings: [Vec<u8>; 3] = [
        text.into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for input in encodings {
        assert_eq!(from_stdin(input).success(), "\"é😀\"\n2\n");
    }
}

#[test]
fn a_fault_is_reported_with_its_position_after_the_good_items() {
    let cases: [(&[u8], &str, &str); 6] = [
        (
            b"[1,\n {\"a\" 2}]",
            "1\n",
            "item 2: expected `:` at line 2 column 7",
        ),
        (
            b"[1, 2,",
            "1\n2\n",
            "item 3: EOF while parsing a value at line 1 column 6",
        ),
        (
            b"[1] 2",
            "1\n",
            "item 2: trailing characters at line 1 column 5",
        ),
        (
            b"[\"caf\xe9\"]",
            "",
            "item 1: invalid unicode code point at line 1 column 6",
        ),
        (
            b"{}",
            "",
            "item 1: invalid type: map, expected an array at line 1 column 1",
        ),
        (
            b"",
            "",
            "item 1: EOF while parsing a value at line 1 column 0",
        ),
    ];
    for (input, out, message) in cases {
        let expected = Finished {
            code: Some(1),
            out: out.into(),
            err: format!("error: standard input: {message}\n"),
        };
        assert_eq!(from_stdin(input), expected);
    }
}

#[test]
fn a_missing_file_is_named() {
    let finished = run(JSON_ITEMS, &["missing.json"], b"");
    assert_eq!(finished.code, Some(1));
    assert!(finished.err.starts_with("error: missing.json: "));
}

#[test]
fn take_ends_while_the_input_is_still_open() {
    let mut child = spawn(JSON_ITEMS, &["--take", "2"]);
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"[1, 2, not JSON").unwrap();
    assert_eq!(finish(child).success(), "1\n2\n");
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    let mut child = spawn(JSON_ITEMS, &[]);
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"[1, 2]").unwrap();
    finish(child).success();
}

/// A debug build is too slow for the whole 100 MB, and reads a tenth.
#[cfg(target_os = "linux")]
#[test]
fn a_huge_array_takes_constant_memory() {
    use std::io::{BufRead, BufReader};

    let megabytes = if cfg!(debug_assertions) { 10 } else { 100 };
    let megabyte = format!("{{\"id\": 7, \"text\": \"{:78}\"}},", "").repeat(10_000);
    assert_eq!(megabyte.len(), 1_000_000);

    let mut child = spawn(JSON_ITEMS, &[]);
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let lines = std::thread::spawn(|| BufReader::new(stdout).lines().map(Result::unwrap).count());
    let peak_kilobytes = || -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mut words = status.split_whitespace();
        words.find(|&word| word == "VmHWM:");
        words.next().unwrap().parse().unwrap()
    };
    write!(stdin, "[{megabyte}").unwrap();
    let early = peak_kilobytes();
    for _ in 1..megabytes {
        stdin.write_all(megabyte.as_bytes()).unwrap();
    }
    let late = peak_kilobytes();
    stdin.write_all(b"null]").unwrap();
    drop(stdin);

    finish(child).success();
    assert_eq!(lines.join().unwrap(), megabytes * 10_000 + 1);
    println!("peak memory: {early} kB after 1 MB, {late} kB after {megabytes} MB");
    assert!(late < early + 512);
}
