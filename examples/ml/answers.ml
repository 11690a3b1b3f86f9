(* The programs of Masuko and Asai, "Towards an Extension of Caml Light with shift/reset", 5. *)

(* A zero discards the multiplications that are waiting. *)
let rec times0 = function
  | [] -> 1
  | 0 :: _ -> shift (fun _ -> 0)
  | n :: ns -> n * times0 ns;;
let times ns = reset (fun () -> times0 ns);;
reset (fun () -> times0 [1; 2; 0; 3] + 4);;
reset (fun () -> times [1; 2; 0; 3] + 4);;

(* The end of the list answers with the function that puts the list before another. *)
let rec append = function
  | [] -> shift (fun k -> k)
  | x :: xs -> x :: append xs;;
reset (fun () -> append [1; 2; 3]) [4; 5; 6];;

(* Each hole makes the answer wait for one more argument. *)
let percent show = shift (fun k -> fun x -> k (show x));;
let sprintf format = reset (fun () -> format ());;
let str (s : string) = s;;
sprintf (fun () -> "The value of " ^ percent str ^ " is " ^ percent string_of_int ^ ".") "x" 3;;

(* This k is used at two answer types. *)
let rec visit = function
  | [] -> shift (fun _ -> [])
  | x :: xs -> x :: shift (fun k -> k [] :: reset (fun () -> k (visit xs)));;
let prefix xs = reset (fun () -> visit xs);;
prefix [1; 2; 3];;
