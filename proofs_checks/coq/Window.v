(* The regret bound for runs that seldom play an action far behind its successor.
   Such play may add `leak` to a dual coordinate in each round: 0 for FP and GD, more for MWU. *)
Require Export Duals.

Definition leaky_run n a eta x T delta leak : Prop :=
  0 < eta /\ 0 <= delta /\ 0 <= leak /\
  forall t, (t <= T)%nat -> strategy n (x t) /\
    forall i, (i < n)%nat -> dual n a eta x t i + delta < dual n a eta x t (next n i) ->
      eta * maximum n a * x t i <= leak.

Lemma le_sqrt u v : u * u <= v -> u <= sqrt v.
Proof.
  intros H. destruct (Rle_dec u 0); [pose proof (sqrt_pos v); lra|].
  rewrite <- (sqrt_square u) by lra. now apply sqrt_le_1_alt.
Qed.

Section Window.
  Variables (n : nat) (a : vector) (eta : R) (x : nat -> vector) (T : nat) (delta leak : R).
  Hypotheses (game : rps n a) (leaky : leaky_run n a eta x T delta leak).
  Let y := dual n a eta x.
  Let b := eta * maximum n a.
  Let d := b + delta.
  Let L := INR (S T) * leak.
  Let G := (INR n - 2) * (d + L) + L.

  Lemma signs : 0 < eta /\ 0 < b /\ 0 <= delta /\ 0 <= leak /\ 0 <= L /\ 3 <= INR n.
  Proof.
    destruct leaky as (? & ? & ? & _). pose proof (heaviest_pos n a game).
    pose proof (pos_INR (S T)). pose proof (le_INR _ _ (proj1 game) : 1 + 1 + 1 <= INR n).
    unfold b, L. repeat split; nra.
  Qed.

  Lemma climb t i : (t <= T)%nat -> (i < n)%nat -> y (S t) i <= y t i + b.
  Proof. intros. apply dual_climb; auto; now apply leaky. Qed.

  Lemma rise t i : (t <= T)%nat -> (i < n)%nat ->
    y (S t) (next n i) <= y t (next n i) + leak \/ y (S t) (next n i) <= y t i + d.
  Proof.
    intros Ht Hi. destruct leaky as (Heta & _ & _ & H). destruct (H t Ht) as [Hp Hleak].
    destruct (Rlt_dec (y t i + delta) (y t (next n i))) as [far|].
    - left. apply (Hleak i Hi) in far.
      pose proof (dual_climb_next n a game eta x Heta t i Hp Hi). unfold y. lra.
    - right. pose proof (climb t _ Ht (next_lt n i Hi)). unfold d. lra.
  Qed.

  Lemma climb_for s i k : (s + k <= S T)%nat -> (i < n)%nat -> y (s + k) i <= y s i + b * INR k.
  Proof.
    intros H Hi. induction k; [rewrite Nat.add_0_r; simpl; lra|].
    rewrite Nat.add_succ_r, S_INR. specialize (IHk ltac:(lia)).
    pose proof (climb (s + k) i ltac:(lia) Hi). lra.
  Qed.

  (* While one action stays d below W, only the leak takes its successor above W. *)
  Lemma follow s r i W : (s + r <= S T)%nat -> (i < n)%nat -> y s (next n i) <= W ->
    (forall k, (k < r)%nat -> y (s + k) i + d <= W) ->
    forall k, (k <= r)%nat -> y (s + k) (next n i) <= W + L.
  Proof.
    intros Hr Hi Hs Hbelow k Hk. destruct signs as (_ & _ & _ & Hleak & _).
    assert (y (s + k) (next n i) <= W + INR k * leak).
    { induction k; [rewrite Nat.add_0_r; simpl; lra|].
      rewrite Nat.add_succ_r, S_INR. specialize (IHk ltac:(lia)). specialize (Hbelow k Hk).
      pose proof (pos_INR k). destruct (rise (s + k) i ltac:(lia) Hi); nra. }
    pose proof (le_INR k (S T) ltac:(lia)). unfold L. nra.
  Qed.

  Lemma window s r U : (s + r <= S T)%nat -> maximum n (y s) <= U -> b * INR r + delta <= U ->
    maximum n (y (s + r)) <= U + G.
  Proof.
    intros Hr Hs HU. destruct signs as (Heta & Hb & Hdelta & _ & HL & Hn).
    pose proof (some_action n a game) as Hpos.
    assert (Hd : 0 <= d + L) by (unfold d; lra).
    assert (Hall : forall i, (i < n)%nat -> y s i <= U).
    { intros i Hi. pose proof (maximum_ge n (y s) i Hi). lra. }
    destruct (dual_nonpositive n a game eta x s) as (m & Hm & Hlow); [intros; apply leaky; lia|].
    fold y in Hlow.
    assert (chain : forall j k, (k <= r)%nat ->
      y (s + k) ((m + 1 + j) mod n) <= U + INR j * (d + L) + L).
    { induction j.
      - rewrite ahead_first. replace (U + _ * _) with U by (simpl; ring).
        apply follow; auto using next_lt. intros k Hk.
        pose proof (climb_for s m k ltac:(lia) Hm). apply le_INR in Hk. rewrite S_INR in Hk.
        unfold d. nra.
      - rewrite ahead_next, S_INR by auto.
        assert (Hi : ((m + 1 + j) mod n < n)%nat) by (apply Nat.mod_upper_bound; lia).
        apply follow; auto.
        + pose proof (Hall _ (next_lt n _ Hi)). pose proof (pos_INR j). nra.
        + intros k Hk. specialize (IHj k (Nat.lt_le_incl _ _ Hk)). lra. }
    apply maximum_le; [auto|]. intros i Hi. unfold G. destruct (Nat.eq_dec i m) as [->|Hne].
    - pose proof (climb_for s m r Hr Hm). nra.
    - destruct (ahead_onto n m i Hm Hi Hne) as (j & Hj & E).
      specialize (chain j r (le_n r)). rewrite <- E in chain. clear E.
      assert (Hjn : (S (S j) <= n)%nat) by (destruct game; lia).
      apply le_INR in Hjn. rewrite !S_INR in Hjn. nra.
  Qed.

  Lemma gain_pos : 0 < G.
  Proof. pose proof signs. unfold G, d. nra. Qed.

  (* Round t lies in window k, which began r rounds ago, in round s. *)
  Lemma schedule t : (t <= T)%nat -> exists s r k, t = (s + r)%nat /\
    maximum n (y s) <= d + INR k * G /\ b * INR r <= INR k * G /\
    G * INR k * (INR k - 1) <= 2 * b * INR s.
  Proof.
    pose proof signs as Hsigns. pose proof gain_pos as HG. induction t; intros Ht.
    - exists O, O, O. unfold y. simpl. repeat split; try lra.
      apply maximum_le; [apply (some_action n a game)|]. intros. unfold d. lra.
    - destruct IHt as (s & r & k & -> & Hs & Hr & Hk); [lia|].
      destruct (Rle_dec (b * INR (S r)) (INR k * G)) as [|over].
      + exists s, (S r), k. auto.
      + exists (s + S r)%nat, O, (S k). split; [lia|]. rewrite plus_INR, (S_INR k).
        pose proof (pos_INR k). split; [|change (INR 0) with 0; split; nra].
        replace (d + _) with (d + INR k * G + G) by ring.
        apply window; [lia | auto | rewrite S_INR; unfold d; lra].
  Qed.

  Lemma leaky_regret : regret n a x T <= 2 / eta * (sqrt (2 * G * b * INR T) + 2 * G + d).
  Proof.
    destruct signs as (Heta & Hb & _). pose proof gain_pos as HG.
    destruct (schedule T (le_n T)) as (s & r & k & E & Hs & Hr & Hk).
    assert (top : maximum n (y (S T)) <= d + INR k * G + G).
    { replace (S T) with (s + S r)%nat by lia.
      apply window; [lia | auto | rewrite S_INR; unfold d; lra]. }
    assert (root : (INR k - 1) * G <= sqrt (2 * G * b * INR T)).
    { destruct k; [pose proof (sqrt_pos (2 * G * b * INR T)); simpl; lra|].
      apply le_sqrt. rewrite S_INR in *. pose proof (pos_INR k).
      pose proof (le_INR s T ltac:(lia)).
      assert (G * INR k * INR k <= 2 * b * INR T) by nra. nra. }
    apply Rmult_le_reg_l with eta; [auto|]. rewrite regret_dual by auto. fold y.
    rewrite <- Rmult_assoc. replace (eta * (2 / eta)) with 2 by (field; lra). lra.
  Qed.
End Window.
