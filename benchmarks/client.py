"""A program or a browser that uses a running server."""

import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import requests

from benchmarks.national import YEARS, national_zip
from tests.support.server import Server, environment, sign_in

Line = dict[str, Any]
#: Long enough for the largest import on a busy machine.
_PATIENCE = 900


def inside(data_dir: Path, *arguments: object, env: Mapping[str, str] | None = None) -> list[str]:
    """What `benchmarks.inside` prints for an installation."""
    command = [sys.executable, "-m", "benchmarks.inside", str(data_dir), *map(str, arguments)]
    checkout = Path(__file__).parent.parent
    return subprocess.check_output(command, env=environment(env), cwd=checkout, text=True).split()


class Client:
    """Signed in by a link, as a browser is. Any answer but success raises."""

    def __init__(self, server: Server, sign_in_path: str = "") -> None:
        """As the administrator, unless a path signs someone else in."""
        self.url, self._session = server.url, requests.Session()
        link = self.url + sign_in_path if sign_in_path else str(server.link)
        self._session.trust_env = False  # loopback needs no proxy
        sign_in(self._session, link)
        self._session.headers["X-CSRFToken"] = str(self._session.cookies["csrftoken"])

    def send(self, method: str, path: str, **options: Any) -> requests.Response:
        answer = self._session.request(
            method, f"{self.url}/{path}", timeout=_PATIENCE, allow_redirects=False, **options
        )
        if answer.status_code not in (200, 201, 202):
            raise requests.HTTPError(f"{answer.status_code} for {method} {path}: {answer.text[:300]}")
        return answer

    def api(self, method: str, path: str, **options: Any) -> Any:
        return self.send(method, f"api/v1/{path}", **options).json()

    def finished(self, job: dict[str, Any]) -> Any:
        """The job's outcome."""
        while job["status"] in ("queued", "running"):
            job = self.api("GET", f"jobs/{job['id']}/?wait=120")
        if job["error"]:
            raise requests.HTTPError(job["error"])
        return job["outcome"]

    def await_results(self, submission: int) -> None:
        path = f"submissions/{submission}/results/?limit=1&wait=120"
        while not (answer := self.api("GET", path))["current"]:
            if answer["failure"]:
                raise requests.HTTPError(answer["failure"])

    def import_national(self, rows: int) -> int:
        """The id of a new submission, whose results are current."""
        job = self.api("POST", "submissions/imports/", files={"file": ("inventory.zip", national_zip(rows))})
        submission = int(self.finished(job)["submission"])
        self.await_results(submission)
        return submission

    def figures(self, submission: int, worksheet: str, column: str, year: int = YEARS[-1]) -> list[Line]:
        """For each row with a number in that column and year, the line that would enter it."""
        path = f"submissions/{submission}/worksheets/{worksheet}/?year={year}&uids=true"
        return [
            {"year": year, "uid": line["uid"], column: line[column]}
            for line in self.api("GET", path)["lines"]
            if line["year"] == year and isinstance(line.get(column), float | int)
        ]

    def enter(self, submission: int, worksheet: str, lines: list[Line]) -> int:
        """The version that the edit made."""
        path = f"submissions/{submission}/worksheets/{worksheet}/"
        return int(self.api("PATCH", path, json={"lines": lines})["version"])
