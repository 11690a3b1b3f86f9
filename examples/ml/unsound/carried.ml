(* The thesis's rule for throw lets y into a continuation whose answer types know nothing of it.
   Every classifier outside the binder of y can be the outermost one. *)
reset0 (fun () -> reset0 (fun () ->
  let z = shift0 (fun k -> .<let y = 1 in .~(throw k .<y>.)>.) in
  shift0 (fun _ -> shift0 (fun _ -> z))))
