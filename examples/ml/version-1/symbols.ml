(* Text that later versions could take for something else. *)
let x = 0;;
x<-1;;
(* " *) 1 (* " *);;
(* a 5" nail *) "x";;
(* a closer that is no closer: ∗) *) 2;;
let a l = 0;;
a[x] <- 3;;
"’a − ∗ “quoted”";;
[if x = 0 then 1 else 2; 3;];;
[fun y -> y];;
# let _ = 4;;;;
let id = reset (fun _ -> fun x -> x);;
if id true then id 5 else 6
