(* Search, by resuming a continuation once for each choice: Asai's tutorial, 2.12. *)

let any choices = shift (fun k -> do_list k choices);;

reset (fun () ->
  let p = any [true; false] and q = any [true; false] in
  if (p || q) && (p || not q) && not (p && q) then begin
    print_string (string_of_bool p ^ ", " ^ string_of_bool q);
    print_newline ()
  end);;

let triples = ref [];;
let side () = any [1; 2; 3; 4; 5];;
reset (fun () ->
  let a = side () and b = side () and c = side () in
  if a * a + b * b = c * c then triples := !triples @ [a, b, c]);;
!triples;;
