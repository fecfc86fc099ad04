"""How a trial can end."""

ENDINGS = (
    None,
    "time",
    "still",
    "route",
    "goal",
    "arrived",
    "localized",
    "wrong_claim",
    "keep_out",
)
(
    RUNNING,
    OUT_OF_TIME,
    STOOD_STILL,
    ROUTE_DRIVEN,
    BALL_IN_GOAL,
    ARRIVED,
    LOCALIZED,
    WRONG_CLAIM,
    IN_KEEP_OUT,
) = range(len(ENDINGS))
