(* Deciding whether a table of numbers is a run. The tests use this to hold the engine's traces
   against Definitions.v; Theorems.v does not depend on it. *)
Require Export List Rules.
Export ListNotations.

Definition row (entries : list R) : vector := fun i => nth i entries 0.
Definition table (rows : list (list R)) (t : nat) : vector := row (nth t rows []).

(* A bounded "for all" that computes to a conjunction. *)
Fixpoint each (k : nat) (P : nat -> Prop) : Prop :=
  match k with O => True | S j => each j P /\ P j end.

Lemma each_spec k P : each k P -> forall i, (i < k)%nat -> P i.
Proof.
  induction k; intros H i Hi; [lia|]. destruct H.
  destruct (Nat.eq_dec i k) as [->|]; [auto | apply IHk; auto; lia].
Qed.

(* Proves the conditions below, once their tables are given. *)
Ltac by_arithmetic :=
  cbv -[Rplus Rminus Rmult Ropp Rdiv Rinv IZR Rle Rlt]; repeat apply conj; solve [easy | lra].

Definition on_simplex n (p : vector) : Prop := each n (fun i => 0 <= p i) /\ sum n p = 1.

Lemma on_simplex_strategy n p : on_simplex n p -> strategy n p.
Proof. intros [H ?]. split; [apply (each_spec _ _ H) | auto]. Qed.

(* The Karush-Kuhn-Tucker conditions suffice for the nearest point. *)
Lemma gd_by_level n y p level : strategy n p ->
  (forall i, (i < n)%nat -> y i - p i <= level /\ p i * (y i - p i - level) = 0) -> gd n y p.
Proof.
  intros Hp H. split; [auto|]. intros q [Hq Hsum]. unfold distance2.
  enough (E : sum n (fun i => (p i - y i) ^ 2 + 2 * level * p i)
    <= sum n (fun i => (q i - y i) ^ 2 + 2 * level * q i)).
  { rewrite !sum_plus, !sum_scale, Hsum, (proj2 Hp) in E. lra. }
  apply sum_le. intros i Hi. destruct (H i Hi). specialize (Hq i Hi).
  pose proof (pow2_ge_0 (q i - p i)). nra.
Qed.

Section Trace.
  Variables (n : nat) (a : vector) (eta : R) (x y : nat -> vector) (T : nat).

  (* The game is RPS, the start is a strategy, and y lists the dual vectors of x. *)
  Definition consistent : Prop :=
    (3 <=? n) = true /\ each n (fun i => 0 < a i) /\ 0 < eta /\ on_simplex n (x O) /\
    each n (fun i => y O i = 0) /\
    each (S T) (fun t => each n (fun i => y (S t) i = y t i + eta * payoffs n a (x t) i)).
  Hypothesis trace : consistent.

  Lemma trace_game : rps n a.
  Proof. destruct trace as (? & H & _). split; [now apply Nat.leb_le | apply (each_spec _ _ H)]. Qed.

  Lemma trace_dual t i : (t <= S T)%nat -> (i < n)%nat -> dual n a eta x t i = y t i.
  Proof.
    destruct trace as (_ & _ & _ & _ & first & steps). intros Ht Hi. induction t; simpl.
    - symmetry. apply (each_spec _ _ first i Hi).
    - rewrite IHt by lia. symmetry. apply (each_spec _ _ (each_spec _ _ steps t Ht) i Hi).
  Qed.

  Lemma trace_maximum t i : (t <= S T)%nat -> (i < n)%nat ->
    each n (fun j => y t j <= y t i) -> maximum n (dual n a eta x t) = y t i.
  Proof.
    intros Ht Hi H. rewrite (maximum_at n _ i Hi); [now apply trace_dual|].
    intros j Hj. rewrite !trace_dual by auto. apply (each_spec _ _ H j Hj).
  Qed.

  Lemma trace_regret i value :
    (i <? n) = true /\ each n (fun j => y (S T) j <= y (S T) i) /\ eta * value = 2 * y (S T) i ->
    regret n a x T = value.
  Proof.
    intros (Hi%Nat.ltb_lt & H & E). destruct trace as (_ & _ & Heta & _).
    apply Rmult_eq_reg_l with eta; [|lra].
    now rewrite (regret_dual n a trace_game eta x Heta), (trace_maximum _ i).
  Qed.

  Lemma trace_run (rule : vector -> vector -> Prop) :
    (forall t, (t < T)%nat -> rule (dual n a eta x (S t)) (x (S t))) -> run n a rule eta x T.
  Proof.
    destruct trace as (_ & _ & ? & ?%on_simplex_strategy & _). intros Hrule.
    do 2 (split; [auto|]). intros [|t] Ht; [lia | apply Hrule; lia].
  Qed.

  Definition responds (t i : nat) : Prop :=
    (i <? n) = true /\ each n (fun j => x t j = vertex i j) /\ each n (fun j => y t j <= y t i).

  Lemma trace_best t i : (t <= T)%nat -> responds t i -> plays n (x t) i /\
    forall j, (j < n)%nat -> best n (dual n a eta x t) j <-> y t j = y t i.
  Proof.
    intros Ht (Hi%Nat.ltb_lt & Hp & Hy). split; [split; [auto | apply (each_spec _ _ Hp)]|].
    intros j Hj. unfold best. now rewrite (trace_maximum t i), trace_dual by auto.
  Qed.

  (* `actions` and `levels` start at round 1. *)
  Lemma trace_fp actions :
    each T (fun t => responds (S t) (nth t actions O)) -> run n a (fp n) eta x T.
  Proof.
    intros H. apply trace_run. intros t Ht.
    destruct (trace_best (S t) _ Ht (each_spec _ _ H t Ht)) as [Hp Hbest].
    eexists. split; [apply Hp|]. now apply Hbest; [apply Hp|].
  Qed.

  Lemma trace_tournament actions :
    each T (fun t => let i := nth t actions O in let v := y (S t) in responds (S t) i /\
      (if i =? 0 then True else v O < v i \/ v (n - 1)%nat < v i) /\
      each n (fun j => if j <=? i then True else v j < v i \/ v O = v i /\ v (n - 1)%nat = v i)) ->
    run n a (tournament n) eta x T.
  Proof.
    intros H. apply trace_run. intros t Ht. pose proof (some_action n a trace_game).
    destruct (each_spec _ _ H t Ht) as (Hi & wraps & highest). set (i := nth t actions O) in *.
    destruct (trace_best (S t) i Ht Hi) as [Hp Hbest]. exists i. split; [auto|].
    rewrite !Hbest by (apply Hp || lia). repeat split.
    - intros. destruct (Nat.eqb_spec i 0); [auto | lra].
    - intros Hends j Hj. rewrite Hbest by auto. pose proof (each_spec _ _ highest j Hj) as Hhigh.
      cbv beta in Hhigh. destruct (Nat.leb_spec j i); [auto | lra].
  Qed.

  Lemma trace_gd levels :
    each T (fun t => let p := x (S t) in let v := y (S t) in on_simplex n p /\
      each n (fun i => v i - p i <= row levels t /\ p i * (v i - p i - row levels t) = 0)) ->
    run n a (gd n) eta x T.
  Proof.
    intros H. apply trace_run. intros t Ht. destruct (each_spec _ _ H t Ht) as [Hp Hlevel].
    apply gd_by_level with (row levels t); [now apply on_simplex_strategy|].
    intros i Hi. rewrite trace_dual by lia. apply (each_spec _ _ Hlevel i Hi).
  Qed.

  (* The last round plays action i, though j is better. *)
  Lemma trace_not_fp i j :
    (0 <? T) = true /\ (i <? n) = true /\ (j <? n) = true /\ 0 < x T i /\ y T i < y T j ->
    ~ run n a (fp n) eta x T.
  Proof.
    intros (HT%Nat.ltb_lt & Hi%Nat.ltb_lt & Hj%Nat.ltb_lt & Hpos & worse) (_ & _ & Hrule).
    destruct (fp_greedy n _ _ (Hrule T ltac:(lia))) as [_ H]. specialize (H i Hi Hpos).
    pose proof (maximum_ge n (dual n a eta x T) j Hj). rewrite trace_dual in * by auto. lra.
  Qed.

  (* In the last round, q is nearer to y than the strategy played. *)
  Lemma trace_not_gd q :
    (0 <? T) = true /\ on_simplex n q /\ distance2 n (y T) q < distance2 n (y T) (x T) ->
    ~ run n a (gd n) eta x T.
  Proof.
    intros (HT%Nat.ltb_lt & Hq%on_simplex_strategy & nearer) (_ & _ & Hrule).
    destruct (Hrule T ltac:(lia)) as [_ H]. specialize (H q Hq).
    assert (same : forall p, distance2 n (dual n a eta x T) p = distance2 n (y T) p).
    { intros p. apply sum_ext. intros. now rewrite trace_dual by auto. }
    rewrite !same in H. lra.
  Qed.
End Trace.

(* MWU's strategies are irrational, so no table lists them; but a run exists from every start. *)
Lemma mwu_run_exists n a eta start :
  0 < eta -> strategy n start -> exists x, x O = start /\ forall T, run n a (mwu n) eta x T.
Proof.
  intros Heta Hstart.
  set (state := fix state t : vector * vector := match t with
    | O => (fun _ => 0, start)
    | S s => let y := fun i => fst (state s) i + eta * payoffs n a (snd (state s)) i in
             (y, fun i => exp (y i) / sum n (fun j => exp (y j))) end).
  exists (fun t => snd (state t)). split; [auto|]. intros T. do 2 (split; [auto|]).
  assert (E : forall t, dual n a eta (fun t => snd (state t)) t = fst (state t)).
  { induction t; simpl; [|rewrite IHt]; auto. }
  intros [|t] Ht; [lia|]. now rewrite E.
Qed.
