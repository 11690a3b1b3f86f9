let bind done = shift0 (fun end -> .<let to = .~done in .~(throw end .<to>.)>.);;
.<fun for -> .~(reset0 (fun () -> .<let rec do None = None + .~(bind .<for * 2>.) in do 1>.))>.;;
