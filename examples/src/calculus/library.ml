(* The functions that every program may use, under their names in Caml Light. Those that the
   language cannot define are in library.rs.

   A function that recurses does so in an inner one. Its outer arrows are then pure, and the function
   that it is given may shift. *)

let failwith message = raise (Failure message);;
let invalid_arg message = raise (Invalid_argument message);;
let ignore _ = ();;
let fst (x, _) = x;;
let snd (_, y) = y;;

let succ n = n + 1;;
let pred n = n - 1;;
let abs n = if n < 0 then -n else n;;
let min x y = if x <= y then x else y;;
let max x y = if x >= y then x else y;;
let incr r = r := !r + 1;;
let decr r = r := !r - 1;;

let string_of_bool b = if b then "true" else "false";;
let print_int n = print_string (string_of_int n);;
let print_newline () = print_string "\n";;
let print_endline text = print_string (text ^ "\n");;

let hd = function [] -> failwith "hd" | x :: _ -> x;;
let tl = function [] -> failwith "tl" | _ :: xs -> xs;;
let map f = let rec go = function [] -> [] | x :: xs -> f x :: go xs in go;;
let do_list f = let rec go = function [] -> () | x :: xs -> f x; go xs in go;;
let it_list f sum list =
  let rec go sum = function [] -> sum | x :: xs -> go (f sum x) xs in go sum list;;
let list_it f list last =
  let rec go = function [] -> last | x :: xs -> f x (go xs) in go list;;
let list_length list = it_list (fun n _ -> n + 1) 0 list;;
let rev list = it_list (fun xs x -> x :: xs) [] list;;
let exists p = let rec go = function [] -> false | x :: xs -> p x || go xs in go;;
let for_all p = let rec go = function [] -> true | x :: xs -> p x && go xs in go;;
let mem x list = exists (fun y -> x = y) list;;
let assoc key list =
  let rec go = function [] -> raise Not_found | (k, v) :: rest -> if k = key then v else go rest in
  go list;;

let make_matrix rows columns x =
  let matrix = make_vect rows [||] in
  for i = 0 to rows - 1 do matrix.(i) <- make_vect columns x done;
  matrix;;

(* The thesis is written in OCaml. *)
let Array.make = make_vect;;
let Array.make_matrix = make_matrix;;
let Array.length = vect_length;;
