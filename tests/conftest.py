import os

from hypothesis import HealthCheck, settings

# IZCORE_EXAMPLES=5000 turns the quick, seeded property tests into a long, random hunt.
EXAMPLES = os.environ.get("IZCORE_EXAMPLES")
settings.register_profile(
    "izcore",
    max_examples=int(EXAMPLES or 100),
    derandomize=EXAMPLES is None,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("izcore")
