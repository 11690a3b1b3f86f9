// Each function needs `'a: 'b` and `'b: 'a`, so each has two errors. One alone would show variance.
#![allow(dead_code)]

use ctl::*;

fn prompt_env<'x, 'a: 'x, 'b: 'x>(it: Prompt<'a, ()>) -> Prompt<'b, ()> { it }
fn prompt_answer<'x, 'a: 'x, 'b: 'x>(it: Prompt<'x, &'a ()>) -> Prompt<'x, &'b ()> { it }
fn cont_loan<'x, 'a: 'x, 'b: 'x>(it: Cont<'a, 'x, (), ()>) -> Cont<'b, 'x, (), ()> { it }
fn cont_env<'x, 'a: 'x, 'b: 'x>(it: Cont<'x, 'a, (), ()>) -> Cont<'x, 'b, (), ()> { it }
fn cont_value<'x, 'a: 'x, 'b: 'x>(it: Cont<'x, 'x, &'a (), ()>) -> Cont<'x, 'x, &'b (), ()> { it }
fn cont_answer<'x, 'a: 'x, 'b: 'x>(it: Cont<'x, 'x, (), &'a ()>) -> Cont<'x, 'x, (), &'b ()> { it }
fn detached_env<'x, 'a: 'x, 'b: 'x>(it: Detached<'a, (), ()>) -> Detached<'b, (), ()> { it }
fn detached_value<'x, 'a: 'x, 'b: 'x>(it: Detached<'x, &'a (), ()>) -> Detached<'x, &'b (), ()> { it }
fn detached_answer<'x, 'a: 'x, 'b: 'x>(it: Detached<'x, (), &'a ()>) -> Detached<'x, (), &'b ()> { it }
fn scope_scope<'x, 'a: 'x, 'b: 'x>(it: Scope<'a, 'static>) -> Scope<'b, 'static> { it }
fn scope_env<'x, 'a: 'x, 'b: 'x>(it: Scope<'x, 'a>) -> Scope<'x, 'b> { it }
fn generator_env<'x, 'a: 'x, 'b: 'x>(it: Generator<'a, ()>) -> Generator<'b, ()> { it }
fn generator_item<'x, 'a: 'x, 'b: 'x>(it: Generator<'x, &'a ()>) -> Generator<'x, &'b ()> { it }
fn yielder_item<'x, 'a: 'x, 'b: 'x>(it: Yielder<&'a ()>) -> Yielder<&'b ()> { it }
fn multi_prompt_env<'x, 'a: 'x, 'b: 'x>(it: multi::Prompt<'a, ()>) -> multi::Prompt<'b, ()> { it }
fn multi_prompt_answer<'x, 'a: 'x, 'b: 'x>(it: multi::Prompt<'x, &'a ()>) -> multi::Prompt<'x, &'b ()> { it }
fn multi_cont_env<'x, 'a: 'x, 'b: 'x>(it: multi::Cont<'a, (), ()>) -> multi::Cont<'b, (), ()> { it }
fn multi_cont_value<'x, 'a: 'x, 'b: 'x>(it: multi::Cont<'x, &'a (), ()>) -> multi::Cont<'x, &'b (), ()> { it }
fn multi_cont_answer<'x, 'a: 'x, 'b: 'x>(it: multi::Cont<'x, (), &'a ()>) -> multi::Cont<'x, (), &'b ()> { it }
fn token_reset<'x, 'a: 'x, 'b: 'x>(it: atm::Answer<'a, ()>) -> atm::Answer<'b, ()> { it }
fn token_answer<'x, 'a: 'x, 'b: 'x>(it: atm::Answer<'x, &'a ()>) -> atm::Answer<'x, &'b ()> { it }
fn atm_cont_value<'x, 'a: 'x, 'b: 'x>(it: atm::Cont<&'a (), ()>) -> atm::Cont<&'b (), ()> { it }
fn atm_cont_answer<'x, 'a: 'x, 'b: 'x>(it: atm::Cont<(), &'a ()>) -> atm::Cont<(), &'b ()> { it }
fn yielder_argument<'x, 'a: 'x, 'b: 'x>(it: Yielder<(), &'a ()>) -> Yielder<(), &'b ()> { it }
fn coroutine_env<'x, 'a: 'x, 'b: 'x>(it: Coroutine<'a, ()>) -> Coroutine<'b, ()> { it }
fn coroutine_item<'x, 'a: 'x, 'b: 'x>(it: Coroutine<'x, &'a ()>) -> Coroutine<'x, &'b ()> { it }
fn coroutine_argument<'x, 'a: 'x, 'b: 'x>(it: Coroutine<'x, (), &'a ()>) -> Coroutine<'x, (), &'b ()> { it }
fn coroutine_result<'x, 'a: 'x, 'b: 'x>(it: Coroutine<'x, (), (), &'a ()>) -> Coroutine<'x, (), (), &'b ()> { it }
fn bridge_env<'x, 'a: 'x, 'b: 'x>(it: Bridge<'a, ()>) -> Bridge<'b, ()> { it }
fn bridge_result<'x, 'a: 'x, 'b: 'x>(it: Bridge<'x, &'a ()>) -> Bridge<'x, &'b ()> { it }
fn stream_env<'x, 'a: 'x, 'b: 'x>(it: AsyncGenerator<'a, ()>) -> AsyncGenerator<'b, ()> { it }
fn stream_item<'x, 'a: 'x, 'b: 'x>(it: AsyncGenerator<'x, &'a ()>) -> AsyncGenerator<'x, &'b ()> { it }

fn main() {}
