"""Runs clang-tidy on every source file of a build: tidy.py BUILD_FOLDER [PART_OF_PATH...].

The build's commands name GCC's precompiled headers, which Clang cannot read, so those are taken out. That also
proves that each file includes what it needs.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

GCC_ONLY = re.compile(r" -Winvalid-pch| -include \S*cmake_pch\S*| -Wno-restrict| -Werror")


def main(build: Path, wanted: list[str]) -> int:
    entries: dict[str, dict[str, str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = entry["file"]
        if not Path(path).is_relative_to(build) and (not wanted or any(part in path for part in wanted)):
            entries[path] = entry | {"command": GCC_ONLY.sub("", entry["command"])}

    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "compile_commands.json").write_text(json.dumps(list(entries.values())))

        def passes(path: str) -> bool:
            done = subprocess.run(["clang-tidy-22", "--quiet", "-p", folder, path], capture_output=True, text=True)
            if done.returncode != 0:
                print(done.stdout or done.stderr, flush=True)
            return done.returncode == 0

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            failures = list(pool.map(passes, entries)).count(False)
    print(f"clang-tidy: {failures} of {len(entries)} files have findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
