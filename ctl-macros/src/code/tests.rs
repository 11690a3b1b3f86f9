//! Whatever its input, `code!` gives an error or a well-formed expansion, and never panics.

use std::env;

use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;

use super::quotation::{Hole, Source};
use super::{check, expand, parse};

/// Valid quotes, which the fuzzer mutates.
const CORPUS: &[&str] = &[
    "|a: &mut [i64], n| #(reset0(|p| code!(for i in 0..n { a[#(genlet(p, i))] = -1 })))",
    "let (a, mut b @ [_, ..]) = #x else { panic!() }; let c; c = a as u8; b[0] += c; (b, 1.5)",
    "'a: while let Some(x) | Ok(x) = f(y) && x > 0 { #(g(code!(break 'a), x)); continue 'a }",
    "match *p { P { x, y: 0..=9 } if let Q(z) = x => z, _ => 'b: loop { break 'b None } }",
    "let f = async move |x| -> u8 { x.await?; return 1 }; S { f, ..T::<u8>::new() }.0",
    r#"format!("{} {n:w$}", vec![x; #n].len(), n = 1, w = matches!(y, A(z) if z))"#,
    r#"let v: Vec<_> = vec![None; 2]; write!(&mut #(f()), "{v:{<w$?} {}", t[i] as _)"#,
    "#[allow(unused)] let r#x = [const { 1 }; N]; if !#c { unsafe { &raw const x } } else { m!(a => 2) }",
];

const STRAYS: &str = "# #x #(x) #[a] #![a] self Self _ 'a 'static $ ! ? ; , => :: .. | 1 1e 0b1 \"{x}\" \
                      fn struct let yield become box static builtin dyn r#fn () [] {} __ctl_h0";

fn tokens(source: &str) -> Vec<TokenTree> {
    Vec::from_iter(source.parse::<TokenStream>().unwrap())
}

fn flattened(tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    let with_inside = |token: TokenTree| match &token {
        TokenTree::Group(group) => {
            [flattened(Vec::from_iter(group.stream())), vec![token]].concat()
        }
        _ => vec![token],
    };
    tokens.into_iter().flat_map(with_inside).collect()
}

fn mutate(random: &mut Rng, tokens: &mut Vec<TokenTree>, pool: &[TokenTree]) {
    let start = random.usize(..=tokens.len());
    if let Some(TokenTree::Group(group)) = tokens[start..]
        .iter_mut()
        .find(|token| matches!(token, TokenTree::Group(_)))
        && random.bool()
    {
        let mut inside = Vec::from_iter(group.stream());
        mutate(random, &mut inside, pool);
        *group = Group::new(group.delimiter(), TokenStream::from_iter(inside));
        return;
    }
    let end = tokens.len().min(start + random.usize(..4));
    let old = tokens[start..end].to_vec();
    let new = match random.u8(..6) {
        0 => Vec::new(),
        1 => [old.clone(), old].concat(),
        2 => {
            let delimiters = [Delimiter::Brace, Delimiter::Parenthesis, Delimiter::None];
            let delimiter = random.choice(delimiters).unwrap();
            vec![Group::new(delimiter, TokenStream::from_iter(old)).into()]
        }
        _ => {
            let from = random.usize(..pool.len() - 2);
            pool[from..from + random.usize(1..=2)].to_vec()
        }
    };
    tokens.splice(start..end, new);
}

/// Expands `quote`, and gives the error if there is one.
fn error_of(quote: &TokenStream) -> Option<String> {
    let expansion = expand(quote!(ctl #quote));
    match parse::parse(quote.clone()).and_then(check::check) {
        Err(error) => {
            assert!(expansion.to_string().contains("compile_error"));
            Some(error.to_string())
        }
        Ok(checked) => {
            let is_rust = |hole: &Hole| match &hole.source {
                Source::Expr(splice) => {
                    let inside = splice.stream();
                    syn::parse2::<syn::Expr>(quote!((#inside))).is_ok()
                }
                Source::Name(_) | Source::Label(_) => true,
            };
            if checked.holes.iter().all(is_rust) {
                syn::parse2::<syn::Block>(expansion).unwrap();
            }
            // `ctl::stage` parses this text again when it prints.
            let body = checked.body;
            let template = quote!(#(#body)*).to_string();
            syn::Block::parse_within
                .parse_str(&template)
                .expect(&template);
            assert!(
                !template.contains("__ctl_q"),
                "a splice is left in {template}"
            );
            None
        }
    }
}

/// `CTL_FUZZ` sets the number of cases, for a longer run.
#[test]
fn mutated_quotes_never_panic() {
    let cases: u64 = env::var("CTL_FUZZ").map_or(3000, |count| count.parse().unwrap());
    let corpus: Vec<_> = CORPUS.iter().map(|source| tokens(source)).collect();
    let pool = [flattened(corpus.concat()), tokens(STRAYS)].concat();
    let mut accepted = 0;
    for seed in 0..cases {
        let mut random = Rng::with_seed(seed);
        let mut quote = random.choice(&corpus).unwrap().clone();
        for _ in 0..random.u8(1..=3) {
            mutate(&mut random, &mut quote, &pool);
        }
        let quote = TokenStream::from_iter(quote);
        // Half of a lifetime is a token that rustc never gives.
        if quote.to_string().parse::<TokenStream>().is_err() {
            continue;
        }
        match std::panic::catch_unwind(|| error_of(&quote)) {
            Ok(error) => accepted += u64::from(error.is_none()),
            Err(_) => panic!("seed {seed}: {quote}"),
        }
    }
    assert!(
        (cases / 20..cases).contains(&accepted),
        "{accepted} accepted"
    );
}

#[test]
fn the_corpus_is_valid() {
    for source in CORPUS {
        assert_eq!(error_of(&source.parse().unwrap()), None, "{source}");
    }
}

#[test]
fn endless_nesting_is_an_error() {
    let nestings = [
        ("(", "x", ")"),
        ("{ a; ", "x", "}"),
        ("-", "x", ""),
        ("", "x", " + x"),
        ("", "x", ".f()"),
        ("", "x", " as u8"),
        ("|a, b| ", "x", ""),
        ("if a {} else ", "{}", ""),
        ("return ", "x", ""),
        ("A::<u8, ", "x", ">"),
        ("m!(", "x", ")"),
    ];
    for (before, middle, after) in nestings {
        let source = [&before.repeat(10_000), middle, &after.repeat(10_000)].concat();
        let error = error_of(&source.parse().unwrap());
        assert!(
            error.unwrap().contains("nests too deeply"),
            "{before}{middle}{after}"
        );
    }
}

#[test]
fn a_long_flat_quote_is_accepted() {
    for source in [
        "let x = f(x) + 1;".repeat(500),
        "if a { b() }".repeat(500),
        format!("[{}]", "|a, b| a < b || a | b > -1,".repeat(500)),
        format!(
            "match x {{ {} }}",
            "1 | 2 => { a } 3 => b << 1,".repeat(500)
        ),
    ] {
        assert_eq!(error_of(&source.parse().unwrap()), None, "{source:.40}");
    }
}

#[test]
fn each_splice_is_expanded_once() {
    let expansion = expand(
        "ctl |x| for i in x { vec![#(only_here(i, x))] }"
            .parse()
            .unwrap(),
    );
    assert_eq!(expansion.to_string().matches("only_here").count(), 1);
}
