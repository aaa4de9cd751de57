(* The order in which Fictitious Play takes its actions. *)
Require Export Rules.

Section Phases.
  Variables (n : nat) (a : vector) (x : nat -> vector).
  Hypothesis game : rps n a.
  Local Notation y := (dual n a 1 x).
  Local Notation E := (energy n a x).

  Lemma pure_step t i j : plays n (x t) i -> (j < n)%nat -> y (S t) j = y t j + A n a j i.
  Proof.
    intros [Hi Hp] Hj. simpl. unfold payoffs. rewrite <- (sum_vertex n i (A n a j) Hi).
    rewrite Rmult_1_l. f_equal. apply sum_ext. intros. rewrite Hp by auto. ring.
  Qed.

  Lemma step_successor t i : plays n (x t) i -> y (S t) (next n i) = y t (next n i) + a i.
  Proof.
    intros Hp. rewrite (pure_step t i) by (auto; apply next_lt, Hp).
    unfold A. now rewrite Nat.eqb_refl.
  Qed.

  Lemma step_own t i : plays n (x t) i -> y (S t) i = y t i.
  Proof.
    intros Hp. pose proof (proj1 Hp) as Hi. rewrite (pure_step t i) by auto.
    pose proof (A_skew n a game i i Hi Hi). lra.
  Qed.

  Lemma step_predecessor t j : (j < n)%nat -> plays n (x t) (next n j) -> y (S t) j = y t j - a j.
  Proof.
    intros Hj Hp. rewrite (pure_step t _ j Hp Hj), A_skew by auto using next_lt.
    unfold A. now rewrite Nat.eqb_refl.
  Qed.

  Lemma step_other t i j : plays n (x t) i -> (j < n)%nat -> j <> next n i -> y (S t) j <= y t j.
  Proof.
    intros Hp Hj Hne. rewrite (pure_step t i) by auto. pose proof (weight_range n a game j Hj).
    unfold A. destruct (Nat.eqb_spec j (next n i)); [easy|]. destruct (i =? _); lra.
  Qed.

  Lemma below_energy t j : (j < n)%nat -> y t j <= E t.
  Proof. apply maximum_ge. Qed.

  Lemma energy_start : E O = 0.
  Proof. apply (maximum_at n (fun _ => 0) O (some_action n a game)). intros. lra. Qed.

  Variable T : nat.
  Hypothesis is_run : run n a (fp n) 1 x T.

  Lemma fp_strategy t : (t <= T)%nat -> strategy n (x t).
  Proof. apply (greedy_leaky n a 1 x T 0); [lra|]. revert is_run. apply run_weaken, fp_greedy. Qed.

  Lemma fp_action t : (1 <= t <= T)%nat -> exists i, plays n (x t) i.
  Proof. intros Ht. destruct (proj2 (proj2 is_run) t Ht) as (i & ? & _). eauto. Qed.

  Lemma played_is_best t i : (t <= T)%nat -> plays n (x t) i -> y t i = E t.
  Proof.
    intros Ht Hp. destruct t; [now rewrite energy_start|].
    destruct (proj2 (proj2 is_run) (S t)) as (j & Hj & Hbest); [lia|].
    now rewrite (plays_unique n _ j i Hj Hp).
  Qed.

  Lemma energy_rises t : (t <= T)%nat -> E t <= E (S t).
  Proof.
    intros Ht. destruct t.
    - rewrite energy_start.
      eapply Rle_trans; [|apply (average_le_maximum n (x O)), is_run].
      rewrite <- (payoff_self n a game (x O)). apply sum_le. intros. simpl. lra.
    - destruct (fp_action (S t)) as [i Hp]; [lia|].
      rewrite <- (played_is_best _ i), <- step_own by auto. apply below_energy, Hp.
  Qed.

  Lemma energy_gain t : (t <= T)%nat -> E (S t) <= E t + maximum n a.
  Proof.
    intros Ht. apply maximum_le; [apply (some_action n a game)|]. intros j Hj.
    pose proof (dual_climb n a game 1 x Rlt_0_1 t j (fp_strategy t Ht) Hj).
    pose proof (below_energy t j Hj). lra.
  Qed.

  Lemma energy_stays t i :
    (S t <= T)%nat -> plays n (x t) i -> plays n (x (S t)) i -> E (S t) = E t.
  Proof. intros. rewrite <- !(played_is_best _ i) by (auto; lia). now apply step_own. Qed.

  (* From t0 on, only the action just played and its successor can be best. *)
  Lemma leaders t : (1 <= t <= T)%nat -> E 1 < E (S t) ->
    forall i j, plays n (x t) i -> (j < n)%nat -> y (S t) j = E (S t) -> j = i \/ j = next n i.
  Proof.
    induction t as [|t IH]; intros Ht risen i j Hp Hj Hbest; [lia|].
    destruct (Nat.eq_dec j (next n i)) as [|Hne]; [auto|]. left.
    (* j did not climb, so it was best a round earlier too, at the same energy. *)
    pose proof (step_other _ i j Hp Hj Hne). pose proof (below_energy (S t) j Hj).
    pose proof (energy_rises (S t) ltac:(lia)).
    assert (t <> O) by (intros ->; lra).
    destruct (fp_action t) as [k Hk]; [lia|]. specialize (IH ltac:(lia) ltac:(lra) k).
    destruct (IH j Hk Hj ltac:(lra)) as [-> | ->],
      (IH i Hk (proj1 Hp) (played_is_best (S t) i ltac:(lia) Hp)) as [-> | ->]; try easy.
    pose proof (step_predecessor _ k Hj Hp). pose proof (weight_range n a game k Hj). lra.
  Qed.

  Lemma moves_on t i j : (1 <= t < T)%nat -> E 1 < E t ->
    plays n (x t) i -> plays n (x (S t)) j -> j <> i -> j = next n i.
  Proof.
    intros Ht risen Hi Hj Hne. pose proof (energy_rises t ltac:(lia)).
    destruct (leaders t ltac:(lia) ltac:(lra) i j Hi (proj1 Hj)); try easy.
    apply played_is_best; [lia | auto].
  Qed.

  Lemma stay s i r : (s + r <= T)%nat -> (forall k, (k <= r)%nat -> plays n (x (s + k)) i) ->
    E (s + r) = E s /\ y (s + r) (next n i) = y s (next n i) + a i * INR r.
  Proof.
    induction r; intros Hr Hp; [rewrite Nat.add_0_r; simpl; lra|].
    destruct IHr as [HE Hy]; [lia | auto |].
    pose proof (Hp r ltac:(lia)) as Hlast. specialize (Hp (S r) (le_n _)).
    rewrite Nat.add_succ_r in *. rewrite (energy_stays _ i), step_successor, S_INR by auto. lra.
  Qed.
End Phases.

Section Tournament.
  Variables (n : nat) (a : vector) (x : nat -> vector) (T first : nat).
  Hypotheses (game : rps n a) (unit : forall i, (i < n)%nat -> a i = 1).
  Hypotheses (start : plays n (x O) first) (is_run : run n a (tournament n) 1 x T).
  Local Notation y := (dual n a 1 x).

  (* Action i is played in round t, and leaves no action but its successor able to catch up. *)
  Definition leads (t i : nat) : Prop :=
    y t i = 1 /\ y t (next n i) <= 1 /\
    forall j, (j < n)%nat -> j <> i -> j <> next n i -> y t j <= 0.

  Lemma leads_energy t i : (i < n)%nat -> leads t i -> energy n a x t = 1.
  Proof.
    intros Hi (Hone & Hnext & Hrest). unfold energy. rewrite (maximum_at n _ i); auto.
    intros j Hj. destruct (Nat.eq_dec j i) as [->|H1]; [lra|].
    destruct (Nat.eq_dec j (next n i)) as [->|H2]; [lra|]. specialize (Hrest j Hj H1 H2). lra.
  Qed.

  Lemma whole t j : (t <= S T)%nat -> (j < n)%nat -> exists z, y t j = IZR z.
  Proof.
    intros Ht Hj. induction t; [now exists 0%Z|]. destruct IHt as [z Hz]; [lia|].
    assert (exists i, plays n (x t) i) as [i Hp].
    { destruct t; [eauto|]. destruct (proj2 (proj2 is_run) (S t)) as (i & ? & _); [lia | eauto]. }
    rewrite (pure_step n a x t i), Hz by auto. unfold A. rewrite !unit by (auto; apply Hp).
    destruct (j =? _); [|destruct (i =? _)];
      [exists (z + 1)%Z | exists (z + -1)%Z | exists (z + 0)%Z]; rewrite plus_IZR; lra.
  Qed.

  (* The rule hands over as soon as the successor draws level. *)
  Lemma choice t i : (1 <= t <= T)%nat -> (i < n)%nat -> leads t i ->
    plays n (x t) i /\ y t (next n i) <= 0 \/ plays n (x t) (next n i) /\ y t (next n i) = 1.
  Proof.
    intros Ht Hi Hleads. pose proof (leads_energy t i Hi Hleads) as HE.
    destruct Hleads as (Hone & Hnext & Hrest), game as [Hn _].
    destruct (proj2 (proj2 is_run) t Ht) as (k & Hp & Hk & wraps & highest).
    unfold best, energy in *. rewrite HE in *.
    assert (tied : forall j, (j < n)%nat -> y t j = 1 -> j = i \/ j = next n i).
    { intros j Hj Hy. destruct (Nat.eq_dec j i) as [|H1], (Nat.eq_dec j (next n i)) as [|H2]; auto.
      specialize (Hrest j Hj H1 H2). lra. }
    pose proof (tied k (proj1 Hp) Hk) as Hwhich. pose proof (next_cases n i Hi) as Hcases.
    destruct Hnext as [behind | level].
    - left. destruct Hwhich as [-> | ->]; [|lra]. split; [auto|].
      destruct (whole t (next n i)) as [z Hz]; [lia | lia |]. rewrite Hz in *.
      apply lt_IZR in behind. apply IZR_le. lia.
    - right. split; [|auto]. enough (k = next n i) by now subst.
      destruct Hcases as [[Hs ?] | [Hs ?]].
      + enough (next n i <= k)%nat by lia. apply highest; [|lia | auto].
        intros [H0 H1]. apply tied in H0, H1; lia.
      + rewrite Hs in *. apply wraps. now replace (n - 1)%nat with i by lia.
  Qed.

  Lemma always_led t : (t <= T)%nat -> exists i, (i < n)%nat /\ leads (S t) i.
  Proof.
    destruct game as [Hn _]. induction t; intros Ht.
    - pose proof (proj1 start) as Hi. pose proof (next_lt n _ Hi) as Hk.
      exists (next n first). split; [auto|].
      assert (rest : forall j, (j < n)%nat -> j <> next n first -> y 1 j <= 0)
        by (intros; now apply (step_other n a x game O first)).
      repeat split; auto.
      + rewrite step_successor, unit by auto. simpl. lra.
      + pose proof (next_cases n _ Hk). specialize (rest (next n (next n first))).
        specialize (rest ltac:(lia) ltac:(lia)). lra.
    - destruct IHt as (i & Hi & Hleads); [lia|]. pose proof (next_lt n i Hi) as Hk.
      destruct (choice (S t) i ltac:(lia) Hi Hleads) as [[Hp Hy] | [Hp Hy]],
        Hleads as (Hone & _ & Hrest).
      + exists i. split; [auto|]. repeat split.
        * now rewrite step_own.
        * rewrite step_successor, unit by auto. lra.
        * intros j Hj H1 H2. eapply Rle_trans; [apply (step_other n a x game _ i)|]; auto.
      + exists (next n i). split; [auto|]. repeat split.
        * now rewrite step_own.
        * rewrite step_successor, unit by auto. apply next_cases in Hi, Hk.
          specialize (Hrest (next n (next n i)) ltac:(lia) ltac:(lia) ltac:(lia)). lra.
        * intros j Hj H1 H2. destruct (Nat.eq_dec j i) as [->|].
          -- rewrite step_predecessor, unit by auto. lra.
          -- eapply Rle_trans; [apply (step_other n a x game _ (next n i))|]; auto.
  Qed.
End Tournament.
