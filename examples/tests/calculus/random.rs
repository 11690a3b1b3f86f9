//! Random programs. They aim at a type and sometimes miss it, so the type systems have both
//! verdicts to give. Their few names are those that the passes like to make up, to provoke capture.

use fastrand::Rng;

const NAMES: [&str; 7] = ["x", "y", "z", "k", "k1", "v", "w"];

#[derive(Clone, PartialEq)]
enum Ty {
    Int,
    Bool,
    String,
    List,
    Fun(Box<Ty>, Box<Ty>),
}

/// How much of the language a program may use. Each has all that the ones before it have.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Forms {
    /// Functions, lists and control.
    Core,
    /// All that the translations cover.
    Data,
    /// All that the reduction rules cover.
    Effects,
    /// References and arrays, and stacks that are deep enough to be captured in pieces.
    Store,
}

/// A closed term under a `reset` of the highest of `levels`.
pub fn program(seed: u64, levels: usize, forms: Forms) -> String {
    let mut random = Programs(Rng::with_seed(seed), forms);
    let ty = random.ty(1);
    let place = Place {
        scope: Vec::new(),
        answers: vec![ty.clone(); levels],
    };
    // The further forms have more parts each.
    let depth = if forms == Forms::Core { 4 } else { 3 };
    let term = format!(
        "reset@{levels} (fun () -> {})",
        random.term(&ty, &place, depth)
    );
    match forms {
        Forms::Store => {
            format!("let cell = ref 0 and row = [|1; 2; 3|] in let it = {term} in it, !cell, row")
        }
        _ => term,
    }
}

#[derive(Clone)]
struct Place {
    /// Terms that are at hand, mostly variables.
    scope: Vec<(String, Ty)>,
    /// The answer type at each level.
    answers: Vec<Ty>,
}

impl Place {
    fn with(&self, name: &str, ty: &Ty) -> Self {
        let mut place = self.clone();
        place.scope.retain(|(other, _)| other != name);
        place.scope.push((name.to_owned(), ty.clone()));
        place
    }
}

fn function(from: &Ty, to: &Ty) -> Ty {
    Ty::Fun(Box::new(from.clone()), Box::new(to.clone()))
}

struct Programs(Rng, Forms);

impl Programs {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.0.usize(..choices.len())]
    }

    fn ty(&mut self, depth: u32) -> Ty {
        match self.0.u32(..10) {
            0 => Ty::Bool,
            1 => Ty::String,
            2 | 3 => Ty::List,
            4 if depth > 0 => function(&self.ty(depth - 1), &self.ty(depth - 1)),
            _ => Ty::Int,
        }
    }

    fn term(&mut self, ty: &Ty, place: &Place, depth: u32) -> String {
        if self.0.u32(..100) == 0 {
            let wrong = self.ty(1);
            return self.term(&wrong, place, depth);
        }
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(ty, place);
        };
        let (x, other) = (self.pick(&NAMES), self.ty(1));
        let level = self.0.usize(1..=place.answers.len());
        let at_hand = place.scope.iter().rev().find_map(|(f, found)| match found {
            Ty::Fun(from, to) if **to == *ty => Some((f, from)),
            _ => None,
        });
        if let Some((f, from)) = at_hand.filter(|_| self.0.bool()) {
            return format!("({f} {})", self.term(from, place, depth));
        }
        if self.1 > Forms::Core && self.0.u32(..5) < 2 {
            return format!("({})", self.further(ty, place, depth));
        }
        let choice = self.0.u32(..16);
        let mut term = |ty: &Ty, place: &Place| self.term(ty, place, depth);
        let text = match choice {
            0 => format!(
                "{} {}",
                term(&function(&other, ty), place),
                term(&other, place)
            ),
            1 | 2 => format!(
                "let {x} = {} in {}",
                term(&other, place),
                term(ty, &place.with(x, &other))
            ),
            3 => format!(
                "if {} then {} else {}",
                term(&Ty::Bool, place),
                term(ty, place),
                term(ty, place)
            ),
            4 => {
                let (f, rest) = (format!("f{depth}"), format!("r{depth}"));
                let inner = place.with(x, &Ty::Int).with(&format!("({f} {rest})"), ty);
                let (nil, cons, list) = (term(ty, place), term(ty, &inner), term(&Ty::List, place));
                format!(
                    "let rec {f} = function [] -> {nil} | {x} :: {rest} -> {cons} in {f} {list}"
                )
            }
            5 => {
                let (list, zero) = (term(&Ty::List, place), term(ty, place));
                format!(
                    "match {list} with 0 :: _ -> {zero} | {x} -> {}",
                    term(ty, &place.with(x, &Ty::List))
                )
            }
            6 => format!(
                "let id = fun a -> a in if id true then id {} else id {}",
                term(ty, place),
                term(ty, place)
            ),
            7 | 8 => {
                let mut inner = place.clone();
                inner.answers[..level].fill(ty.clone());
                format!("reset@{level} (fun () -> {})", term(ty, &inner))
            }
            9..=11 => {
                let answer = &place.answers[level - 1];
                let handler = place.with(x, &function(ty, answer));
                format!("shift@{level} (fun {x} -> {})", term(answer, &handler))
            }
            // The context answers `other`, and the handler changes that to `ty`.
            12 => {
                let mut inner = place.clone();
                inner.answers[..level].fill(other.clone());
                let handler = term(ty, &inner.with(x, &function(&Ty::Int, &other)));
                let context = term(&other, &inner.with("y", &Ty::Int));
                format!(
                    "reset@{level} (fun () -> let y = shift@{level} (fun {x} -> {handler}) in {context})"
                )
            }
            _ => self.introduction(ty, place, depth),
        };
        format!("({text})")
    }

    /// A term with a form beyond the core at its root.
    fn further(&mut self, ty: &Ty, place: &Place, depth: u32) -> String {
        let (x, other) = (self.pick(&NAMES), self.ty(1));
        let y = if x == "y" { "z" } else { "y" };
        let (counted, both) = (
            place.with(x, &Ty::Int),
            place.with(x, &Ty::Int).with(y, &other),
        );
        let range = match self.1 {
            Forms::Core | Forms::Data => 0..8,
            Forms::Effects => 0..20,
            Forms::Store => 4..30,
        };
        let choice = self.0.u32(range);
        // Handlers that are made at random seldom resume, let alone twice.
        if self.1 > Forms::Data && self.0.u32(..4) == 0 {
            let (level, a) = (
                self.0.usize(1..=place.answers.len()),
                self.term(ty, &counted, depth),
            );
            return format!("let {x} = shift@{level} (fun k -> k 0; k 1) in print_int {x}; {a}");
        }
        let mut term = |ty: &Ty, place: &Place, depth: u32| self.term(ty, place, depth);
        let [int, test, any, b] =
            [&Ty::Int, &Ty::Bool, &other, ty].map(|ty| term(ty, place, depth / 2));
        let [a, with_x, with_both] = [place, &counted, &both].map(|place| term(ty, place, depth));
        match choice {
            0 => format!("let {x}, {y} = {int}, {any} in {with_both}"),
            1 => format!("let {x} = {int} and {y} = {any} in {with_both}"),
            2 => format!(
                "match (if {test} then Some {int} else None) with None | Some 0 -> {a} | Some {x} -> {with_x}"
            ),
            3 => {
                format!("match {int}, [1] with ({x}, [] | 1, {x} :: _) as p -> {with_x} | _ -> {a}")
            }
            4 => format!(
                "let rec p n = if n = 0 then {a} else q (n - 1) and q n = {any}; p n in q 1"
            ),
            5 => format!("let g {x} {y} = {with_both} in g {int} {any}"),
            6 => format!("(fun {x} -> {test}; fun {y} -> {with_both}) {int} {any}"),
            7 => format!("let g {x} {y} = {with_both} in let h = g {int} in h {any}"),
            8..=10 => format!("try {a} with Exit -> {b} | Division_by_zero when {test} -> {b}"),
            11 => format!("try {any}; failwith \"f\" with Failure s -> print_string s; {a}"),
            12 | 13 => format!("if {test} then raise Exit; {a}"),
            14 | 15 => format!("print_int {int}; {a}"),
            16 => format!(
                "match {int} with {x} when {} -> {with_x} | 2 -> {a} | _ -> {b}",
                term(&Ty::Bool, &counted, depth / 2)
            ),
            17 => format!("for {x} = {int} mod 3 downto 1 do print_int {x}; {with_x} done; {a}"),
            18 => format!("hd (map (fun {x} -> {with_x}) [{int}; 2])"),
            19 => format!("let g () = {int} in while false do g () done; fst ({a}, reset g)"),
            20 | 21 => format!("cell := !cell * 2 + {int}; {a}"),
            22 => format!("let {x} = !cell + row.({int} mod 4) in {with_x}"),
            23 => format!("row.(!cell mod 3) <- {int}; {a}"),
            24 => format!("let n = ref 2 in while !n > 0 do decr n; {any} done; {a}"),
            25 => format!("let c = ref {a} in {any}; let old = !c in c := {b}; old"),
            _ => {
                let frame = [
                    "let it = dive (n - 1) in incr cell; it",
                    "fst (dive (n - 1), n)",
                    "if n mod 9 = 0 then (try dive (n - 1) with Exit -> incr cell; raise Exit) else hd [dive (n - 1)]",
                    "if n = 20 then reset (fun () -> snd (n, dive (n - 1))) else (fun it _ -> it) (dive (n - 1)) n",
                ][choice as usize - 26];
                format!("let rec dive n = if n = 0 then {a} else {frame} in dive 40")
            }
        }
    }

    fn introduction(&mut self, ty: &Ty, place: &Place, depth: u32) -> String {
        let (left, operators, right): (_, &[_], _) = match (ty, self.0.bool()) {
            (Ty::Int, _) => (Ty::Int, &["+", "+", "-", "*", "/", "mod"], Ty::Int),
            (Ty::Bool, true) => (Ty::Int, &["=", "<>", "<", ">="], Ty::Int),
            (Ty::Bool, false) => (Ty::Bool, &["&&", "||", "= not"], Ty::Bool),
            (Ty::String, true) => (Ty::String, &["^"], Ty::String),
            (Ty::String, false) => (Ty::String, &["^ string_of_int"], Ty::Int),
            (Ty::List, true) => (Ty::Int, &["::"], Ty::List),
            (Ty::List, false) => (Ty::List, &["@"], Ty::List),
            (Ty::Fun(from, to), _) => {
                let x = self.pick(&NAMES);
                return format!("fun {x} -> {}", self.term(to, &place.with(x, from), depth));
            }
        };
        let operator = self.pick(operators);
        format!(
            "{} {operator} {}",
            self.term(&left, place, depth),
            self.term(&right, place, depth)
        )
    }

    fn leaf(&mut self, ty: &Ty, place: &Place) -> String {
        let at_hand: Vec<_> = place
            .scope
            .iter()
            .filter(|(_, found)| found == ty)
            .collect();
        match (self.0.choice(at_hand), ty) {
            (Some((name, _)), _) if self.0.u32(..4) > 0 => name.clone(),
            (_, Ty::Int) => self.0.u32(..10).to_string(),
            (_, Ty::Bool) => self.0.bool().to_string(),
            (_, Ty::String) => self.pick(&[r#""a""#, r#""b\n""#]).to_owned(),
            (_, Ty::List) => self.pick(&["[]", "[0]", "[1; 2]"]).to_owned(),
            (_, Ty::Fun(..)) => format!("({})", self.introduction(ty, place, 0)),
        }
    }
}

/// A program that writes integer code. It uses any variable in lexical scope, so it often extrudes one.
pub fn staged(seed: u64) -> String {
    let mut random = Staged {
        rng: Rng::with_seed(seed),
        count: 0,
    };
    let scope = Scope {
        resets: 2,
        ..Scope::default()
    };
    let inner = random.code(&scope, 5);
    match seed % 2 {
        0 => format!("reset0 (fun () -> reset0 (fun () -> {inner}))"),
        _ => format!("reset0 (fun () -> .<fun a -> .~(reset0 (fun () -> .<a + .~{inner}>.))>.)"),
    }
}

#[derive(Clone, Default)]
struct Scope {
    /// Code that is at hand.
    codes: Vec<String>,
    /// What takes code to code: functions, and `throw k`.
    functions: Vec<String>,
    resets: u32,
}

struct Staged {
    rng: Rng,
    count: u32,
}

impl Staged {
    fn code(&mut self, scope: &Scope, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let at_hand = self
                .rng
                .choice(&scope.codes)
                .filter(|_| self.rng.u32(..4) > 0);
            return at_hand
                .cloned()
                .unwrap_or_else(|| format!(".<{}>.", self.rng.u32(..10)));
        };
        self.count += 1;
        let [x, k] = ["x", "k"].map(|stem| format!("{stem}{}", self.count));
        let with = |code: Option<String>, function: Option<String>, resets: u32| {
            let mut scope = Scope {
                resets,
                ..scope.clone()
            };
            scope.codes.extend(code);
            scope.functions.extend(function);
            scope
        };
        let quoted = with(Some(format!(".<{x}>.")), None, scope.resets);
        let plain = with(Some(x.clone()), None, scope.resets);
        let function = self.rng.choice(scope.functions.iter().rev().take(2));
        let (choice, small) = (self.rng.u32(..30), self.rng.u32(..=depth) / 2);
        let mut code = |scope: &Scope, depth: u32| self.code(scope, depth);
        let text = match (choice, function) {
            (0..=2, _) => format!(
                ".<let {x} = .~{} in .~{}>.",
                code(scope, small),
                code(&quoted, depth)
            ),
            (3, _) => format!(
                ".<(fun {x} -> .~{}) .~{}>.",
                code(&quoted, depth),
                code(scope, small)
            ),
            (4, _) => format!(
                "let {x} = {} in {}",
                code(scope, depth),
                code(&plain, depth)
            ),
            (5, _) => {
                let user = with(None, Some(k.clone()), scope.resets);
                format!(
                    "let {k} = fun {x} -> {} in {}",
                    code(&plain, depth),
                    code(&user, depth)
                )
            }
            (6 | 7, _) => format!(
                "reset0 (fun () -> {})",
                code(&with(None, None, scope.resets + 1), depth)
            ),
            (8..=10, _) if scope.resets > 0 => {
                let handler = with(None, Some(format!("throw {k}")), scope.resets - 1);
                format!("shift0 (fun {k} -> {})", code(&handler, depth))
            }
            (11, _) if scope.resets > 0 => {
                let bound = code(&with(None, None, scope.resets - 1), small);
                format!("shift0 (fun {k} -> .<let {x} = .~{bound} in .~(throw {k} .<{x}>.)>.)")
            }
            (12, _) if scope.resets > 1 => format!(
                "shift0 (fun {k} -> shift0 (fun j -> .<let {x} = .~{} in \
                 .~(throw j (reset0 (fun () -> throw {k} .<{x}>.)))>.))",
                code(&with(None, None, scope.resets - 2), small)
            ),
            (13..=17, Some(function)) => format!("{function} {}", code(scope, small)),
            (18, _) => format!(
                "let n = {depth} in if n < 2 then .<n>. else {}",
                code(scope, depth)
            ),
            // A parameter has one type, one classifier and one σ for all its uses.
            (19, _) => {
                let user = with(None, Some(k.clone()), scope.resets);
                format!(
                    "(fun {k} -> {}) (fun {x} -> {})",
                    code(&user, depth),
                    code(&plain, small)
                )
            }
            (20, _) => {
                let user = with(Some(format!("({k} ())")), None, scope.resets);
                let later = format!(
                    "let {x} = {} in fun () -> {}",
                    code(scope, small),
                    code(&plain, small)
                );
                format!("let {k} = {later} in {}", code(&user, depth))
            }
            (21, _) => {
                let again = with(
                    Some(x.clone()),
                    Some(format!("{k} (n{x} - 1)")),
                    scope.resets,
                );
                let (step, start) = (code(&again, depth), code(scope, small));
                format!("let rec {k} n{x} {x} = if n{x} = 0 then {x} else {step} in {k} 2 {start}")
            }
            (22, _) => {
                let wrapper = code(&with(None, Some(format!("f{x}")), scope.resets), depth);
                let call = format!("{k} (fun {x} -> {})", code(&plain, small));
                let user = code(&with(Some(format!("({call})")), None, scope.resets), small);
                format!("let {k} = fun f{x} -> {wrapper} in {user}")
            }
            (23, _) => format!(
                "match [{}; {}] with [_; {x}] -> {} | _ -> .<0>.",
                code(scope, small),
                code(scope, small),
                code(&plain, depth)
            ),
            (24, _) => format!(
                ".<let rec {k} {x} = .~{} in .~{}>.",
                code(&quoted, small),
                code(&with(Some(format!(".<{k} 1>.")), None, scope.resets), depth)
            ),
            (25, _) => format!(
                ".<for {x} = 1 to .~{} do [|0|].({x}) <- .~{} done; 0>.",
                code(scope, small),
                code(&quoted, depth)
            ),
            (26, _) => format!(
                ".<match .~{}, 1 with {x}, 0 | 0, {x} when {x} > 0 -> .~{} | _ -> 0>.",
                code(scope, small),
                code(&quoted, depth)
            ),
            (27, _) => format!(
                "reset0 .<let rec {k} {x} = .~{} and g n = {k} n in g .~{}>.",
                code(
                    &with(Some(format!(".<{x}>.")), None, scope.resets + 1),
                    depth
                ),
                code(scope, small)
            ),
            _ => format!(".<.~{} + .~{}>.", code(scope, depth), code(scope, small)),
        };
        format!("({text})")
    }
}

/// A term of the language of Honda, Yamamoto and Asai, with free variables and with no regard to types.
pub fn lambda(rng: &mut Rng, depth: u32) -> String {
    let x = NAMES[rng.usize(..4)];
    let Some(depth) = depth.checked_sub(1) else {
        return [x, x, x, "f", "1", "shift"][rng.usize(..6)].to_owned();
    };
    let (a, b) = (lambda(rng, depth), lambda(rng, depth / 2));
    match rng.u32(..10) {
        0 | 1 => format!("(fun {x} -> {a})"),
        2 => format!("({a} {b})"),
        3 => format!("({b} {a})"),
        4 => format!("(let {x} = {a} in {b})"),
        5 => format!("(let {x} = {b} in {a})"),
        6 => format!("(shift (fun {x} -> {a}))"),
        7 => format!("(reset (fun () -> {b} (shift (fun {x} -> {a}))))"),
        8 => format!("(reset (fun () -> {a}))"),
        _ => b,
    }
}
