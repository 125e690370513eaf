"""A whole score of each built-in model."""
import tempfile

from measure import PERCEPT, command, heading, row


def scores() -> None:
    for model in ("dual-learning", "reweighting", "hybrid"):
        with tempfile.TemporaryDirectory() as folder:
            cost = command(PERCEPT, "score", model, "--out", folder, "--threads", 2)
        met = cost.seconds < 600 and cost.megabytes < 500
        row(
            f"`score {model}`, two cores",
            f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB",
            "",
            "",
            "600 s, 500 MB",
            met,
        )


if __name__ == "__main__":
    heading()
    scores()
