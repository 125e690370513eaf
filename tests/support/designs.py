"""Small random experiments, for property tests."""
from support.command import small_design

METHODS = (
    {"method": "accuracy"},
    {"method": "accuracy", "levels": [1], "goal": 0.7},
    {"method": "constant-stimuli", "trials": 8},
    {"method": "constant-stimuli", "trials": 8, "criterion": 0.7},
    {"method": "staircase", "tracks": 2},
    {"method": "quest+", "trials": 12},
)


def random_test(rng):
    return {**rng.choice(METHODS), "every": rng.choice([0, 1]), "at": rng.choice([[], [0]])}


def random_design(rng):
    """Conditions c0.., phases p0.., tests t0.. and factors f0..; the first test covers every condition and phase."""
    conditions = {f"c{i}": rng.choice([{}, {"noise": 0.5}, {"noise": 1.5}]) for i in range(rng.randint(2, 3))}
    phases = {
        f"p{i}": {
            "sessions": rng.randint(1, 2),
            "batches": 4,
            "train": rng.sample(list(conditions), 2),
            "order": rng.choice(["alternating", "blocked", "random", "rotating"]),
            "pool": rng.choice([0, 40]),
        }
        for i in range(rng.randint(1, 2))
    }
    tests = {"t0": random_test(rng)}
    if rng.random() < 0.5:
        tests["t1"] = {**random_test(rng), "conditions": [rng.choice(list(conditions))]}
    keys = [("stimulus.distance", [1, 2]), ("learner.readout.supervised.rate", [0.002, 0.005, 0.01])]
    factors = {
        f"f{i}": {"key": key, "values": values, "paired": rng.random() < 0.5, "separate": rng.random() < 0.3}
        for i, (key, values) in enumerate(rng.sample(keys, rng.randint(0, 2)))
    }
    measure = "accuracy" if tests["t0"]["method"] == "accuracy" else "threshold"
    formulas = [
        f"{measure}",
        f"{measure}[p0, c0]",
        f"{measure}[noise={conditions['c1'].get('noise', 0.8)}]",
        f"median({measure}[c0, c1] / {measure}[c0])",
        f"t_test({measure}[c0], {measure}[c1])",
        "ratio",
    ]
    return small_design(
        seed=rng.randrange(1000),
        stimulus={"type": "gaussian", "dimensions": 4, "noise": 0.8, "levels": [0.2, 0.4, 0.6, 1, 1.5, 2]},
        conditions={name: dict(settings) for name, settings in conditions.items()},
        phases=phases,
        tests=tests,
        factors=factors,
        measures={"ratio": f"{measure}[c1] / {measure}"},
        findings=[{"finding": i, "measured": text, "holds": "measured > 0.7"} for i, text in enumerate(formulas)],
        comparisons={"conditions": {"measure": f"{measure}[test=t0]"}},
    )
