(* State with no reference: Asai's tutorial, 2.10. The state is the argument of the reset. *)

let read () = shift (fun k -> fun n -> k n n);;
let write n = shift (fun k -> fun _ -> k () n);;
let bump () = write (read () + 1);;
let from_zero body = reset (fun () -> let result = body () in fun _ -> result) 0;;

from_zero (fun () -> bump (); bump (); let before = read () in bump (); read () - before);;

(* Exercise 9. The operand that is computed first sees 1, and the other sees 2. *)
from_zero (fun () -> (bump (); read ()) - (bump (); read ()));;
