"""Generated code for many timed windows that share a subformula."""

from ..suite import Suite, at_most

KEY = "connected/connected{}/noise/robustness/timed"

SUITES = [
    Suite(
        "connected",
        binary="connected",
        targets=[
            at_most("Connected timed windows", "300 over 30", KEY.format(300), KEY.format(30), 15)
        ],
    )
]
