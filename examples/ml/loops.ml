(* Moving a let out of two loops, in the spelling of Oishi's thesis, 2.3.2. *)

.<fun a -> .~(
  reset0 .<for i = 3 to 7 do .~(
    reset0 .<for j = 1 to 9 do .~(
      shift0 k2 -> shift0 k1 ->
        .<let z = 6 * 7 in .~(throw k1 (throw k2 .<a[i, j] <- z>.))>.)>.)>.)>.;;
