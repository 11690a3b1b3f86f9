#![allow(dead_code)]

use ctl::*;

fn prompt_env<'x, 'a: 'x, 'b: 'x + 'a>(it: Prompt<'a, ()>) -> Prompt<'b, ()> where 'a: 'b { it }
fn prompt_answer<'x, 'a: 'x, 'b: 'x + 'a>(it: Prompt<'x, &'a ()>) -> Prompt<'x, &'b ()> where 'a: 'b { it }
fn cont_loan<'x, 'a: 'x, 'b: 'x + 'a>(it: Cont<'a, 'x, (), ()>) -> Cont<'b, 'x, (), ()> where 'a: 'b { it }
fn cont_env<'x, 'a: 'x, 'b: 'x + 'a>(it: Cont<'x, 'a, (), ()>) -> Cont<'x, 'b, (), ()> where 'a: 'b { it }
fn cont_value<'x, 'a: 'x, 'b: 'x + 'a>(it: Cont<'x, 'x, &'a (), ()>) -> Cont<'x, 'x, &'b (), ()> where 'a: 'b { it }
fn cont_answer<'x, 'a: 'x, 'b: 'x + 'a>(it: Cont<'x, 'x, (), &'a ()>) -> Cont<'x, 'x, (), &'b ()> where 'a: 'b { it }
fn detached_env<'x, 'a: 'x, 'b: 'x + 'a>(it: Detached<'a, (), ()>) -> Detached<'b, (), ()> where 'a: 'b { it }
fn detached_value<'x, 'a: 'x, 'b: 'x + 'a>(it: Detached<'x, &'a (), ()>) -> Detached<'x, &'b (), ()> where 'a: 'b { it }
fn detached_answer<'x, 'a: 'x, 'b: 'x + 'a>(it: Detached<'x, (), &'a ()>) -> Detached<'x, (), &'b ()> where 'a: 'b { it }
fn scope_scope<'x, 'a: 'x, 'b: 'x + 'a>(it: Scope<'a, 'static>) -> Scope<'b, 'static> where 'a: 'b { it }
fn scope_env<'x, 'a: 'x, 'b: 'x + 'a>(it: Scope<'x, 'a>) -> Scope<'x, 'b> where 'a: 'b { it }
fn generator_env<'x, 'a: 'x, 'b: 'x + 'a>(it: Generator<'a, ()>) -> Generator<'b, ()> where 'a: 'b { it }
fn generator_item<'x, 'a: 'x, 'b: 'x + 'a>(it: Generator<'x, &'a ()>) -> Generator<'x, &'b ()> where 'a: 'b { it }
fn yielder_item<'x, 'a: 'x, 'b: 'x + 'a>(it: Yielder<&'a ()>) -> Yielder<&'b ()> where 'a: 'b { it }
fn multi_prompt_env<'x, 'a: 'x, 'b: 'x + 'a>(it: multi::Prompt<'a, ()>) -> multi::Prompt<'b, ()> where 'a: 'b { it }
fn multi_prompt_answer<'x, 'a: 'x, 'b: 'x + 'a>(it: multi::Prompt<'x, &'a ()>) -> multi::Prompt<'x, &'b ()> where 'a: 'b { it }
fn multi_cont_env<'x, 'a: 'x, 'b: 'x + 'a>(it: multi::Cont<'a, (), ()>) -> multi::Cont<'b, (), ()> where 'a: 'b { it }
fn multi_cont_value<'x, 'a: 'x, 'b: 'x + 'a>(it: multi::Cont<'x, &'a (), ()>) -> multi::Cont<'x, &'b (), ()> where 'a: 'b { it }
fn multi_cont_answer<'x, 'a: 'x, 'b: 'x + 'a>(it: multi::Cont<'x, (), &'a ()>) -> multi::Cont<'x, (), &'b ()> where 'a: 'b { it }
fn token_reset<'x, 'a: 'x, 'b: 'x + 'a>(it: atm::Answer<'a, ()>) -> atm::Answer<'b, ()> where 'a: 'b { it }
fn token_answer<'x, 'a: 'x, 'b: 'x + 'a>(it: atm::Answer<'x, &'a ()>) -> atm::Answer<'x, &'b ()> where 'a: 'b { it }
fn atm_cont_value<'x, 'a: 'x, 'b: 'x + 'a>(it: atm::Cont<&'a (), ()>) -> atm::Cont<&'b (), ()> where 'a: 'b { it }
fn atm_cont_answer<'x, 'a: 'x, 'b: 'x + 'a>(it: atm::Cont<(), &'a ()>) -> atm::Cont<(), &'b ()> where 'a: 'b { it }
fn yielder_argument<'x, 'a: 'x, 'b: 'x + 'a>(it: Yielder<(), &'a ()>) -> Yielder<(), &'b ()> where 'a: 'b { it }
fn coroutine_env<'x, 'a: 'x, 'b: 'x + 'a>(it: Coroutine<'a, ()>) -> Coroutine<'b, ()> where 'a: 'b { it }
fn coroutine_item<'x, 'a: 'x, 'b: 'x + 'a>(it: Coroutine<'x, &'a ()>) -> Coroutine<'x, &'b ()> where 'a: 'b { it }
fn coroutine_argument<'x, 'a: 'x, 'b: 'x + 'a>(it: Coroutine<'x, (), &'a ()>) -> Coroutine<'x, (), &'b ()> where 'a: 'b { it }
fn coroutine_result<'x, 'a: 'x, 'b: 'x + 'a>(it: Coroutine<'x, (), (), &'a ()>) -> Coroutine<'x, (), (), &'b ()> where 'a: 'b { it }
fn bridge_env<'x, 'a: 'x, 'b: 'x + 'a>(it: Bridge<'a, ()>) -> Bridge<'b, ()> where 'a: 'b { it }
fn bridge_result<'x, 'a: 'x, 'b: 'x + 'a>(it: Bridge<'x, &'a ()>) -> Bridge<'x, &'b ()> where 'a: 'b { it }
fn stream_env<'x, 'a: 'x, 'b: 'x + 'a>(it: AsyncGenerator<'a, ()>) -> AsyncGenerator<'b, ()> where 'a: 'b { it }
fn stream_item<'x, 'a: 'x, 'b: 'x + 'a>(it: AsyncGenerator<'x, &'a ()>) -> AsyncGenerator<'x, &'b ()> where 'a: 'b { it }

fn main() {}
