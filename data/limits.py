"""Sizes beyond which input is refused. All lie well above real use."""

MAX_ZONES = 12_000
MAX_AMBULANCES = 5_000
MAX_HOURS = 10_000_000
MAX_RUNS = 100_000
MAX_CALLS_PER_HOUR = 100_000
MAX_FILE_BYTES = 1_000_000_000
