(* FP is 0-greedy and GD is 1-greedy; greedy runs do not leak, and MWU leaks little. *)
Require Export Window.

Lemma run_weaken n a (rule weaker : vector -> vector -> Prop) eta x T :
  (forall y p, rule y p -> weaker y p) -> run n a rule eta x T -> run n a weaker eta x T.
Proof. intros H (? & ? & ?). unfold run. auto. Qed.

Lemma fp_greedy n y p : fp n y p -> greedy n 0 y p.
Proof.
  intros (i & Hp & Hbest). split; [eapply plays_strategy; eauto|]. intros j Hj Hpos.
  rewrite (plays_support n p i j), Hbest by auto. lra.
Qed.

(* Otherwise moving all of i's probability to the best action j would get nearer to y. *)
Lemma gd_greedy n y p : gd n y p -> greedy n 1 y p.
Proof.
  intros [Hp nearest]. split; [auto|]. intros i Hi Hpos.
  destruct (maximum_attained n y) as (j & Hj & ->); [lia|].
  destruct (Nat.eq_dec j i) as [->|Hne]; [lra|].
  set (q := fun k => p k + vertex j k * p i + vertex i k * - p i).
  assert (Hq : strategy n q).
  { destruct Hp as [Hp Hsum]. unfold q. split.
    - intros k Hk. specialize (Hp k Hk). unfold vertex.
      destruct (k =? j), (Nat.eqb_spec k i) as [->|]; lra.
    - rewrite !sum_plus, !(sum_vertex n _ (fun _ => _)) by auto. change (sum n p + p i + - p i = 1).
      lra. }
  specialize (nearest q Hq). unfold distance2 in nearest.
  rewrite (sum_ext n (fun k => (q k - y k) ^ 2) (fun k => (p k - y k) ^ 2
    + vertex j k * (p i * (p i + 2 * (p k - y k))) + vertex i k * (p i * (p i - 2 * (p k - y k)))))
    in nearest.
  - rewrite !sum_plus, !sum_vertex in nearest by auto.
    pose proof (strategy_range n p j Hp Hj). nra.
  - intros k _. unfold q, vertex. destruct (Nat.eqb_spec k j), (Nat.eqb_spec k i); try ring. lia.
Qed.

Lemma greedy_leaky n a eta x T delta :
  0 <= delta -> run n a (greedy n delta) eta x T -> leaky_run n a eta x T delta 0.
Proof.
  intros Hdelta (Heta & Hstart & Hrule). repeat (split; [lra|]). intros [|t] Ht.
  - split; [auto|]. simpl. intros. lra.
  - destruct (Hrule (S t)) as [Hp Hnear]; [lia|]. split; [auto|]. intros i Hi far.
    destruct (proj1 Hp i Hi) as [Hpos | <-]; [|lra]. specialize (Hnear i Hi Hpos).
    pose proof (maximum_ge n (dual n a eta x (S t)) _ (next_lt n i Hi)). lra.
Qed.

Lemma mwu_odds n y p : (0 < n)%nat -> mwu n y p ->
  strategy n p /\ forall i j, (i < n)%nat -> (j < n)%nat -> p i * exp (y j - y i) = p j.
Proof.
  intros Hn H. unfold mwu in H. set (Z := sum n _) in H.
  assert (HZ : 0 < Z).
  { apply Rlt_le_trans with (exp (y O)); [apply exp_pos|].
    apply (term_le_sum n (fun j => exp (y j))); auto. intros. left. apply exp_pos. }
  repeat split.
  - intros i Hi. rewrite H by auto. left. apply Rdiv_lt_0_compat; auto using exp_pos.
  - rewrite (sum_ext _ _ (fun i => / Z * exp (y i))), sum_scale; [fold Z; field; lra|].
    intros. rewrite H by auto. field. lra.
  - intros i j Hi Hj. rewrite !H by auto. unfold Rminus. rewrite exp_plus, exp_Ropp.
    pose proof (exp_pos (y i)). field. lra.
Qed.

Lemma mwu_leaky n a eta x T : rps n a -> run n a (mwu n) eta x T ->
  leaky_run n a eta x T (Rmax 0 (ln (eta * maximum n a * INR (S T)))) (/ INR (S T)).
Proof.
  intros game (Heta & Hstart & Hrule). pose proof (heaviest_pos n a game).
  assert (HT : 0 < INR (S T)) by (apply lt_0_INR; lia).
  set (c := eta * maximum n a * INR (S T)).
  assert (Hc : 0 < c) by (repeat apply Rmult_lt_0_compat; auto).
  pose proof (Rmax_l 0 (ln c)). pose proof (Rmax_r 0 (ln c)).
  pose proof (Rinv_0_lt_compat _ HT). repeat (split; [lra|]). intros [|t] Ht.
  - split; [auto|]. simpl dual. intros. lra.
  - specialize (Hrule (S t) ltac:(lia)). set (y := dual n a eta x (S t)) in *.
    destruct (mwu_odds n y _ (some_action n a game) Hrule) as [Hp odds].
    split; [auto|]. intros i Hi far. pose proof (next_lt n i Hi) as Hj.
    assert (c < exp (y (next n i) - y i)).
    { rewrite <- (exp_ln c Hc). apply exp_increasing. lra. }
    specialize (odds i _ Hi Hj).
    pose proof (strategy_range n _ i Hp Hi). pose proof (strategy_range n _ _ Hp Hj).
    apply Rmult_le_reg_r with (INR (S T)); [auto|]. rewrite Rinv_l by lra.
    apply Rle_trans with (c * x (S t) i); [unfold c; lra | nra].
Qed.
