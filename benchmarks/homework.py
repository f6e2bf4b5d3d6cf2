"""``hatmatrix homework`` for a large class.

Run ``python benchmarks/homework.py``. Each command is timed as a whole program. The notebooks that
are marked have every answer recorded, and an embedded picture of 50 kB under each question.
"""

import argparse
import base64
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from measure import duration, hardware, header, row

from helpers.course.exercises.record import Record, fingerprint
from helpers.course.homework.key import read_key


def hand_in(folder: Path, archive: Path) -> None:
    """Zip the students' notebooks, as if each had been worked through without a mistake."""
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as submissions:
        for student in read_key(folder)[1]:
            notebook = json.loads((folder / "students" / f"{student.file}.ipynb").read_bytes())
            for name, version in student.versions.items():
                right = version.answer["right"]
                source = f'homework.record("{name}", {right})'
                record = Record(f"{student.code}/{name}", None, right, fingerprint(source), "2026")
                picture = {"image/png": base64.b64encode(os.urandom(50_000)).decode()}
                shown = {
                    "output_type": "display_data",
                    "data": picture,
                    "metadata": record.metadata(),
                }
                notebook["cells"].append(
                    {"cell_type": "code", "source": source, "outputs": [shown]}
                )
            submissions.writestr(f"{student.name}_file/homework.ipynb", json.dumps(notebook))


def timed(step: str, *words: object) -> None:
    """Run one step of the command, and print its row."""
    start, work = time.perf_counter(), sum(os.times()[:4])
    command = [sys.executable, "-m", "helpers.cli", "homework", step, *map(str, words)]
    subprocess.run(command, check=True, capture_output=True)
    row(f"`{step}`", duration(time.perf_counter() - start), duration(sum(os.times()[:4]) - work))


def main() -> None:
    """Make an assignment on two lessons, and mark it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    students = parser.parse_args().students
    print(hardware())
    header(f"{students} students", "Time", "Processor time")
    with tempfile.TemporaryDirectory() as scratch:
        folder, roster, archive = (Path(scratch, name) for name in ("hw", "class.csv", "all.zip"))
        lines = (f"{i:06},Student N{i}\n" for i in range(students))
        roster.write_text("id,name\n" + "".join(lines), encoding="utf-8")
        timed("make", folder, "--roster", roster, "--lessons", "01", "02")
        hand_in(folder, archive)
        timed("grade", folder, archive)
        with (folder / "gradebook.csv").open(encoding="utf-8") as file:
            full = sum(one["score"] == one["possible"] for one in csv.DictReader(file))
        if full != students:
            raise RuntimeError(f"Only {full} students got full marks.")
        print(f"\nThe zip holds {archive.stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
