(* The thesis's rule for throw lets k2, which was captured under the answer type bool, run under
   the answer type int. *)
reset0 (fun () -> .<2 = .~(reset0 (fun () ->
  let _ = shift0 (fun k2 -> shift0 (fun k1 -> throw k1 (reset0 (fun () -> throw k2 .<1>.)))) in
  shift0 (fun _ -> shift0 (fun _ -> .<true>.))))>.)
