(* Control at two levels, and a call that runs before its second argument is computed. *)
let rec last = function [] -> shift (fun k -> k) | x :: xs -> x :: last xs;;
let front = reset (fun () -> last [1; 2]);;
front [3];;
let pass a = shift (fun k -> 10 * k a);;
reset (fun () -> (fun a -> let _ = pass 0 in fun b -> a + b) 1 (shift (fun _ -> 7)));;
let emit x = shift@2 (fun k -> x :: k ());;
reset@2 (fun () -> let _ = reset (fun () -> let _ = emit (pass 1) in 0) in []);;
