(* Naming every call, by let-insertion: Asai's tutorial, 2.11. *)

type term =
  | Name of string
  | Fun of string * term
  | Call of term * term
  | Let of string * term * term;;

let made = ref 0;;
let fresh () = incr made; "t" ^ string_of_int !made;;

(* A call answers with a let around its context. No let may leave a function, hence the reset. *)
let rec normal = function
  | Fun (x, body) -> Fun (x, reset (fun () -> normal body))
  | Call (f, a) ->
      let f = normal f and a = normal a in
      shift (fun k -> let t = fresh () in Let (t, Call (f, a), k (Name t)))
  | other -> other;;

let rec spell = function
  | Name x -> x
  | Fun (x, body) -> "fun " ^ x ^ " -> " ^ spell body
  | Call (f, a) -> spell f ^ " " ^ spell a
  | Let (x, bound, body) -> "let " ^ x ^ " = " ^ spell bound ^ " in " ^ spell body;;

let x, y, z = Name "x", Name "y", Name "z" in
let s = Fun ("x", Fun ("y", Fun ("z", Call (Call (x, z), Call (y, z))))) in
spell (reset (fun () -> normal s));;
