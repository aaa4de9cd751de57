(* Everything that the statements in Theorems.v rest on.
   Actions are 0..n-1 and rounds are 0..T. A vector's entries from n on play no part. *)
Require Export Reals.
Open Scope R_scope.

Definition vector := nat -> R.

(* f 0 + ... + f (k-1), and for k >= 1 the greatest of these terms. *)
Fixpoint sum (k : nat) (f : vector) : R :=
  match k with O => 0 | S j => sum j f + f j end.
Fixpoint maximum (k : nat) (f : vector) : R :=
  match k with O => f O | S j => Rmax (maximum j f) (f j) end.

Section Game.
  Variables (n : nat) (a : vector).

  (* Rock-Paper-Scissors: action i + 1 beats action i by the weight a i, round the cycle. *)
  Definition rps : Prop := (3 <= n)%nat /\ forall i, (i < n)%nat -> 0 < a i.
  Definition next (i : nat) : nat := (i + 1) mod n.
  Definition A (i j : nat) : R :=
    if i =? next j then a j else if j =? next i then - a i else 0.

  Definition strategy (p : vector) : Prop := (forall i, (i < n)%nat -> 0 <= p i) /\ sum n p = 1.
  Definition vertex (i : nat) : vector := fun j => if j =? i then 1 else 0.
  Definition plays (p : vector) (i : nat) : Prop :=
    (i < n)%nat /\ forall j, (j < n)%nat -> p j = vertex i j.
  Definition best (y : vector) (i : nat) : Prop := y i = maximum n y.

  (* The vector A q. The row player earns <p, A q>, and the column player loses it. *)
  Definition payoffs (q : vector) : vector := fun i => sum n (fun j => A i j * q j).
  Definition payoff (p q : vector) : R := sum n (fun i => p i * payoffs q i).

  (* Both players use x t in round t. Each regrets not keeping to the best single action. *)
  Definition regret (x : nat -> vector) (T : nat) : R :=
    maximum n (fun i => sum (S T) (fun t => payoff (vertex i) (x t) - payoff (x t) (x t))) +
    maximum n (fun j => sum (S T) (fun t => payoff (x t) (x t) - payoff (x t) (vertex j))).

  (* The dual vector y of round t, and the energy of Fictitious Play. *)
  Fixpoint dual (eta : R) (x : nat -> vector) (t : nat) : vector :=
    match t with O => fun _ => 0 | S s => fun i => dual eta x s i + eta * payoffs (x s) i end.
  Definition energy (x : nat -> vector) (t : nat) : R := maximum n (dual 1 x t).

  (* A run starts from any strategy; in rounds 1..T, a rule relates the strategy to y. *)
  Definition run (rule : vector -> vector -> Prop) (eta : R) (x : nat -> vector) (T : nat) : Prop :=
    0 < eta /\ strategy (x O) /\ forall t, (1 <= t <= T)%nat -> rule (dual eta x t) (x t).

  (* Fictitious Play: any best response, so every tiebreak is covered. Its stepsize is 1. *)
  Definition fp (y p : vector) : Prop := exists i, plays p i /\ best y i.

  (* Fictitious Play that takes the highest best response, but 0 if both 0 and n - 1 are best. *)
  Definition tournament (y p : vector) : Prop :=
    exists i, plays p i /\ best y i /\
      (best y 0 /\ best y (n - 1) -> i = O) /\
      (~ (best y 0 /\ best y (n - 1)) -> forall j, (j < n)%nat -> best y j -> (j <= i)%nat).

  (* Gradient Descent: the point of the simplex nearest to y. *)
  Definition distance2 (y p : vector) : R := sum n (fun i => (p i - y i) ^ 2).
  Definition gd (y p : vector) : Prop :=
    strategy p /\ forall q, strategy q -> distance2 y p <= distance2 y q.

  (* Multiplicative weights. *)
  Definition mwu (y p : vector) : Prop :=
    forall i, (i < n)%nat -> p i = exp (y i) / sum n (fun j => exp (y j)).

  (* Any strategy whose actions are all within delta of the best. *)
  Definition greedy (delta : R) (y p : vector) : Prop :=
    strategy p /\ forall i, (i < n)%nat -> 0 < p i -> maximum n y - delta <= y i.
End Game.
