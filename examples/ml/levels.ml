(* Two effects that keep out of each other's way: choice at level 1, and output at level 2. *)

let either a b = shift (fun k -> let _ = k a in k b);;
let emit x = shift@2 (fun k -> x :: k ());;

reset@2 (fun () ->
  let _ = reset (fun () -> emit (either 10 20 + either 1 2)) in
  []);;
