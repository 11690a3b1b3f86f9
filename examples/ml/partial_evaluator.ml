(* An online partial evaluator for a language with shift and reset: Masuko and Asai, 5.6. *)

type term =
  | Var of string
  | Lam of string * term
  | App of term * term
  | Shift of string * term
  | Reset of term
  | Let of string * term * term

(* Every value has the term that rebuilds it. A known one is a function as well. *)
and value = Unknown of term | Known of term * (value / value -> value / value);;

let rec spell = function
  | Var x -> x
  | Lam (x, t) -> "(lam " ^ x ^ ". " ^ spell t ^ ")"
  | App (f, a) -> "(" ^ spell f ^ " @ " ^ spell a ^ ")"
  | Shift (k, t) -> "(shift " ^ k ^ ". " ^ spell t ^ ")"
  | Reset t -> "(reset " ^ spell t ^ ")"
  | Let (x, a, b) -> "(let " ^ x ^ " = " ^ spell a ^ " in " ^ spell b ^ ")";;

let made = ref 0;;
let fresh stem = incr made; stem ^ string_of_int !made;;
let residual (Unknown t | Known (t, _)) = t;;
let variable x = Unknown (Var x);;

(* A call of an unknown function stays in the program, under a name. *)
let call f a = match f with
  | Known (_, apply) -> apply a
  | Unknown f ->
      let t = fresh "t" in
      shift (fun k -> Unknown (Let (t, App (f, residual a), residual (k (variable t)))));;

let rec reduce (env, term) = match term with
  | Var x -> assoc x env
  | Lam (x, body) ->
      let apply a = reduce ((x, a) :: env, body) in
      let y = fresh x and k = fresh "k" in
      let inside () = Unknown (Reset (App (Var k, residual (apply (variable y))))) in
      Known (Lam (y, Shift (k, residual (reset inside))), apply)
  | App (f, a) -> let f = reduce (env, f) and a = reduce (env, a) in call f a
  | Shift (name, body) ->
      shift (fun k ->
        let v = fresh "v" in
        reduce ((name, Known (Lam (v, Reset (residual (k (variable v)))), k)) :: env, body))
  | Reset body -> reset (fun () -> reduce (env, body))
  | Let (x, bound, body) -> reduce (env, App (Lam (x, body), bound));;

let term = Lam ("x", Reset (App (Shift ("k", Var "k"), Var "x"))) in
print_endline (spell (residual (reset (fun () -> reduce ([], term)))));;
