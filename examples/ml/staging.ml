(* Programs that write code, in the language of Oishi's thesis. *)

let rec power n x = if n = 0 then .<1>. else .<.~x * .~(power (n - 1) x)>.;;
.<fun x -> .~(power 5 .<x>.)>.;;

(* Binds a piece of code at the nearest reset0, and gives its variable. *)
let genlet code = shift0 (fun k -> .<let t = .~code in .~(throw k .<t>.)>.);;
.<fun a -> .~(reset0 (fun () -> .<fun b -> b + .~(genlet (power 2 .<a>.))>.))>.;;
