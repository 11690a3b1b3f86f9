use crate::{Finished, run};

const SUDOKU: &str = env!("CARGO_BIN_EXE_sudoku");
const PUZZLE: &str =
    "3...6..1.....9...2..135..7..1...7.3......6....345.2....5....8.34.......1..781....";
const SOLUTION: &str =
    "379264518865791342241358976618947235592136487734582169156479823483625791927813654";

fn solve(input: impl AsRef<[u8]>) -> Finished {
    run(SUDOKU, &[], input.as_ref())
}

/// The cells as nine rows, with `between` in each and `after` each.
fn rows(cells: &str, between: &str, after: &str) -> String {
    let cells: Vec<_> = cells.chars().map(String::from).collect();
    cells
        .chunks(9)
        .map(|row| row.join(between) + after)
        .collect()
}

#[track_caller]
fn complaint(input: impl AsRef<[u8]>) -> String {
    let Finished { code, out, err } = solve(input);
    assert_eq!((code, &*out), (Some(1), ""), "{err}");
    err.strip_prefix("error: standard input: ")
        .unwrap()
        .trim_end()
        .to_owned()
}

#[test]
fn a_puzzle_reads_the_same_however_it_is_saved() {
    let (plain, expected) = (rows(PUZZLE, "", "\n"), rows(SOLUTION, "", "\n"));
    let csv = rows(PUZZLE, ",", "\r\n").replace('.', "");
    for text in [
        PUZZLE.to_owned(),
        PUZZLE.replace('.', "0") + "\n\n",
        plain.replace("...", "…"),
        format!("\u{feff}{}", rows(PUZZLE, " ", " \r\n\r\n")),
        format!("# Monday\n\n{}", rows(PUZZLE, "\u{a0}│", "\r───┼───\r")),
        format!("{csv},,,,,,,,\r\n"),
        csv.replace(',', "\t"),
        format!("sep=;\r\n{}", csv.replace(',', ";")),
        ('1'..='9').fold(csv.clone(), |csv, n| csv.replace(n, &format!("{n}.0"))),
        plain
            .replace('3', "３")
            .replace('9', "９")
            .replace('.', "．"),
        rows(PUZZLE, ", ", "],\n").replace('.', "0"),
    ] {
        assert_eq!(solve(&text).success(), expected, "{text}");
    }
    let utf16: Vec<u8> = format!("\u{feff}{plain}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(solve(utf16).success(), expected);
    assert_eq!(run(SUDOKU, &["puzzles/hard.txt"], b"").success(), expected);
}

#[test]
fn several_solutions_are_announced_and_one_is_shown() {
    let one_blank_row = format!("{}\n", ",".repeat(8)) + &rows(&PUZZLE[9..], ",", "\n");
    for puzzle in [".".repeat(81), one_blank_row] {
        let out = solve(puzzle).success();
        let (notice, solution) = out.split_once('\n').unwrap();
        assert!(notice.contains("several solutions") && !solution.contains('0'));
        // As a puzzle, a full grid is refused if two digits clash.
        assert_eq!(solve(&out).success(), solution);
    }
}

#[test]
fn no_solution_is_said_and_a_clash_is_shown() {
    let blank = PUZZLE.find('.').unwrap();
    for digit in ('1'..='9').filter(|&digit| !SOLUTION[blank..].starts_with(digit)) {
        let wrong = PUZZLE.replacen('.', &digit.to_string(), 1);
        assert!(complaint(wrong).contains("there is no solution"));
    }
    assert_eq!(
        complaint(rows(&format!("{:.<81}", "5.........5"), " ", "\n")),
        "line 2, column 3: there is no solution, since this box already has a 5, at line 1, column 1"
    );
}

#[test]
fn bad_input_is_placed() {
    let row = ".........\n";
    for (text, expected) in [
        (String::new(), "line 1, column 1: there is no puzzle"),
        (format!("{row}\r\n│ ..x"), "line 3, column 5: found `x`"),
        (
            format!("{row}........\n{row}"),
            "line 2, column 9: a row has 9 cells, and this has 8",
        ),
        (
            format!(" .{}", row.repeat(9)),
            "line 1, column 11: a row has 9 cells, and this has 10",
        ),
        (
            row.repeat(8),
            "line 8, column 10: the puzzle ends after 8 of its 9 rows",
        ),
        (
            row.repeat(10),
            "line 10, column 1: the puzzle is already complete",
        ),
        (
            ".".repeat(80),
            "line 1, column 81: a puzzle on one line has 81 cells, and this has 80",
        ),
        (
            format!("{PUZZLE}\n{PUZZLE}"),
            "line 2, column 1: the puzzle is already complete",
        ),
        (" ".repeat(2 << 20), "this is far too long"),
    ] {
        let complaint = complaint(text);
        assert!(complaint.starts_with(expected), "{complaint}");
    }
    assert!(complaint(b"12\xff").starts_with("line 1, column 3: found"));
    assert!(
        run(SUDOKU, &["missing.txt"], b"")
            .err
            .starts_with("error: missing.txt: ")
    );
}
