(* How the dual vector moves, whichever strategies are played. *)
Require Export Vectors.

Section Duals.
  Variables (n : nat) (a : vector).
  Hypothesis game : rps n a.

  Lemma some_action : (0 < n)%nat.
  Proof. destruct game. lia. Qed.

  Lemma weight_range i : (i < n)%nat -> 0 < a i <= maximum n a.
  Proof. split; [now apply game | now apply maximum_ge]. Qed.

  Lemma heaviest_pos : 0 < maximum n a.
  Proof. pose proof (weight_range O some_action). lra. Qed.

  Lemma A_skew i j : (i < n)%nat -> (j < n)%nat -> A n a i j = - A n a j i.
  Proof.
    intros Hi Hj. destruct game as [Hn _]. apply next_cases in Hi, Hj. unfold A.
    destruct (Nat.eqb_spec i (next n j)), (Nat.eqb_spec j (next n i)); try lra. lia.
  Qed.

  Lemma payoffs_next p i : (i < n)%nat ->
    payoffs n a p (next n i) = a i * p i - a (next n i) * p (next n (next n i)).
  Proof.
    intros Hi. destruct game as [Hn _]. pose proof (next_lt n i Hi) as Hk. unfold payoffs.
    rewrite (sum_ext _ _ (fun j =>
      vertex i j * (a j * p j) + vertex (next n (next n i)) j * (- a (next n i) * p j))).
    - rewrite sum_plus, !sum_vertex by auto using next_lt. ring.
    - intros j Hj. apply next_cases in Hi, Hj, Hk. unfold A, vertex.
      destruct (Nat.eqb_spec (next n i) (next n j)), (Nat.eqb_spec j i),
        (Nat.eqb_spec j (next n (next n i))); try ring; exfalso; lia.
  Qed.

  Lemma payoffs_next_le p i :
    strategy n p -> (i < n)%nat -> payoffs n a p (next n i) <= maximum n a * p i.
  Proof.
    intros [Hp _] Hi. rewrite payoffs_next by auto. pose proof (next_lt n i Hi) as Hk.
    pose proof (weight_range i Hi). pose proof (weight_range _ Hk).
    pose proof (Hp i Hi). pose proof (Hp _ (next_lt n _ Hk)). nra.
  Qed.

  Lemma payoffs_le p j : strategy n p -> (j < n)%nat -> payoffs n a p j <= maximum n a.
  Proof.
    intros Hp Hj. destruct (next_onto n j Hj) as (i & Hi & ->). pose proof heaviest_pos.
    pose proof (payoffs_next_le p i Hp Hi). pose proof (strategy_range n p i Hp Hi). nra.
  Qed.

  Lemma payoff_skew p q : payoff n a p q = - payoff n a q p.
  Proof.
    unfold payoff, payoffs.
    rewrite (sum_ext _ _ (fun i => sum n (fun j => p i * (A n a i j * q j))))
      by (intros; now rewrite sum_scale).
    rewrite sum_swap. replace (- _) with (-1 * sum n (fun j => q j * payoffs n a p j))
      by (unfold payoffs; ring).
    rewrite <- sum_scale. apply sum_ext. intros j Hj. unfold payoffs. rewrite <- !sum_scale.
    apply sum_ext. intros i Hi. rewrite (A_skew i j) by auto. ring.
  Qed.

  Lemma payoff_self p : payoff n a p p = 0.
  Proof. pose proof (payoff_skew p p). lra. Qed.

  Variables (eta : R) (x : nat -> vector).
  Hypothesis eta_pos : 0 < eta.
  Let y := dual n a eta x.

  Lemma dual_sum t i : y t i = eta * sum t (fun s => payoffs n a (x s) i).
  Proof. unfold y. induction t; simpl; [|rewrite IHt]; ring. Qed.

  Lemma regret_dual T : eta * regret n a x T = 2 * maximum n (y (S T)).
  Proof.
    unfold regret. rewrite Rmult_plus_distr_l.
    rewrite !(maximum_scale n eta _ (y (S T))); auto using some_action; [ring| |];
      intros i Hi; rewrite dual_sum; f_equal; apply sum_ext; intros t _; rewrite payoff_self.
    - rewrite payoff_skew. unfold payoff. rewrite sum_vertex by auto. ring.
    - unfold payoff. rewrite sum_vertex by auto. ring.
  Qed.

  (* y = eta A c for the sum c of the strategies played, and <c, A c> = 0. *)
  Lemma dual_nonpositive t :
    (forall s, (s < t)%nat -> strategy n (x s)) -> exists m, (m < n)%nat /\ y t m <= 0.
  Proof.
    intros Hx. destruct (maximum_attained n (fun i => - y t i) some_action) as (m & Hm & E).
    exists m. split; [auto|]. destruct t as [|t']; [unfold y; simpl; lra|].
    assert (Ht : 0 < INR (S t')) by (apply lt_0_INR; lia). set (t := S t') in *.
    set (c := fun i => sum t (fun s => x s i)).
    assert (Hy : forall i, y t i = eta * payoffs n a c i).
    { intros i. rewrite dual_sum. f_equal. unfold payoffs. rewrite sum_swap.
      apply sum_ext. intros. apply sum_scale. }
    assert (Hc : sum n c = INR t * 1).
    { unfold c. rewrite sum_swap, <- sum_const. apply sum_ext. intros. now apply Hx. }
    assert (H : y t m * sum n c <= eta * payoff n a c c).
    { unfold payoff. rewrite <- !sum_scale. apply sum_le. intros i Hi.
      assert (0 <= c i) by (apply sum_nonneg; intros; now apply Hx).
      pose proof (maximum_ge n (fun i => - y t i) i Hi) as Hle. rewrite E, (Hy i) in Hle. nra. }
    rewrite payoff_self, Hc in H. nra.
  Qed.

  Lemma dual_climb t i :
    strategy n (x t) -> (i < n)%nat -> y (S t) i <= y t i + eta * maximum n a.
  Proof. intros Hp Hi. pose proof (payoffs_le _ i Hp Hi). unfold y. simpl. nra. Qed.

  Lemma dual_climb_next t i : strategy n (x t) -> (i < n)%nat ->
    y (S t) (next n i) <= y t (next n i) + eta * maximum n a * x t i.
  Proof. intros Hp Hi. pose proof (payoffs_next_le _ i Hp Hi). unfold y. simpl. nra. Qed.
End Duals.
