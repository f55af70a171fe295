"""Plant plausible errors in a copy of the library, and see verify catch each: ``make mutants``.

Each error is first shown to the one notebook that should catch it, which ``make verify`` runs
unchanged. Only if that passes does the whole report run.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from paperlib.base.locations import ROOT
from paperlib_io.commands.exits import RunError, run_guarded

PACKAGES = ("paperlib", "paperlib_io", "paperlib_extensions")
LEMMA1, LEMMA2, LAW = (f"derivations/{name}" for name in ("lemma1", "lemma2", "control_law"))
T1, T2, T3, T4 = (f"derivations/theorem{number}" for number in range(1, 5))
SEARCH, STATIC = "derivations/algorithm1", "extensions/static_network"
TRADE, AHEAD, VERDICT = "extensions/tradeoff", "extensions/look_ahead", "extensions/findings"
STEADY, PREDICT = "extensions/steady_state", "extensions/prediction"

# (what is wrong, module, right text, wrong text, notebook)
# fmt: off
ERRORS = [
    ("dBm read as watts", "paper/channel", "(scenario.transmit_power_dbm - 30) / 10 * math.log(10)",
     "math.log(scenario.transmit_power_dbm)", LEMMA1),
    ("dBm read as dBW", "paper/channel", "transmit_power_dbm - 30", "transmit_power_dbm", LEMMA1),
    ("noise dropped", "paper/channel", "noise_exponent(scenario) + load", "load", LEMMA1),
    ("load 0.1% high", "paper/channel", "load(scenario) * active",
     "1.001 * load(scenario) * active", LEMMA1),
    ("γ^(1/α) for γ^(2/α)", "paper/channel", "2 / alpha * math.log",
     "1 / alpha * math.log", LEMMA1),
    ("δ_S for δ_C in Eq. (9)", "paper/channel", "post_block_access, access.post_access",
     "post_block_access, access.slot_access", LEMMA1),
    ("1 - δ_B dropped from Eq. (9)", "base/policy", "+ (1 - block_access) * slot_access",
     "+ slot_access", LEMMA1),
    ("χ over one slot too many", "paper/runs", "range(block_length - run_length)",
     "range(block_length - run_length + 1)", LEMMA2),
    ("no failure before a run", "paper/runs", "(1 - p) * at_start", "at_start", LEMMA2),
    ("χ looks back v slots, not v + 1", "paper/runs", "(1 - prefixes[0])",
     "(1 - prefixes[1])", LEMMA2),
    ("Lemma 2's bracket off by one", "paper/runs", "(T - runs * v + 1) / runs",
     "(T - runs * v) / runs", LEMMA2),
    ("δ_S for δ_C in Eq. (15)", "paper/block", "post_block_access, self.access.post_access",
     "post_block_access, self.access.slot_access", T1),
    ("1 - P_O dropped from Eq. (10)", "paper/block", "self.past.never * self.first_controllable",
     "self.first_controllable", T1),
    ("slot access outside χ", "paper/block", "chi(slot_access * self.slot_success, T, v)",
     "slot_access * chi(self.slot_success, T, v)", T1),
    ("P_Õ 0.1% low", "paper/block", "self.past.ever * self.again_controllable",
     "0.999 * self.past.ever * self.again_controllable", T1),
    ("Eq. (31) one term short", "paper/latency", "np.full_like(q, block_length - 1)",
     "np.zeros_like(q)", T2),
    ("Eq. (31) not conditioned on an arrival", "paper/latency", "failures / ways",
     "failures * success", T2),
    ("Eq. (12) without its 1", "paper/latency", "idle_slots + waiting[k] + 1",
     "idle_slots + waiting[k]", T2),
    ("p₀ = 0 for p₀ = 1", "paper/latency", "idle_slots, kappa = 0.0, 1.0",
     "idle_slots, kappa = T, 1.0", T2),
    ("W lost on entering Φ_C", "paper/adaptive_latency", "new.silent_if_run, new.trailing_if_run",
     "new.silent_if_run, 0", T2),
    ("printed peaks silently corrected", "paper/table", 'equations == "printed"',
     'equations == "neither"', T2),
    ("(12) forgets the idle time on entering Φ_C", "paper/adaptive_latency",
     "new.silent_if_run, new.trailing_if_run", "0, new.trailing_if_run", T2),
    ("(12)'s trailing failures tied to the run", "paper/adaptive_latency",
     "tail.sum(axis=0) * profile[T]", "(tail * profile[:T]).sum(axis=0)", T2),
    ("(13) forgets κ on entering Φ_C", "paper/adaptive_latency", " + other.failed_blocks", "", T3),
    ("κ - 1 for κ in Eq. (13)", "paper/latency", "T * kappa + waiting",
     "T * (kappa - 1) + waiting", T3),
    ("the age one block short", "paper/adaptive_latency", "(failed_blocks + heard)",
     "failed_blocks", T3),
    ("the paper's slip in the corrected pmf", "paper/control_latency",
     "weights[-1] = run.newly_controllable[-1]", "pass", T4),
    ("Eq. (14)'s product shifted", "paper/control_latency", "miss[:-1][::-1]",
     "miss[1:][::-1]", T4),
    ("gaps that do not age", "paper/horizon", "(past.gap_moment + past.gap_mass) *",
     "past.gap_moment *", T4),
    ("Eq. (20) silently corrected", "paper/block", "(share * slot, slot) for",
     "(share, slot) for", SEARCH),
    ("the exact P(Z=1) is Eq. (19)'s", "paper/block", 'reading == "exact"', 'reading == "none"',
     SEARCH),
    ("the exact shares reach Θ^curr", "paper/block", "regimes = regime_shares(self.scenario",
     "regimes = block_success_shares(self.scenario", SEARCH),
    ("block access first, for ever", "paper/search", " and past.ever < NEAR_ONE", "", SEARCH),
    ("ties reported as (1, 1)", "paper/search", "block_access=1.0, slot_access=0.0",
     "block_access=1.0", SEARCH),
    ("the figures at 80 m", "base/scenario", "float = 81.0", "float = 80.0",
     "figures/figure5"),
    ("Fig. 4(c) judged at the last block", "studies/claims", "values[study.panel_block - 1]",
     "values[-1]", "figures/figure4c"),
    ("no claim rests on the block", "notebook/claims", "study.showing(last)", "study",
     "figures/figure4c"),
    ("no claim rests on P(Z=1)", "notebook/claims", 'reading="eq19"', 'reading="exact"',
     "figures/figure4ab"),
    ("Fig. 5 not followed past its end", "studies/claims", "(LATER_BLOCKS, 1)", "(1, 1)",
     "figures/figure5"),
    ("q^(T-1) in P(Z=1)", "paper/block", "self.slot_success, T, self.slot_failure",
     "self.slot_success, T - 1, self.slot_failure", SEARCH),
    ("ρ₁ for ρ₂", "paper/objective", "scenario.control_latency_weight *",
     "scenario.latency_weight *", SEARCH),
    ("τ < η for τ ≤ η at a first run", "paper/block", "self.past.block <= self",
     "self.past.block < self", SEARCH),
    ("the pmf summed to η + 1", "paper/horizon", "int(scenario.latency_threshold)",
     "int(scenario.latency_threshold + 1)", SEARCH),
    ("the rank reading reversed", "paper/objective", "1 - better / pool.size",
     "better / pool.size", SEARCH),
    ("ties go to the least δ_S", "paper/objective", "np.tile(values[::-1],",
     "np.tile(values,", SEARCH),
    ("the limit without δ_C", "paper/control_latency", 'last["post_access"] * ', "", T4),
    ("Ψ in reverse order", "paper/plant", "reversed(range(length))", "range(length)", LAW),
    ("no holding input", "paper/plant", "no_input + holding_input(plant)", "no_input", LAW),
    ("a plan that survives a loss", "paper/plant", "if not arrived:", "if not unsent:", LAW),
    ("χ is 1 for long blocks", "paper/runs", "at_most_one(prefixes[-1])",
     "at_most_one(prefixes[-1] + (block_length > 99))", LEMMA2),
    ("an estimate that ignores its inputs", "paper/plant", "step(plant, estimate, applied)",
     "step(plant, estimate, no_input)", LAW),
    ("steady gaps summed to η + 1", "tradeoff/steady_state", "int(scenario.latency_threshold) *",
     "int(scenario.latency_threshold + 1) *", STEADY),
    ("a tie-break that changes nothing", "studies/claims", "if tie_break == AS_DRAWN:",
     "if tie_break:", "figures/figure4ab"),
    ("neighbours taken as independent", "network/pairs", "STRONG, _MOST_PAIRS = 0.01",
     "STRONG, _MOST_PAIRS = 1.01", PREDICT),
    ("a pair's ends swapped", "network/pairs", "joint.transpose(1, 0, 2)",
     "joint", PREDICT),
    ("slot access outside the power", "network/prediction", "chance * access**n",
     "chance * access + 0 * n", PREDICT),
    ("noise once a block", "network/pairs", "packets * interference.noise",
     "interference.noise", PREDICT),
    ("predicted gaps that do not age", "network/prediction",
     "(self.blocks_since_run + share[1]) *", "self.blocks_since_run *", PREDICT),
    ("no plane beyond the torus", "network/interference", "np.array(beyond), noise",
     "0 * np.array(beyond), noise", PREDICT),
    ("Γ(2/α) for Γ(1 + 2/α)", "network/moments", "[b, 1 + power]", "[b, power]", PREDICT),
    ("no far field", "network/field", "-self.noise - self.far_field * share_on_air",
     "-self.noise - 0 * share_on_air", STATIC),
    ("1/α for 2/α in D_n", "network/moments", "(2 / numbers.mpf(alpha) - j)",
     "(1 / numbers.mpf(alpha) - j)", STATIC),
    ("block access drawn in each slot", "tradeoff/by_link",
     'self.access**slots if self.family == "slot" else self.access', "self.access**slots", TRADE),
    ("interferers that toss in each slot", "tradeoff/by_link",
     'if self.family == "slot":', "if True:", TRADE),
    ("a link's age without its X", "tradeoff/by_link", "(T + waited) / heard", "T / heard", TRADE),
    ("surroundings with no far field", "tradeoff/by_link", " - aloha.access * around.far_harm",
     " - 0 * around.far_harm", TRADE),
    ("surroundings at the load's density", "tradeoff/by_link", " * np.sinc(1 / power)", "", TRADE),
    ("the weights of the harms reversed", "tradeoff/by_link", "(-shape, shape - 1)",
     "(shape - 1, -shape)", TRADE),
    ("the series cut after one term", "tradeoff/by_link", "1e-12 * total", "total", TRADE),
    ("2/α for 2/α - 1 in the mean age", "tradeoff/by_link", "** (shape - 1)", "** shape", TRADE),
    ("the mean age not weighted by 1/A_1", "tradeoff/by_link", "is_present * drawn /",
     "0 * is_present * drawn /", TRADE),
    ("a plan that ignores the later blocks", "tradeoff/look_ahead",
     "scores + np.interp(left, states, later)", "scores", AHEAD),
    ("a plan for one block too many", "tradeoff/look_ahead", "values[1:]", "values[:-1]", AHEAD),
    ("values that look one block ahead", "tradeoff/look_ahead", "values[k + 1]", "values[-1]",
     AHEAD),
    ("far too few states", "tradeoff/look_ahead", "np.linspace(0, 1, count)",
     "np.linspace(0, 1, count // 40)", AHEAD),
    ("a bound without the third term", "tradeoff/look_ahead", "if optimistic:", "if False:", AHEAD),
    ("constants judged by two terms", "tradeoff/look_ahead", "recent_gaps.sum(axis=0)", "0", AHEAD),
    ("the rule aims at packets", "tradeoff/two_phases", "loads), T, v)", "loads), T, 1)", AHEAD),
    ("the rule forgets who waits", "tradeoff/two_phases", "a * float(past.never)", "a", AHEAD),
    ("the rule turns at 10%", "tradeoff/two_phases", "> 1 - NEAR_ONE", "> 0.1", AHEAD),
    ("the freshest access at half the load", "tradeoff/two_phases", "max(1.0, load(scenario))",
     "max(1.0, load(scenario) / 2)", AHEAD),
    ("a wrong power in the static age", "tradeoff/two_phases", "** (2 - s)", "** (1 - s)", AHEAD),
    ("a gap of exactly η is late", "tradeoff/static_scores", "run & (gap <= threshold)",
     "run & (gap < int(threshold))", AHEAD),
    ("every static packet is in time", "tradeoff/static_scores", "heard * in_time", "heard", AHEAD),
    ("every static run is in time", "tradeoff/static_scores", "weight * timely_runs",
     "weight * runs", AHEAD),
    ("a last half that is too short", "tradeoff/static_scores", "K - K // 2", "K // 4", AHEAD),
    ("a first run one block late", "tradeoff/static_scores", "ever[:, :-1]", "ever", AHEAD),
    ("policies scored as printed", "tradeoff/measures", 'equations="corrected", cdf',
     'equations="printed", cdf', AHEAD),
    ("a function is told who waits", "paper/horizon", "float(past.ever)))", "float(past.never)))",
     AHEAD),
    ("a function is told the last block's runs", "network/protocol", "count_nonzero(tile.had_run)",
     "count_nonzero(tile.arrived[0])", AHEAD),
    ("feedback that is ignored", "tradeoff/feedback", "!= state.past.ever", "< 0", AHEAD),
    ("feedback that keeps its own 1 - P_O", "tradeoff/feedback", "never=1 - finished, ", "", AHEAD),
    ("block Aloha ends at a first run", "tradeoff/baselines", "0.0, 0.0, access)", "0.0, access)",
     VERDICT),
    ("the slowest Aloha", "tradeoff/verdict", '"stable").iloc[0]', '"stable").iloc[-1]', VERDICT),
    ("a first run one block early", "tradeoff/measures", "1 + (1 - ever", "(1 - ever", VERDICT),
    ("a crowd that forgets its runs", "checks/crowd", "last_run > 0", "last_run == k - 1",
     "figures/corrections"),
    ("an own score is minimised", "paper/search", "= _scores(", "= -_scores(", AHEAD),
    ("no claim rests on δ_C in block 1", "studies/corrections", "if past.block == 1",
     "if past.block == 0", "figures/figure5"),
]
# fmt: on


def _objections(tree: Path, *options: str) -> list[str]:
    """The rows that verify rejects. A crash only leaves rows missing, and is no catch."""
    command = [sys.executable, "-m", "paperlib", "verify", "--out=report", *options]
    status = subprocess.run(command, cwd=tree, capture_output=True).returncode
    rows = json.loads((tree / "report/report.json").read_bytes())["rows"]
    wrong = [row for row in rows if not row["matches"] and row["verdict"] != "missing"]
    return [f"{row['key']}: {row['verdict']}" for row in wrong] if status else []


def source_file(tree: Path, module: str) -> Path:
    """No folder has the same name in two packages, so the module says which package is meant."""
    [file] = filter(Path.exists, (tree / package / f"{module}.py" for package in PACKAGES))
    return file


def attempt(error: tuple[str, str, str, str, str] | None = None) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder)
        for part in (*PACKAGES, "notebooks", "data"):
            shutil.copytree(ROOT / part, tree / part, ignore=shutil.ignore_patterns("__pycache__"))
        if error is None:
            return _objections(tree)
        _, module, right, wrong, notebook = error
        file = source_file(tree, module)
        file.write_text(file.read_text("utf-8").replace(right, wrong), "utf-8")
        return _objections(tree, "--only", notebook) or _objections(tree)


def main() -> None:
    if attempt():
        raise RunError("verify fails with no error planted, so it can show nothing")
    missed = 0
    pool = ThreadPoolExecutor(2)
    try:
        for error, objections in zip(ERRORS, pool.map(attempt, ERRORS), strict=True):
            missed += not objections
            print(f"{error[0]:<44} {objections[0] if objections else 'NOT CAUGHT'}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    print(f"{len(ERRORS) - missed} of {len(ERRORS)} planted errors were caught.")
    if missed:
        raise RunError("verify has a gap")


if __name__ == "__main__":
    sys.exit(run_guarded(main))
