(* The thesis's subsumption on answer types lets the first shift0 be typed as if its reset0 stood
   outside the binder of x, and so k as if it gave closed code. *)
reset0 (fun () -> .<let x = 1 in .~(reset0 (fun () ->
  .<x + .~(shift0 (fun k -> shift0 (fun _ -> reset0 (fun () -> throw k .<1>.))))>.))>.)
