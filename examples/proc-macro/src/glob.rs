//! Compiles patterns with `*` and `?` into recursive functions.

use staging::stage::{Code, Param, code, genlet_mut, letrec, reset0};

type Matcher = fn(&[u8]) -> bool;

/// The positions of the patterns that match a name, or else a message.
pub type Classifier = fn(&str) -> Result<Vec<usize>, String>;

pub fn classifier(patterns: &[String]) -> Code<'static, Classifier> {
    let all = patterns.join(" or ");
    let all = all.as_str();
    code!(|name: &str| #(reset0(|p| {
        let found = genlet_mut::<Vec<usize>>(p, code!(Vec::new()));
        let test = |(index, pattern): (usize, &String)| {
            code!(if #(matcher(pattern.as_bytes()))(name.as_bytes()) { found.push(index) })
        };
        let tests: Code<()> = patterns.iter().enumerate().map(test).collect();
        code!(
            #tests;
            if found.is_empty() { Err(format!("{name} is not {all}")) } else { Ok(found) }
        )
    })))
}

/// One function for each suffix of the pattern.
fn matcher(pattern: &[u8]) -> Code<'static, Matcher> {
    letrec::<_, Matcher>(pattern, |rec, pattern| {
        let Some((&first, rest)) = pattern.split_first() else {
            return code!(|text: &[u8]| text.is_empty());
        };
        let rest = rec.function(rest);
        code!(|text: &[u8]| #(match first {
            b'*' => any_suffix(text, |suffix| code!(#rest(suffix))),
            b'?' => code!(!text.is_empty() && #rest(&text[1..])),
            _ => code!(text.first() == Some(&first) && #rest(&text[1..])),
        }))
    })
}

fn any_suffix<'g>(
    text: Code<'g, &'static [u8]>,
    test: impl for<'b> FnOnce(Param<'b, 'g, &'static [u8]>) -> Code<'b, bool>,
) -> Code<'g, bool> {
    code!((0..=text.len()).any(|start: usize| #(test(code!(&text[start..]).into()))))
}
