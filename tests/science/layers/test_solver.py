"""The integrators and the two solvers, against closed forms and SciPy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import differential_evolution

from benchmarks import baseline, lakes, optimum
from limnopulse.science.layers.balance import parameter_limits
from limnopulse.science.layers.evolution import calibrate
from limnopulse.science.layers.exact import solve_exactly
from limnopulse.science.layers.integrate import INTEGRATORS, propagator, respond
from limnopulse.science.layers.problem import Prior, pose, residuals
from limnopulse.science.layers.settings import SCHEMES
from tests.support.waters import simulated

HOURS = np.arange(49) / 2
LIGHT = np.maximum(-900 * np.cos(2 * np.pi * HOURS / 24) + 200, 0)
LIMITS = parameter_limits(SCHEMES["published"])


def true_oxygen(pmax, alpha, r20, rate):
    def slope(hour, oxygen):
        return (
            pmax * np.tanh(alpha * np.interp(hour, HOURS, LIGHT) / pmax) - r20 + rate * (9 - oxygen)
        )

    return solve_ivp(slope, (0, 24), [8.0], t_eval=HOURS, max_step=0.05, rtol=1e-9).y[0]


def problem_for(oxygen, rate, fit_start=False):
    ones = np.ones(49)
    table = propagator(rate * ones, 0, 1)
    return pose(
        oxygen, 9 * rate * ones, ones, LIGHT[:, None].copy(), np.ones((49, 1)), table, fit_start
    )


def parameters(solution):
    return solution.pmax, solution.pmax / np.exp(solution.log_saturation), solution.r20


def relaxation_error(integrator, rate, substeps):
    table = propagator(np.full(49, rate), INTEGRATORS.index(integrator), substeps)
    exact = HOURS / rate + (5 + 1 / rate**2) * np.exp(-rate * HOURS) - 1 / rate**2
    return np.abs(respond(table, HOURS, 5.0) - exact).max()


@pytest.mark.parametrize(("integrator", "order"), [("euler", 1), ("heun", 2), ("rk4", 4)])
def test_each_integrator_has_its_order(integrator, order):
    coarse, fine = (relaxation_error(integrator, 0.3, substeps) for substeps in (2, 4))
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize("integrator", INTEGRATORS)
@pytest.mark.parametrize("rate", [6.0, 1e4])
def test_no_integrator_diverges_where_rk4_would(integrator, rate):
    assert relaxation_error(integrator, rate, 1) < 1e-9


@pytest.mark.parametrize("fit_start", [False, True])
@pytest.mark.parametrize(
    ("truth", "rate"),
    [((0.4, 0.003, 0.1), 0.0), ((1.5, 0.004, 0.6), 0.2), ((0.05, 0.0012, 0.01), 0.05)],
)
def test_known_parameters_come_back_from_a_noise_free_day(truth, rate, fit_start):
    problem = problem_for(true_oxygen(*truth, rate), rate, fit_start)
    for solution in (
        solve_exactly(problem, LIMITS, Prior()),
        calibrate(problem, LIMITS, Prior(), False, 0),
        calibrate(problem, LIMITS, Prior(), True, 0),
    ):
        assert parameters(solution) == pytest.approx(truth, rel=0.02)


def test_bounds_hold_when_the_truth_lies_beyond_them():
    problem = problem_for(true_oxygen(4, 0.05, 0.3, 0), 0)
    pmax, alpha, _ = parameters(calibrate(problem, LIMITS, Prior(), False, 0))
    assert (pmax, alpha) == pytest.approx((2.1, 0.01), rel=1e-4)


def test_the_absolute_objective_reaches_its_own_optimum():
    oxygen = true_oxygen(0.4, 0.003, 0.1, 0) + np.random.default_rng(0).normal(0, 0.02, 49)
    oxygen[30:36] += 1.5
    problem = problem_for(oxygen, 0)
    robust, squares = (
        calibrate(problem, LIMITS, Prior(), absolute, 0) for absolute in (True, False)
    )

    def mae(pmax, alpha, r20):
        solution = robust._replace(pmax=pmax, log_saturation=np.log(pmax / alpha), r20=r20)
        return np.abs(residuals(problem, solution)).mean()

    peer = differential_evolution(lambda x: mae(*x), baseline.BOUNDS, rng=0, tol=1e-6)
    assert mae(*parameters(robust)) <= peer.fun * 1.001
    assert mae(*parameters(robust)) < 0.9 * mae(*parameters(squares))


@pytest.fixture(scope="module")
def lake():
    return lakes.Case(simulated().site, simulated().record)


def test_the_exact_solver_is_no_worse_than_scipy_on_a_plain_rk4(lake):
    balance = optimum.fitted_days(lake.with_model(preset="published"))[5].survey.balance
    for layer in range(0, 16, 3):
        day = baseline.drivers(balance, layer)
        exact = solve_exactly(balance.problems[layer], LIMITS, Prior())
        assert baseline.plain_rmse(parameters(exact), day) == pytest.approx(exact.cost, rel=1e-3)
        assert exact.cost <= baseline.plain_rmse(baseline.scipy_plain(day), day) * 1.001


@pytest.mark.parametrize("settings", optimum.SETTINGS.values(), ids=list(optimum.SETTINGS))
def test_evolution_ends_at_the_exact_optimum(lake, settings):
    above = optimum.excess(optimum.posed(lake.with_model(**settings)))
    assert len(above) > 50
    assert np.abs(above[:, 0]).max() < optimum.NEAR
