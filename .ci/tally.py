"""Prints `N passed, N failed, N skipped` for the .trx files in a folder, and fails if any failed or none passed."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def main(folder: str) -> int:
    outcomes = Counter(
        result.get("outcome")
        for report in Path(folder).glob("**/*.trx")
        for result in ElementTree.parse(report).iterfind(".//{*}UnitTestResult")
    )
    passed, skipped = outcomes["Passed"], outcomes["NotExecuted"]
    failed = outcomes.total() - passed - skipped
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
