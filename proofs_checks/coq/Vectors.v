(* Sums, maxima, strategies and the cycle of actions. *)
Require Export Lia Lra Definitions.

Lemma sum_le k f g : (forall i, (i < k)%nat -> f i <= g i) -> sum k f <= sum k g.
Proof. induction k; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_ext k f g : (forall i, (i < k)%nat -> f i = g i) -> sum k f = sum k g.
Proof. induction k; simpl; intros H; [lra|]. f_equal; auto. Qed.

Lemma sum_plus k f g : sum k (fun i => f i + g i) = sum k f + sum k g.
Proof. induction k; simpl; lra. Qed.

Lemma sum_scale k c f : sum k (fun i => c * f i) = c * sum k f.
Proof. induction k; simpl; [|rewrite IHk]; ring. Qed.

Lemma sum_const k c : sum k (fun _ => c) = INR k * c.
Proof. induction k; [|rewrite S_INR]; simpl; lra. Qed.

Lemma sum_nonneg k f : (forall i, (i < k)%nat -> 0 <= f i) -> 0 <= sum k f.
Proof. intros H. apply sum_le in H. rewrite sum_const in H. lra. Qed.

Lemma sum_swap k l (f : nat -> vector) :
  sum k (fun i => sum l (f i)) = sum l (fun j => sum k (fun i => f i j)).
Proof. induction k; simpl; [rewrite sum_const; ring | now rewrite sum_plus, IHk]. Qed.

Lemma vertex_same i : vertex i i = 1.
Proof. unfold vertex. now rewrite Nat.eqb_refl. Qed.

Lemma vertex_other i j : j <> i -> vertex i j = 0.
Proof. unfold vertex. now destruct (Nat.eqb_spec j i). Qed.

Lemma vertex_nonneg i j : 0 <= vertex i j.
Proof. unfold vertex. destruct (j =? i); lra. Qed.

Lemma sum_vertex k i f : (i < k)%nat -> sum k (fun j => vertex i j * f j) = f i.
Proof.
  induction k; simpl; intros H; [lia|]. destruct (Nat.eq_dec k i) as [->|].
  - rewrite vertex_same, (sum_ext _ _ (fun _ => 0)), sum_const; [ring|].
    intros. rewrite vertex_other by lia. ring.
  - rewrite IHk, vertex_other by lia. ring.
Qed.

Lemma term_le_sum k f i : (forall j, (j < k)%nat -> 0 <= f j) -> (i < k)%nat -> f i <= sum k f.
Proof.
  intros H Hi. rewrite <- (sum_vertex k i f Hi). apply sum_le. intros j Hj.
  specialize (H j Hj). unfold vertex. destruct (j =? i); lra.
Qed.

Lemma maximum_ge k f i : (i < k)%nat -> f i <= maximum k f.
Proof.
  induction k; simpl; intros H; [lia|]. apply Rmax_Rle.
  destruct (Nat.eq_dec i k) as [->|]; [right; lra | left; apply IHk; lia].
Qed.

Lemma maximum_attained k f : (0 < k)%nat -> exists i, (i < k)%nat /\ maximum k f = f i.
Proof.
  induction k; simpl; intros H; [lia|]. apply Rmax_case; [|exists k; auto].
  destruct k; [exists O; auto|]. destruct IHk as (i & ? & ?); [lia|]. exists i; auto.
Qed.

Lemma maximum_le k f u : (0 < k)%nat -> (forall i, (i < k)%nat -> f i <= u) -> maximum k f <= u.
Proof. intros Hk H. destruct (maximum_attained k f Hk) as (i & ? & ->). auto. Qed.

Lemma maximum_at k f i :
  (i < k)%nat -> (forall j, (j < k)%nat -> f j <= f i) -> maximum k f = f i.
Proof. intros. apply Rle_antisym; [apply maximum_le; auto; lia | now apply maximum_ge]. Qed.

Lemma maximum_scale k c f g :
  (0 < k)%nat -> 0 < c -> (forall i, (i < k)%nat -> c * f i = g i) -> c * maximum k f = maximum k g.
Proof.
  intros Hk Hc H. destruct (maximum_attained k f Hk) as (i & Hi & E).
  rewrite (maximum_at k g i), E; auto. intros j Hj. rewrite <- !H, <- E by auto.
  pose proof (maximum_ge k f j Hj). nra.
Qed.

Lemma strategy_range n p i : strategy n p -> (i < n)%nat -> 0 <= p i <= 1.
Proof. intros [H <-] Hi. split; [auto | now apply term_le_sum]. Qed.

Lemma average_le_maximum n p f : strategy n p -> sum n (fun i => p i * f i) <= maximum n f.
Proof.
  intros [H E]. rewrite <- (Rmult_1_r (maximum n f)), <- E, <- sum_scale. apply sum_le.
  intros i Hi. pose proof (maximum_ge n f i Hi). specialize (H i Hi). nra.
Qed.

Lemma plays_strategy n p i : plays n p i -> strategy n p.
Proof.
  intros [Hi H]. split.
  - intros j Hj. rewrite H by auto. apply vertex_nonneg.
  - rewrite <- (sum_vertex n i (fun _ => 1) Hi). apply sum_ext. intros. rewrite H by auto. ring.
Qed.

Lemma plays_support n p i j : plays n p i -> (j < n)%nat -> 0 < p j -> j = i.
Proof.
  intros [_ H] Hj. rewrite H by auto. destruct (Nat.eq_dec j i); [auto|].
  rewrite vertex_other by auto. lra.
Qed.

Lemma plays_unique n p i j : plays n p i -> plays n p j -> j = i.
Proof. intros Hi [Hj H]. apply (plays_support n p); auto. rewrite H, vertex_same by auto. lra. Qed.

Lemma next_cases n i :
  (i < n)%nat -> (next n i = S i /\ S i < n \/ next n i = O /\ S i = n)%nat.
Proof.
  intros H. unfold next. rewrite Nat.add_1_r. destruct (Nat.eq_dec (S i) n) as [->|].
  - rewrite Nat.mod_same; lia.
  - rewrite Nat.mod_small; lia.
Qed.

Lemma next_lt n i : (i < n)%nat -> (next n i < n)%nat.
Proof. intros H. pose proof (next_cases n i H). lia. Qed.

Lemma next_onto n j : (j < n)%nat -> exists i, (i < n)%nat /\ j = next n i.
Proof.
  intros H. destruct j.
  - exists (n - 1)%nat. pose proof (next_cases n (n - 1)). lia.
  - exists j. pose proof (next_cases n j). lia.
Qed.

(* The action j + 1 places after m. *)
Lemma ahead_first n m : ((m + 1 + 0) mod n = next n m)%nat.
Proof. now rewrite Nat.add_0_r. Qed.

Lemma ahead_next n m j : (0 < n -> (m + 1 + S j) mod n = next n ((m + 1 + j) mod n))%nat.
Proof. intros. unfold next. rewrite Nat.add_mod_idemp_l by lia. f_equal. lia. Qed.

Lemma ahead_onto n m i :
  (m < n -> i < n -> i <> m -> exists j, j <= n - 2 /\ i = (m + 1 + j) mod n)%nat.
Proof.
  intros. destruct (le_lt_dec i m).
  - exists (i + n - m - 1)%nat. split; [lia|]. apply Nat.mod_unique with (q := 1%nat); lia.
  - exists (i - m - 1)%nat. split; [lia|]. apply Nat.mod_unique with (q := O); lia.
Qed.
