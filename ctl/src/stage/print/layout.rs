//! Prints a settled tree, in space linear in its size.
//!
//! Indentation alone would make deep code quadratic. So a chain of `else` is printed as `else if`,
//! and whatever else nests too deeply is cut out, printed as a *piece* of its own from the left
//! margin, and pasted back. A cut is made only inside brackets, where no neighbour can change how
//! the piece is read.

use std::hash::{BuildHasher, RandomState};
use std::mem;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, Item, ItemFn, MacroDelimiter, Member, Pat, Stmt, parse_quote};

use super::macros;
use super::room::{LEVEL, with_little_room, with_room};
use super::syntax::{self, Operator, lone_name, plain_block, take};

pub(super) fn expression(mut value: Expr) -> String {
    let mut layout = Layout::of_text();
    layout.visit_expr_mut(&mut value);
    layout.print(Piece::Expression(value))
}

pub(super) fn function(mut item: ItemFn) -> String {
    let mut layout = Layout::of_text();
    visit_mut::visit_block_mut(&mut layout, &mut item.block);
    (item.sig.inputs.iter_mut()).for_each(|parameter| layout.visit_fn_arg_mut(parameter));
    layout.print(Piece::Function(item))
}

/// One expression that stays whole beside any other tokens.
pub(super) fn tokens(mut value: Expr) -> TokenStream {
    let mut layout = Layout::default();
    layout.visit_expr_mut(&mut value);
    // An invisible group would not do: rustc ignores those that a procedural macro makes.
    with_room(layout.size.stack, move || match is_atomic(&value) {
        true => value.into_token_stream(),
        false => quote!((#value)),
    })
}

fn is_atomic(expr: &Expr) -> bool {
    match expr {
        Expr::Array(_) | Expr::Paren(_) | Expr::Path(_) | Expr::Repeat(_) | Expr::Tuple(_) => true,
        Expr::Call(call) => is_atomic(&call.func),
        Expr::Index(index) => is_atomic(&index.expr),
        Expr::Lit(literal) => !literal.to_token_stream().to_string().starts_with('-'),
        Expr::Macro(call) => !matches!(call.mac.delimiter, MacroDelimiter::Brace(_)),
        Expr::MethodCall(call) => is_atomic(&call.receiver),
        _ => false,
    }
}

/// How far some syntax nests.
#[derive(Clone, Copy, Default)]
struct Size {
    /// In eighths of a level that is indented.
    nesting: usize,
    /// The bytes that it takes to print and drop it.
    stack: usize,
}

impl Size {
    const LEVEL: Self = Self {
        nesting: 8,
        stack: LEVEL,
    };
    /// One more link of a chain such as `a + b + c`, which is printed flat.
    const LINK: Self = Self {
        nesting: 1,
        stack: LEVEL,
    };
    /// One more `else if`, which is printed by a loop.
    const ELSE_IF: Self = Self {
        nesting: 0,
        stack: 1 << 10,
    };
    /// What nests this far is cut out.
    const LIMIT: usize = 32 * Self::LEVEL.nesting;
}

/// How an expression can be cut out of its parent.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Never,
    /// It has commas or brackets on both sides.
    AsItIs,
    InParentheses,
    InABlock,
}

enum Piece {
    Expression(Expr),
    Statements(Vec<Stmt>),
    Function(ItemFn),
}

#[derive(Default)]
struct Layout {
    /// The largest size among the parts of the current expression, so far.
    size: Size,
    /// What stands for a piece, before its index. No literal holds it. Tokens are never cut.
    placeholder: Option<String>,
    pieces: Vec<Piece>,
    /// The most stack that any of the pieces needs.
    stack: usize,
}

impl Layout {
    fn of_text() -> Self {
        let unguessable = RandomState::new().hash_one(());
        Self {
            placeholder: Some(format!("piece_{unguessable:016x}_")),
            ..Self::default()
        }
    }

    fn part(&mut self, expr: &mut Expr, step: Size, cut: Cut) {
        let siblings = mem::take(&mut self.size);
        crate::grow(|| self.parts(expr));
        if cut != Cut::Never && self.is_too_deep() {
            match cut {
                Cut::InABlock => {
                    let statements = plain_block(expr).map(mem::take);
                    let statements =
                        statements.unwrap_or_else(|| vec![Stmt::Expr(take(expr), None)]);
                    *expr = syntax::block(self.cut_statements(statements));
                }
                _ => *expr = self.cut(Piece::Expression(take(expr))),
            }
            if cut == Cut::InParentheses {
                syntax::parenthesize(expr);
            }
        }
        self.size = Size {
            nesting: siblings.nesting.max(self.size.nesting + step.nesting),
            stack: siblings.stack.max(self.size.stack + step.stack),
        };
    }

    fn parts(&mut self, expr: &mut Expr) {
        shield_leading_block(expr);
        match expr {
            Expr::Array(syn::ExprArray { elems, .. })
            | Expr::Tuple(syn::ExprTuple { elems, .. }) => {
                self.list(elems);
            }
            Expr::Binary(binary) => {
                let step = link_if(matches!(*binary.left, Expr::Binary(_)));
                let [left, right] = operand_cuts(binary);
                self.part(&mut binary.left, step, left);
                self.part(&mut binary.right, Size::LEVEL, right);
            }
            Expr::Call(call) => {
                self.part(&mut call.func, Size::LEVEL, Cut::InParentheses);
                self.list(&mut call.args);
                if macros::letters(call).is_some() {
                    *expr = with_little_room(self.size.stack, || macros::close(call));
                }
            }
            Expr::MethodCall(call) => {
                let step = link_if(matches!(*call.receiver, Expr::MethodCall(_)));
                self.part(&mut call.receiver, step, Cut::InParentheses);
                self.list(&mut call.args);
            }
            Expr::Index(index) => {
                self.part(&mut index.expr, Size::LEVEL, Cut::InParentheses);
                self.list([&mut *index.index]);
            }
            Expr::Cast(syn::ExprCast { expr: operand, .. })
            | Expr::Field(syn::ExprField { base: operand, .. })
            | Expr::Reference(syn::ExprReference { expr: operand, .. })
            | Expr::Try(syn::ExprTry { expr: operand, .. })
            | Expr::Unary(syn::ExprUnary { expr: operand, .. }) => {
                self.part(operand, Size::LEVEL, Cut::InParentheses);
            }
            Expr::Paren(inner) => self.list([&mut *inner.expr]),
            Expr::Closure(closure) => {
                (closure.inputs.iter_mut()).for_each(|parameter| self.visit_pat_mut(parameter));
                self.part(&mut closure.body, Size::LEVEL, Cut::InABlock);
            }
            Expr::If(choice) => {
                self.visit_expr_mut(&mut choice.cond);
                self.visit_block_mut(&mut choice.then_branch);
                if let Some((_, otherwise)) = &mut choice.else_branch {
                    if let Some([Stmt::Expr(inner, None)]) =
                        plain_block(otherwise).map(Vec::as_mut_slice)
                        && matches!(inner, Expr::If(next) if next.attrs.is_empty())
                    {
                        **otherwise = take(inner);
                    }
                    let is_chain = matches!(**otherwise, Expr::If(_));
                    let step = if is_chain { Size::ELSE_IF } else { Size::LINK };
                    self.part(otherwise, step, Cut::Never);
                }
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn list<'e>(&mut self, elements: impl IntoIterator<Item = &'e mut Expr>) {
        for element in elements {
            self.part(element, Size::LEVEL, Cut::AsItIs);
        }
    }

    fn is_too_deep(&self) -> bool {
        self.placeholder.is_some() && self.size.nesting >= Size::LIMIT
    }

    /// Sets `piece`, which is all that has just been measured, aside. Gives what stands for it.
    fn cut(&mut self, piece: Piece) -> Expr {
        self.stack = self.stack.max(mem::take(&mut self.size).stack);
        self.pieces.push(piece);
        let placeholder = self.placeholder.as_deref().unwrap_or_default();
        syntax::variable(format_ident!("{placeholder}{}", self.pieces.len() - 1))
    }

    /// The semicolon keeps prettyplease from dropping the braces around them.
    fn cut_statements(&mut self, statements: Vec<Stmt>) -> Vec<Stmt> {
        let placeholder = self.cut(Piece::Statements(statements));
        vec![Stmt::Expr(placeholder, Some(Default::default()))]
    }

    fn print(mut self, whole: Piece) -> String {
        self.pieces.push(whole);
        let has_semicolon = |piece: &Piece| matches!(piece, Piece::Statements(_));
        let semicolons: Vec<bool> = self.pieces.iter().map(has_semicolon).collect();
        let texts: Vec<String> = with_room(self.stack.max(self.size.stack), || {
            self.pieces.into_iter().map(Piece::print).collect()
        });

        let placeholder = self.placeholder.unwrap_or_default();
        let mut output = String::with_capacity(texts.iter().map(String::len).sum());
        let mut unfinished = Vec::from_iter(texts.last().map(String::as_str));
        while let Some(text) = unfinished.pop() {
            let (before, rest) = text.split_once(&placeholder).unwrap_or((text, ""));
            output.push_str(before);
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            if let Ok(piece) = rest[..digits].parse::<usize>() {
                unfinished.extend([
                    &rest[digits + usize::from(semicolons[piece])..],
                    &texts[piece],
                ]);
            }
        }
        output
    }
}

impl VisitMut for Layout {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.part(expr, Size::LEVEL, Cut::Never);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let siblings = mem::take(&mut self.size);
        visit_mut::visit_block_mut(self, block);
        if self.is_too_deep() {
            block.stmts = self.cut_statements(mem::take(&mut block.stmts));
        }
        self.size.nesting = self.size.nesting.max(siblings.nesting);
        self.size.stack = self.size.stack.max(siblings.stack);
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        self.visit_pat_mut(&mut arm.pat);
        self.part(&mut arm.body, Size::LEVEL, Cut::InABlock);
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        self.list([&mut field.expr]);
        if matches!(&field.member, Member::Named(name) if lone_name(&field.expr) == Some(name)) {
            field.colon_token = None;
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        visit_mut::visit_field_pat_mut(self, field);
        if let (Member::Named(name), Pat::Ident(pattern)) = (&field.member, &*field.pat)
            && pattern.subpat.is_none()
            && pattern.ident == *name
        {
            field.colon_token = None;
        }
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}

/// Puts the first operand of `expr` in parentheses, if a statement could end after it.
///
/// The printers do so where they think it matters. But rustc also misreads `&{ a }[0]` as a
/// statement, and warns if prettyplease puts the parentheses around the whole body of a closure.
fn shield_leading_block(expr: &mut Expr) {
    let first = match expr {
        Expr::Binary(binary) => &mut binary.left,
        Expr::Call(call) => &mut call.func,
        Expr::Cast(cast) => &mut cast.expr,
        Expr::Index(index) => &mut index.expr,
        _ => return,
    };
    if matches!(
        **first,
        Expr::Block(_)
            | Expr::Const(_)
            | Expr::If(_)
            | Expr::Loop(_)
            | Expr::Match(_)
            | Expr::Unsafe(_)
    ) {
        syntax::parenthesize(first);
    }
}

fn link_if(is_chain: bool) -> Size {
    if is_chain { Size::LINK } else { Size::LEVEL }
}

/// How the left and the right operand can be cut out.
fn operand_cuts(binary: &syn::ExprBinary) -> [Cut; 2] {
    match (binary.op, &*binary.right) {
        // A `let` cannot stand in parentheses, and the left of `&&` may hold one.
        (BinOp::And(_), Expr::Let(_)) => [Cut::Never; 2],
        (BinOp::And(_), _) => [Cut::Never, Cut::InParentheses],
        // rustc warns of parentheses around an assigned value.
        _ if Operator::of(binary) == Operator::Assignment => [Cut::InParentheses, Cut::Never],
        _ => [Cut::InParentheses; 2],
    }
}

impl Piece {
    /// prettyplease prints only items, so each piece is printed in one, and taken out again.
    fn print(self) -> String {
        let (item, start, end): (Item, _, _) = match self {
            Self::Expression(value) => {
                let mut item: syn::ItemConst = syntax::parse("const _: _ = ();");
                *item.expr = value;
                (Item::Const(item), "const _: _ = ", ";\n")
            }
            Self::Statements(statements) => {
                let mut item: ItemFn = syntax::parse("fn f() {}");
                item.block.stmts = statements;
                (Item::Fn(item), "fn f() {\n    ", "\n}\n")
            }
            Self::Function(item) => (Item::Fn(item), "", ""),
        };
        let mut file: syn::File = parse_quote!();
        file.items.push(item);
        let text = prettyplease::unparse(&file);
        let inside = text.strip_prefix(start).and_then(|it| it.strip_suffix(end));
        inside.expect("an item prints as it was made").to_owned()
    }
}
