//! Reads a program with syn, and refuses whatever Rust the small language lacks.

use std::str::FromStr;

use quote::ToTokens;
use syn::{BinOp, Expr, FnArg, Ident, Item, ItemFn, Lit, Pat, ReturnType, Stmt, UnOp};

use super::{Comparison, Function, Operator, Program, Term};

const ARITY: usize = 3;

impl FromStr for Program {
    type Err = String;

    fn from_str(source: &str) -> Result<Self, String> {
        let file = syn::parse_file(source).map_err(|error| error.to_string())?;
        let mut functions: Vec<&ItemFn> = Vec::new();
        for item in &file.items {
            let Item::Fn(function) = item else {
                return refuse("a function", item);
            };
            let name = &function.sig.ident;
            if functions.iter().any(|other| other.sig.ident == *name) {
                return Err(format!("`{name}` is defined twice"));
            }
            functions.push(function);
        }
        let read = |item: &&ItemFn| function(item, &functions);
        functions
            .iter()
            .map(read)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

fn refuse<T>(wanted: &str, found: &impl ToTokens) -> Result<T, String> {
    Err(format!(
        "expected {wanted}, found `{}`",
        found.to_token_stream()
    ))
}

fn function(item: &ItemFn, functions: &[&ItemFn]) -> Result<Function, String> {
    let is_number = |ty: &syn::Type| ty.to_token_stream().to_string() == "i64";
    let signature = &item.sig;
    if signature.inputs.len() > ARITY
        || !matches!(&signature.output, ReturnType::Type(_, ty) if is_number(ty))
    {
        return refuse("up to three arguments, and the result `i64`", signature);
    }
    let mut variables = vec![None; ARITY];
    for (variable, parameter) in variables.iter_mut().zip(&signature.inputs) {
        match parameter {
            FnArg::Typed(typed) if is_number(&typed.ty) => *variable = Some(name_in(&typed.pat)?),
            other => return refuse("an `i64`", other),
        }
    }
    let body = Scope {
        functions,
        variables,
    }
    .block(&item.block.stmts)?;
    let name = signature.ident.to_string();
    Ok(Function { name, body })
}

fn name_in(pattern: &Pat) -> Result<&Ident, String> {
    match pattern {
        Pat::Ident(lone) if lone.by_ref.is_none() && lone.subpat.is_none() => Ok(&lone.ident),
        other => refuse("a name", other),
    }
}

#[derive(Clone)]
struct Scope<'a> {
    functions: &'a [&'a ItemFn],
    /// An argument that the function does not take has no name.
    variables: Vec<Option<&'a Ident>>,
}

impl<'a> Scope<'a> {
    fn block(&self, statements: &'a [Stmt]) -> Result<Term, String> {
        match statements {
            [Stmt::Expr(value, None)] => self.term(value),
            [Stmt::Local(local), rest @ ..] => {
                let Some(init) = local.init.as_ref().filter(|init| init.diverge.is_none()) else {
                    return refuse("`let name = value;`", &statements[0]);
                };
                let mut inner = self.clone();
                inner.variables.push(Some(name_in(&local.pat)?));
                Ok(Term::Let(
                    [self.term(&init.expr)?, inner.block(rest)?].into(),
                ))
            }
            [other, ..] => refuse("a `let`, or the block's value", other),
            [] => Err("a block has no value".to_owned()),
        }
    }

    fn term(&self, expr: &'a Expr) -> Result<Term, String> {
        match expr {
            Expr::Block(inner) => self.block(&inner.block.stmts),
            Expr::Paren(inner) => self.term(&inner.expr),
            Expr::Lit(syn::ExprLit {
                lit: Lit::Int(digits),
                ..
            }) => (digits.base10_parse().map(Term::Number)).or_else(|_| refuse("an `i64`", digits)),
            Expr::Path(path) => {
                let is_it = |name: &Option<&Ident>| name.is_some_and(|it| path.path.is_ident(it));
                let index = self.variables.iter().rposition(is_it);
                index.map_or_else(|| refuse("a variable", path), |it| Ok(Term::Variable(it)))
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
                let parts = [Term::Number(0), self.term(&unary.expr)?];
                Ok(Term::Arithmetic(Operator::Subtract, parts.into()))
            }
            Expr::Binary(binary) => {
                let operator = match binary.op {
                    BinOp::Add(_) => Operator::Add,
                    BinOp::Sub(_) => Operator::Subtract,
                    BinOp::Mul(_) => Operator::Multiply,
                    BinOp::Div(_) => Operator::Divide,
                    BinOp::Rem(_) => Operator::Remainder,
                    other => return refuse("one of `+ - * / %`", &other),
                };
                let parts = [self.term(&binary.left)?, self.term(&binary.right)?];
                Ok(Term::Arithmetic(operator, parts.into()))
            }
            Expr::If(choice) => self.choice(choice),
            Expr::Call(call) => self.call(call),
            other => refuse("a number, a variable, arithmetic, an `if` or a call", other),
        }
    }

    fn choice(&self, choice: &'a syn::ExprIf) -> Result<Term, String> {
        let (Expr::Binary(test), Some((_, otherwise))) = (&*choice.cond, &choice.else_branch)
        else {
            return refuse("an `if` with a comparison and an `else`", choice);
        };
        let (yes, no) = (
            self.block(&choice.then_branch.stmts)?,
            self.term(otherwise)?,
        );
        let (comparison, yes, no) = match test.op {
            BinOp::Eq(_) => (Comparison::Equal, yes, no),
            BinOp::Ne(_) => (Comparison::Equal, no, yes),
            BinOp::Lt(_) => (Comparison::Less, yes, no),
            BinOp::Ge(_) => (Comparison::Less, no, yes),
            BinOp::Gt(_) => (Comparison::Greater, yes, no),
            BinOp::Le(_) => (Comparison::Greater, no, yes),
            other => return refuse("a comparison", &other),
        };
        let parts = [self.term(&test.left)?, self.term(&test.right)?, yes, no];
        Ok(Term::If(comparison, parts.into()))
    }

    fn call(&self, call: &'a syn::ExprCall) -> Result<Term, String> {
        let is_callee = |function: &&ItemFn| {
            matches!(&*call.func, Expr::Path(name) if name.path.is_ident(&function.sig.ident))
                && function.sig.inputs.len() == call.args.len()
        };
        let Some(function) = self.functions.iter().position(is_callee) else {
            return refuse("a call of a function, with all its arguments", call);
        };
        let mut arguments = [const { Term::Number(0) }; ARITY];
        for (argument, expr) in arguments.iter_mut().zip(&call.args) {
            *argument = self.term(expr)?;
        }
        Ok(Term::Call(function, arguments.into()))
    }
}
