(* The results, for every n >= 3. Each but the first two is named after its claim.
   INR turns a count into a real number; Definitions.v has every other word. *)
Require Import Phases.
Require Export Definitions.

Theorem greedy_window : forall n a eta delta x T s r U,
  rps n a -> 0 <= delta -> run n a (greedy n delta) eta x T -> (s + r <= T + 1)%nat ->
  let b := eta * maximum n a in
  let y := dual n a eta x in
  maximum n (y s) <= U -> b * INR r + delta <= U ->
  maximum n (y (s + r)%nat) <= U + (INR n - 2) * (b + delta).
Proof.
  intros n a eta delta x T s r U game Hdelta Hrun Hr b y Hs HU.
  pose proof (window n a eta x T delta 0 game (greedy_leaky _ _ _ _ _ _ Hdelta Hrun) s r U) as H.
  rewrite Rmult_0_r, !Rplus_0_r in H. apply H; [lia | auto | auto].
Qed.

Theorem greedy_regret : forall n a eta delta x T,
  rps n a -> 0 <= delta -> run n a (greedy n delta) eta x T ->
  let b := eta * maximum n a in
  let d := b + delta in
  let G := (INR n - 2) * d in
  regret n a x T <= 2 / eta * (sqrt (2 * G * b * INR T) + 2 * G + d).
Proof.
  intros n a eta delta x T game Hdelta Hrun.
  pose proof (leaky_regret n a eta x T delta 0 game (greedy_leaky _ _ _ _ _ _ Hdelta Hrun)) as H.
  now rewrite Rmult_0_r, !Rplus_0_r in H.
Qed.

Theorem near_best_window : forall n a eta delta x t m,
  rps n a -> (m < n)%nat ->
  (run n a (fp n) eta x t /\ delta = 0) \/ (run n a (gd n) eta x t /\ delta = 1) ->
  let b := eta * maximum n a in
  let d := b + delta in
  let y := dual n a eta x in
  let ceiling s := maximum (n - 1) (fun j => y s ((m + 1 + j) mod n) - INR j * d) in
  y (S t) m <= y t m + b /\ ceiling (S t) <= Rmax (ceiling t) (y t m + d).
Proof.
  intros n a eta delta x t m game Hm Hrun b d y ceiling.
  assert (leaky : leaky_run n a eta x t delta 0).
  { destruct Hrun as [[H ->] | [H ->]]; (apply greedy_leaky; [lra|]); revert H;
      apply run_weaken; [apply fp_greedy | apply gd_greedy]. }
  split; [now apply (climb n a eta x t delta 0)|].
  pose proof (fun i => rise n a eta x t delta 0 game leaky t i (le_n t)) as Hrise.
  fold b d y in Hrise.
  assert (under : forall j, (j < n - 1)%nat -> y t ((m + 1 + j) mod n) - INR j * d <= ceiling t)
    by apply (maximum_ge (n - 1) (fun j => y t ((m + 1 + j) mod n) - INR j * d)).
  apply maximum_le; [destruct game; lia|]. intros j Hj. apply Rmax_Rle.
  pose proof (under j Hj) as Hown. destruct j.
  - rewrite ahead_first in *. simpl INR in *. destruct (Hrise m Hm); lra.
  - specialize (under j ltac:(lia)). rewrite ahead_next, S_INR in * by lia.
    destruct (Hrise ((m + 1 + j) mod n)); [apply Nat.mod_upper_bound; lia | lra | lra].
Qed.

Theorem fp_regret_sharp : forall n a x T,
  rps n a -> run n a (fp n) 1 x T ->
  regret n a x T <= 2 * maximum n a * (sqrt (2 * (INR n - 2) * INR T) + 2 * INR n - 3).
Proof.
  intros n a x T game Hrun. apply (run_weaken _ _ _ _ _ _ _ (fp_greedy n)) in Hrun.
  pose proof (greedy_regret n a 1 0 x T game (Rle_refl 0) Hrun) as H. cbv zeta in H.
  pose proof (heaviest_pos n a game). set (w := maximum n a) in *.
  replace (2 * _ * _ * INR T) with (w * w * (2 * (INR n - 2) * INR T)) in H by ring.
  rewrite sqrt_mult_alt, sqrt_square in H by nra. lra.
Qed.

Theorem fp_regret : forall n a x T,
  rps n a -> run n a (fp n) 1 x T ->
  regret n a x T <= 2 * maximum n a * (sqrt (2 * (INR n - 1) * INR T) + 2 * (INR n - 1)).
Proof.
  intros n a x T game Hrun. pose proof (fp_regret_sharp n a x T game Hrun).
  pose proof (heaviest_pos n a game). pose proof (pos_INR T).
  assert (sqrt (2 * (INR n - 2) * INR T) <= sqrt (2 * (INR n - 1) * INR T))
    by (apply sqrt_le_1_alt; lra).
  nra.
Qed.

Theorem gd_regret_any_step : forall n a eta x T,
  rps n a -> run n a (gd n) eta x T ->
  let b := eta * maximum n a in
  let G := (INR n - 2) * (b + 1) in
  regret n a x T <= 2 / eta * (sqrt (2 * G * b * INR T) + 2 * G + (b + 1)).
Proof.
  intros n a eta x T game Hrun. apply greedy_regret; [auto | lra |].
  revert Hrun. apply run_weaken, gd_greedy.
Qed.

(* The claim also assumes a large step, which is not needed. *)
Theorem gd_regret : forall n a eta x T,
  rps n a -> run n a (gd n) eta x T ->
  let b := eta * maximum n a in
  let G := INR n * (2 * b + 1) in
  regret n a x T <= 2 / eta * (sqrt (2 * G * b * INR T) + 2 * G + 2).
Proof.
  intros n a eta x T game Hrun b G.
  eapply Rle_trans; [apply (gd_regret_any_step n a eta x T game Hrun)|]. fold b.
  destruct Hrun as [Heta _]. pose proof (heaviest_pos n a game). pose proof (pos_INR n).
  assert (Hb : 0 < b) by (unfold b; nra).
  assert (HG : (INR n - 2) * (b + 1) + 2 * (b + 1) <= G) by (unfold G; nra).
  assert (sqrt (2 * ((INR n - 2) * (b + 1)) * b * INR T) <= sqrt (2 * G * b * INR T)).
  { apply sqrt_le_1_alt, Rmult_le_compat_r, Rmult_le_compat_r; [apply pos_INR | lra | lra]. }
  apply Rmult_le_compat_l; [left; apply Rdiv_lt_0_compat|]; lra.
Qed.

Theorem mwu_regret : forall n a eta x T,
  rps n a -> run n a (mwu n) eta x T ->
  let b := eta * maximum n a in
  let d := b + Rmax 0 (ln (b * (INR T + 1))) in
  let G := (INR n - 2) * (d + 1) + 1 in
  regret n a x T <= 2 / eta * (sqrt (2 * G * b * INR T) + 2 * G + d).
Proof.
  intros n a eta x T game Hrun.
  pose proof (leaky_regret _ _ _ _ _ _ _ game (mwu_leaky n a eta x T game Hrun)) as H.
  rewrite Rinv_r in H by (apply not_0_INR; lia). now rewrite S_INR in H.
Qed.

(* In the next three, energy 1 < energy t says that t is t0 or later. *)
Theorem fp_cycling : forall n a x t i j,
  rps n a -> run n a (fp n) 1 x (S t) -> (1 <= t)%nat -> energy n a x 1 < energy n a x t ->
  plays n (x t) i -> plays n (x (S t)) j -> j <> i -> j = next n i.
Proof. intros n a x t i j game Hrun Ht. apply (moves_on n a x game _ Hrun). lia. Qed.

Theorem fp_tie_adjacency : forall n a x t i j k,
  rps n a -> run n a (fp n) 1 x t -> (1 <= t)%nat -> energy n a x 1 < energy n a x (S t) ->
  plays n (x t) i ->
  let y := dual n a 1 x (S t) in
  (j < n)%nat -> (k < n)%nat -> j <> k -> best n y j -> best n y k ->
  forall l, (l < n)%nat -> (best n y l <-> l = i \/ l = next n i).
Proof.
  intros n a x t i j k game Hrun Ht risen Hp y Hj Hk Hne Bj Bk l Hl.
  pose proof (fun l => leaders n a x game t Hrun t ltac:(lia) risen i l Hp) as H.
  split; [now apply H|]. pose proof (H j Hj Bj). pose proof (H k Hk Bk). intros.
  assert (l = j \/ l = k) as [-> | ->] by lia; auto.
Qed.

Theorem fp_phase_length : forall n a x s length i,
  rps n a -> run n a (fp n) 1 x (s + length) -> (1 <= s)%nat -> energy n a x 1 < energy n a x s ->
  (1 <= length)%nat -> (forall k, (k < length)%nat -> plays n (x (s + k)%nat) i) ->
  ~ plays n (x (s + length)%nat) i ->
  let gap := energy n a x s - dual n a 1 x s (next n i) in
  gap <= a i * INR length <= gap + a i.
Proof.
  intros n a x s [|r] i game Hrun Hs risen Hlength Hstay Hleave gap; [lia|].
  destruct (stay n a x game _ Hrun s i r) as [HE Hy]; [lia | intros; apply Hstay; lia |].
  specialize (Hstay r (le_n _)). rewrite Nat.add_succ_r in *.
  destruct (fp_action n a x _ Hrun (S (s + r))) as [j Hj]; [lia|].
  assert (j = next n i) as ->.
  { apply (fp_cycling n a x (s + r)); auto; [lia | lra | congruence]. }
  pose proof (played_is_best n a x game _ Hrun _ _ (le_n _) Hj) as Hend.
  rewrite step_successor in Hend by auto.
  pose proof (energy_rises n a x game _ Hrun (s + r) ltac:(lia)).
  pose proof (below_energy n a x (s + r) _ (proj1 Hj)). rewrite S_INR. unfold gap. lra.
Qed.

Theorem fp_energy_growth : forall n a x t,
  rps n a -> run n a (fp n) 1 x (S t) ->
  let gain := energy n a x (S t) - energy n a x t in
  0 <= gain <= maximum n a /\ forall i, plays n (x t) i -> plays n (x (S t)) i -> gain = 0.
Proof.
  intros n a x t game Hrun gain. unfold gain.
  pose proof (energy_rises n a x game _ Hrun t ltac:(lia)).
  pose proof (energy_gain n a x game _ Hrun t ltac:(lia)). split; [lra|]. intros i Hi Hj.
  rewrite (energy_stays n a x game _ Hrun t i) by auto. ring.
Qed.

Theorem fp_tournament : forall n a x T first,
  rps n a -> (forall i, (i < n)%nat -> a i = 1) ->
  plays n (x O) first -> run n a (tournament n) 1 x T ->
  (forall t, (1 <= t <= T + 1)%nat -> energy n a x t = 1) /\ regret n a x T = 2.
Proof.
  intros n a x T first game unit start Hrun.
  assert (H : forall t, (1 <= t <= T + 1)%nat -> energy n a x t = 1).
  { intros [|t] Ht; [lia|].
    destruct (always_led n a x T first game unit start Hrun t) as (i & ? & ?); [lia|].
    now apply leads_energy with i. }
  split; [auto|]. pose proof (regret_dual n a game 1 x Rlt_0_1 T).
  specialize (H (S T) ltac:(lia)). unfold energy in H. lra.
Qed.
