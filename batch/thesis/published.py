"""The figures that the thesis prints."""

CITATION = (
    "J. van der Zee, Dynamic Ambulance Redeployment and Ambulance Dispatching, "
    "BSc thesis, Erasmus University Rotterdam, 2016"
)

METRICS = ("late_fraction", "road_fraction", "response_mean", "response_on_time_mean", "response_late_mean")

# Tables 3, 5 and 7: each of METRICS as a mean and the standard deviation of a run.
POLICIES = {
    "benchmark": ((0.0894, 0.001), (0.1840, 0.001), (10.1, 0.019), (9.3, 0.011), (18.6, 0.051)),
    "dynamic": ((0.0784, 0.001), (0.2649, 0.001), (9.9, 0.016), (9.2, 0.011), (18.4, 0.042)),
    "dispatch": ((0.0810, 0.001), (0.1920, 0.001), (10.3, 0.018), (9.6, 0.011), (18.7, 0.050)),
    "combined": ((0.0735, 0.001), (0.2728, 0.001), (10.3, 0.018), (9.6, 0.013), (18.5, 0.039)),
}

# Tables 4 and 6: the late fraction for each busy fraction q, likewise.
BY_BUSY_FRACTION = {
    "dynamic": {0.1: (0.0809, 0.0006), 0.2: (0.0799, 0.0008), 0.3: (0.0785, 0.0010), 0.4: (0.0784, 0.0010)},
    "dispatch": {
        0.1: (0.0832, 0.0013),
        0.2: (0.0815, 0.0011),
        0.3: (0.0809, 0.0013),
        0.4: (0.0814, 0.0009),
        0.5: (0.0827, 0.0009),
        0.6: (0.0851, 0.0013),
        0.7: (0.0882, 0.0011),
    },
}

# Section 4.3: what theta 0.95 does to the dynamic policy.
THETA_ROAD_CHANGE = -0.07
THETA_LATE_DIFFERENCE = 0.0002


def mean(preset: str, metric: str) -> float:
    return POLICIES[preset][METRICS.index(metric)][0]


def change(preset: str, metric: str) -> float:
    """From the benchmark, as a share of it."""
    return mean(preset, metric) / mean("benchmark", metric) - 1
