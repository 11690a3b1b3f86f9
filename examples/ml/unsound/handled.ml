(* The handler answers 1 where the first shift waits for a string. The type of f does not show that
   string, so a rule for try that looks only at types would accept this. *)
let f () = shift (fun k -> string_length (k ())); raise Exit; shift (fun _ -> "s");;
reset (fun () -> try f (); 0 with Exit -> 1);;
