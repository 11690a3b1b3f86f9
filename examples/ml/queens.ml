(* Counts the ways to place n queens. Each choice of a column resumes the rest of the search. *)

let column n = shift (fun k ->
  let rec sum c = if c > n then 0 else k c + sum (c + 1) in
  sum 1);;

let rec is_safe c distance = function
  | [] -> true
  | other :: above ->
      c <> other && c - other <> distance && other - c <> distance && is_safe c (distance + 1) above;;

let queens n =
  let rec fill rows placed =
    if rows = 0 then 1
    else let c = column n in if is_safe c 1 placed then fill (rows - 1) (c :: placed) else 0 in
  reset (fun () -> fill n []);;

queens 6;;
