//! Auto traits and covariance. The rejections that pin invariance are in `tests/ui/stage`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::ops::Deref;

use ctl::stage::{Code, CompileError, Cont, Mut, Param, Point, Prompt, Rec};
use quote::ToTokens;
use static_assertions::{assert_impl_all, assert_not_impl_any};

/// Has no traits of its own, and could go to any thread.
struct Plain;

assert_impl_all!(Code<'static, Plain>: Copy, Debug, Display, ToTokens);
assert_impl_all!(Mut<'static, Plain>: Copy, Debug);
assert_impl_all!(Param<'static, 'static, Plain>: Copy, Debug, From<Code<'static, Plain>>);
assert_impl_all!(Rec<'static, Plain, Plain>: Debug);
assert_impl_all!(Prompt<'static, 'static, 'static, Plain>: Copy, Debug, Point<'static>);
assert_impl_all!(Cont<'static, 'static, Plain, Plain>: Debug);
assert_impl_all!(CompileError: Error, Send, Sync);

assert_not_impl_any!(Code<'static, Plain>: Send, Sync);
assert_not_impl_any!(Mut<'static, Plain>: Send, Sync);
assert_not_impl_any!(Param<'static, 'static, Plain>: Send, Sync, Deref);
assert_not_impl_any!(Rec<'static, u8, fn()>: Send, Sync, Clone);
assert_not_impl_any!(Prompt<'static, 'static, 'static, Plain>: Send, Sync);
assert_not_impl_any!(Cont<'static, 'static, Plain, Plain>: Send, Sync, Clone);

const _: for<'g> fn(Code<'static, u8>, &'g ()) -> Code<'g, u8> = |code, _| code;
const _: for<'g> fn(Mut<'static, u8>, &'g ()) -> Mut<'g, u8> = |variable, _| variable;
const _: for<'r> fn(&'r Rec<'static, u8, u8>) -> &'r Rec<'r, u8, u8> = |rec| rec;
