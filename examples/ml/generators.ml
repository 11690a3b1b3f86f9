(* A walk over a tree that stops at each number: Asai's tutorial, 2.7. *)

type tree = Leaf | Fork of tree * int * tree;;

(* The rest of the walk is a continuation, and 'a is the answer type that it is called under. *)
type 'a progress = Finished | Paused of int * (unit / 'a -> 'a progress / 'a);;

let pause n = shift (fun k -> Paused (n, k));;
let rec visit = function
  | Leaf -> ()
  | Fork (left, n, right) -> visit left; pause n; visit right;;
let first tree = reset (fun () -> visit tree; Finished);;

let total tree =
  let rec from = function Finished -> 0 | Paused (n, k) -> n + from (k ()) in
  from (first tree);;

(* Two walks take turns, and stop at the first difference. *)
let same_fringe a b =
  let rec agree = function
    | Finished, Finished -> true
    | Paused (m, j), Paused (n, k) when m = n -> agree (j (), k ())
    | _ -> false in
  agree (first a, first b);;

let one n = Fork (Leaf, n, Leaf);;
let balanced = Fork (one 1, 2, one 3);;
total balanced;;
same_fringe balanced (Fork (Leaf, 1, Fork (Leaf, 2, one 3)));;
same_fringe balanced (Fork (one 1, 3, one 2));;
