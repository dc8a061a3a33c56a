"""A Cox or Fine-Gray partial likelihood, set up in the engine and summed there at given coefficients."""

import math

import numpy as np
import pyarrow as pa

from trialsql.analyses.survival.design import SurvivalDesign
from trialsql.analyses.survival.spec import Ties
from trialsql.analyses.survival.sums import matrix_row
from trialsql.compiler.steps import Steps
from trialsql.errors import SpecError
from trialsql.models.matrices import Array, symmetric, vector
from trialsql.models.newton import Point

_MAX_EXPANDED_ROWS = 30_000_000


class Likelihood:
    """The engine holds one at a time. The run's SQL file shows only the evaluation that `settle` names."""

    def __init__(self, design: SurvivalDesign, steps: Steps, cause: int, ties: Ties) -> None:
        self._size = len(design.terms)
        self._fine_gray = steps.parameters["fine_gray"]
        self._timed = np.array([bool(term.function) for term in design.terms])
        self._tied_template: str | None = None
        self._latest: tuple[Array, list[str]] | None = None
        self.ranges = np.array([term.range for term in design.terms])
        self._set_up(steps.given(cause=cause, ties=ties), ties)
        self.steps = Steps(steps.engine, "survival", {**steps.parameters, "ties": ties})

    def evaluate(self, beta: Array) -> Point | None:
        transcript = self.steps.engine.transcript
        start = len(transcript)
        steps = self.steps.given(beta=beta.tolist(), with_means=False)
        self._store_steps(steps)
        parts = [matrix_row(_with_exposures(steps), "model/likelihood")]
        if self._tied_template:
            parts.append(matrix_row(steps, self._tied_template))
        self._latest = (beta, transcript[start:])
        del transcript[start:]
        sums = {name: sum(part[name] or 0.0 for part in parts) for name in parts[0]}
        if sums["lost"] or not all(map(math.isfinite, sums.values())):
            return None
        return Point(
            beta, sums["loglik"], vector(sums, "score", self._size), symmetric(sums, "information", self._size)
        )

    def evaluate_with_firth(self, beta: Array) -> Point | None:
        point = self.evaluate(beta)
        if point is None or self._latest is None:
            return None
        sign, log_determinant = np.linalg.slogdet(point.information)
        if sign <= 0:
            return None
        inverse = np.linalg.inv(point.information).tolist()
        penalty = vector(self._exposed(beta).given(inverse=inverse).row("model/firth"), "penalty", self._size)
        self._latest[1].append(self.steps.engine.transcript.pop())
        return Point(beta, point.loglik + log_determinant / 2, point.score + penalty, point.information)

    def predictor_range(self, beta: Array) -> float:
        """The most that these coefficients change a log hazard ratio. Time terms are taken at their worst."""
        width: float = self.steps.row("model/predictor_range", beta=beta.tolist())["width"]
        self.steps.engine.transcript.pop()
        return width + float(np.abs(beta[self._timed]) @ self.ranges[self._timed])

    def settle(self, beta: Array) -> None:
        """Leave the engine's steps, and the run's SQL file, at the final coefficients."""
        if self._latest is None or self._latest[0] is not beta:
            self.evaluate(beta)
        assert self._latest
        self.steps.engine.transcript += self._latest[1]

    def residuals(self, beta: Array) -> Steps:
        """Steps that read score_residuals, at the settled coefficients."""
        steps = self._exposed(beta)
        if self._fine_gray:
            steps = steps.add("censoring_effects", "model/censoring_effects")
        return steps.add("score_residuals", "model/residuals")

    def residual_products(self, beta: Array) -> Array:
        return symmetric(matrix_row(self.residuals(beta), "model/sandwich"), "product", self._size)

    def _store_steps(self, steps: Steps) -> None:
        sums = "efron" if steps.parameters["ties"] == "efron" else "breslow"
        carried = ["fraction"] if sums == "efron" else []
        if self._fine_gray:
            sums, carried = "fine_gray", ["uncensored", *(f"kept_{j}" for j in range(self._size + 1))]
        steps = steps.add("scored_records", "model/scored").add("risk_sets", f"model/risk_sets/{sums}")
        template = "model/shared_steps" if steps.parameters["shared_slots"] else "model/steps"
        steps.store("model_steps", template, carried=carried)

    def _exposed(self, beta: Array) -> Steps:
        return _with_exposures(self.steps.given(beta=beta.tolist(), with_means=True))

    def _set_up(self, steps: Steps, ties: Ties) -> None:
        steps.store("model_times", "model/times")
        is_exact = ties in ("discrete", "exact")
        most_tied = _check_sizes(steps, ties) if is_exact or steps.parameters["shared_slots"] else 0
        if self._fine_gray:
            steps.store("censoring_curves", "model/censoring")
        steps.store("model_rows", "model/rows")
        steps.store("model_cells", "model/cells")
        steps.store("event_totals", "model/event_totals")
        if steps.parameters["timed"]:
            self._measure_time_terms(steps)
        if ties == "efron":
            steps.store("efron_fractions", "model/efron_fractions")
        elif is_exact and most_tied > 1:
            times, log_weights = _log_time_quadrature(most_tied)
            nodes = {"node": np.arange(len(times)), "t": times, "log_weight": log_weights}
            steps.engine.put("quadrature_nodes", pa.table(nodes))
            steps.store("tied_members", "model/tied_members")
            self._tied_template = f"model/{ties}"

    def _measure_time_terms(self, steps: Steps) -> None:
        for name, width in steps.row("model/shift_ranges").items():
            if width is None or not math.isfinite(width):
                remedy = "For an event at time 0, write ln(t + 1), say."
                raise SpecError("A function in time_terms is not a finite number at every event time", remedy)
            self.ranges[int(name.removeprefix("range_")) - 1] = width


def _with_exposures(steps: Steps) -> Steps:
    return steps.add("cumulated_hazards", "model/cumulated").add("exposures", "model/exposures")


def _check_sizes(steps: Steps, ties: Ties) -> int:
    """The most events at one time, if the work is within the limits."""
    sizes = steps.row("model/sizes")
    limit = f"the limit is {_MAX_EXPANDED_ROWS:,}"
    if sizes["steps"] > _MAX_EXPANDED_ROWS:
        cause = f"The values of time_terms and censoring_by at each event time make {sizes['steps']:,.0f} sums; {limit}"
        raise SpecError(cause, "Round those variables, or the times, with derive.")
    if ties in ("discrete", "exact") and sizes["tied_members"] > _MAX_EXPANDED_ROWS:
        cause = f"The risk sets with tied events have {sizes['tied_members']:,.0f} members; for {ties} ties {limit}"
        raise SpecError(cause, "Use efron, which comes very close in data of this size.")
    return int(sizes["most_tied"])


def _log_time_quadrature(most_tied: int) -> tuple[Array, Array]:
    """Nodes t and log weights for the integral of exp(-t) f(t) over t > 0, where f has a factor per tied event.

    It is the trapezoid rule in v, with sqrt(t) = ln(1 + exp(v - exp(-v))). The nodes are even in sqrt(t), on which
    scale the integrand's peak has about the same width wherever it lies, and they crowd towards 0.
    """
    spacing = 0.1
    v = np.arange(-2.7, math.sqrt(most_tied + 1) + 7, spacing)
    inner = v - np.exp(-v)
    root = np.logaddexp(0, inner)
    return root**2, np.log(2 * spacing * root * (1 + np.exp(-v)) / (1 + np.exp(-inner))) - root**2
