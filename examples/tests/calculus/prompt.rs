//! The prompt, through a pseudo-terminal.

use std::process::Command;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

struct Terminal(PtySession);

/// What the line editor writes as it starts on a line, once it has the terminal in raw mode.
const READY: &str = "\x1b[?2004h";

impl Terminal {
    fn open(arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_calculus"));
        command.args(arguments).env("TERM", "xterm");
        let mut terminal = Self(spawn_command(command, Some(60_000)).unwrap());
        assert!(terminal.until_ready().contains("End each phrase with `;;`"));
        terminal
    }

    fn until_ready(&mut self) -> String {
        self.0.exp_string(READY).unwrap().replace('\r', "")
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types `keys` and Enter, and gives what is written after the line that was edited.
    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.0.exp_string("\x1b[?2004l").unwrap();
        self.until_ready().trim().to_owned()
    }

    #[track_caller]
    fn assert_error(&mut self, keys: &str, start: &str) {
        let answer = self.enter(keys);
        assert!(answer.starts_with(start), "{answer}");
    }
}

#[test]
fn it_answers_as_the_tutorial_shows() {
    let mut terminal = Terminal::open(&[]);
    for (phrase, answer) in [
        (
            "reset (fun () -> 4 + shift (fun _ -> 10));;",
            "- : int = 10",
        ),
        ("let peek () =", ""),
        ("  shift (fun k s -> k s s) (* not yet;; *)", ""),
        (";;", "peek : unit => 'a = <fun>"),
        (
            "#answer \"all\";; peek;;",
            "- : unit / ('a / 'b -> 'c / 'd) -> 'a / ('a / 'b -> 'c / 'd) = <fun>",
        ),
        (
            "# type t = A | B of int;; exception E;;",
            "Type t defined.\nException E defined.",
        ),
        ("let a, b = A, B 1;;", "a : t = A\nb : t = B 1"),
        ("print_int 123;;", "123- : unit = ()"),
        ("", ""),
        ("let done = 2;;", "done : int = 2"),
        ("done;;", "- : int = 2"),
    ] {
        assert_eq!(terminal.enter(phrase), answer);
    }
    terminal.press("\x04");
    assert!(matches!(
        terminal.0.process().wait(),
        Ok(WaitStatus::Exited(_, 0))
    ));
}

#[test]
fn it_edits_lines_and_recalls_phrases() {
    let mut terminal = Terminal::open(&[]);
    // Backspace, then Ctrl-A to go to the start of the line.
    assert_eq!(terminal.enter("2 * 9\x7f3;;\x011 + "), "- : int = 7");
    assert_eq!(terminal.enter("5 *"), "");
    assert_eq!(terminal.enter("5;;"), "- : int = 25");
    // The up arrow: once for the phrase of two lines, and then past its first line to the one before.
    assert_eq!(terminal.enter("\x1b[A"), "- : int = 25");
    assert_eq!(terminal.enter("\x1b[A\x1b[A\x1b[A"), "- : int = 7");
}

#[test]
fn it_loses_nothing_of_several_lines_that_arrive_at_once() {
    let mut terminal = Terminal::open(&[]);
    terminal.press("let x = 20;;\rlet y =\r  22;;\rx + y;;\r");
    terminal.0.exp_string("- : int = 42").unwrap();
}

#[test]
fn a_phrase_that_fails_defines_nothing_and_the_rest_stands() {
    let mut terminal = Terminal::open(&["--scale-limits", "0.01"]);
    assert_eq!(
        terminal.enter("let x = 1 and half n = 10 / n;;"),
        "x : int = 1\nhalf : int -> int = <fun>"
    );
    terminal.assert_error("let x = );;", "<prompt>:2:9: syntax error");
    terminal.assert_error("let x = y;;", "<prompt>:3:9: scope error");
    terminal.assert_error("let x = 1 ^ 2;;", "<prompt>:4:9: type error");
    terminal.assert_error(
        "let x = [half 0];;",
        "<prompt>:1:24: run-time error: division by zero",
    );
    terminal.assert_error("let y = let rec f n = 1 + f n in f 0;;", "<prompt>:6:");
    terminal.assert_error("type t = F of int -> int;;", "<prompt>:7:10: type error");
    terminal.assert_error("F;;", "<prompt>:8:1: scope error");
    terminal.assert_error("y;;", "<prompt>:9:1: scope error");
    assert_eq!(terminal.enter("x;;"), "- : int = 1");
}

#[test]
fn a_weak_variable_is_fixed_by_a_phrase_that_has_run() {
    let mut terminal = Terminal::open(&[]);
    assert_eq!(
        terminal.enter("let r = ref [];;"),
        "r : '_a list ref = ref []"
    );
    terminal.assert_error("r := [true]; 1 ^ 2;;", "<prompt>:2:14: type error");
    terminal.assert_error("r := [1]; raise Exit;;", "<prompt>:3:11: run-time error");
    assert_eq!(terminal.enter("r;;"), "- : int list ref = ref [1]");
}

#[test]
fn ctrl_c_drops_a_phrase_or_stops_it() {
    let mut terminal = Terminal::open(&["--scale-limits", "1000"]);
    assert_eq!(terminal.enter("let n = ref 0;;"), "n : int ref = ref 0");
    assert_eq!(terminal.enter("1 + \"unfinished"), "");
    terminal.press("more\x03");
    terminal.until_ready();

    terminal.press("print_int (6 * 111); while true do try n := 1 with _ -> () done;;\r");
    terminal.0.exp_string("666").unwrap();
    terminal.press("\x03");
    assert!(
        terminal
            .until_ready()
            .contains("interrupted: evaluation stopped here")
    );
    assert_eq!(terminal.enter("!n;;"), "- : int = 1");
}

#[test]
fn each_phrase_gets_the_system_that_it_needs() {
    let mut terminal = Terminal::open(&["--order", "right-to-left"]);
    for (phrase, answer) in [
        ("let n = 3;;", "n : int = 3"),
        ("let c = .<n + 1>.;;", "c : int code = .<3 + 1>."),
        ("let r = ref n;;", "r : int ref = ref 3"),
        ("[c];;", "- : int code list = [.<3 + 1>.]"),
        (
            "reset@2 (fun () -> n + shift@2 (fun k -> k (k 0)));;",
            "- : int = 6",
        ),
        ("let c = !r;; c;;", "c : int = 3\n- : int = 3"),
        ("print_int 1, print_int 2;;", "21- : unit * unit = ((), ())"),
    ] {
        assert_eq!(terminal.enter(phrase), answer);
    }
}
