"""Prints `N passed, N failed, N skipped` for the .trx files in a folder.

It fails if a test failed, if none passed, or if one skipped for want of something that .ci/run could have provided.
"""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

# How the reasons in tests/Common/Needs.cs begin that no checkout can mend: it must neither hold the recordings nor rename
# the host, and Slurm must not listen where other machines can reach it.
EXCUSES = ("The recordings in ../shared/data are absent", "Slurm listens at the address of the host's name")


def main(folder: str) -> int:
    outcomes: Counter[str | None] = Counter()
    unexcused = 0
    for report in Path(folder).glob("**/*.trx"):
        for result in ElementTree.parse(report).iterfind(".//{*}UnitTestResult"):
            outcomes[result.get("outcome")] += 1
            if result.get("outcome") == "NotExecuted":
                reason = result.findtext(".//{*}Message", "No reason is given.")
                excused = reason.startswith(EXCUSES)
                unexcused += not excused
                print(f"{'Skipped' if excused else 'Must not skip'}: {result.get('testName')}: {reason}")
    passed, skipped = outcomes["Passed"], outcomes["NotExecuted"]
    failed = outcomes.total() - passed - skipped
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or unexcused or not passed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
