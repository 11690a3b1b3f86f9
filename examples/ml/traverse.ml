(* A process that puts itself to sleep in a reference: Masuko and Asai, 5.5. *)

type shape = Nothing | Item of int | Both of shape * shape;;

let sleeper = ref (fun () -> None);;
let offer n = shift (fun k -> sleeper := k; Some n);;
let rec scan = function
  | Nothing -> ()
  | Item n -> offer n
  | Both (a, b) -> scan a; scan b;;

let launch shape = reset (fun () -> scan shape; None);;
let wake () = reset !sleeper;;

launch (Both (Both (Item 1, Nothing), Both (Item 2, Item 3)));;
wake ();;
wake ();;
wake ();;
