"""Hypothesis profiles. Registering them changes no other test's settings."""

from hypothesis import HealthCheck, settings

# No deadline, because the first example compiles the kernels.
QUICK = settings(
    max_examples=60,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("funcbfs-quick", QUICK)
settings.register_profile("funcbfs-long", QUICK, max_examples=10_000)


def suite_settings() -> settings:
    """The profile that the user chose, or else the quick one."""
    chosen = settings.get_current_profile_name()
    return QUICK if chosen in ("default", "ci") else settings.get_profile(chosen)
