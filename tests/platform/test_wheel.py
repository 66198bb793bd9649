"""The wheel holds all that the product needs. The libraries are those already installed here."""

import subprocess
import sys
import sysconfig
from pathlib import Path

import requests

from tests.support.server import landledger, sign_in

CHECKOUT = Path(__file__).resolve().parents[2]


def test_an_installed_wheel_serves_the_demo_and_prints_a_report(tmp_path, serve):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=CHECKOUT, check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    installed = tmp_path / "installed"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-compile"]
    subprocess.run([*pip, "--target", installed, wheel], check=True)
    # -S leaves out the .pth file by which Python would find the checkout.
    program = (sys.executable, "-S", str(installed / "bin" / "landledger"))
    env = {"PYTHONPATH": f"{installed}:{sysconfig.get_path('purelib')}"}

    report = landledger(
        "report", installed / "landledger/demo/italy-2025", program=program, env=env, cwd=tmp_path
    )
    assert report.returncode == 0, report.stderr
    assert "enteric fermentation" in report.stdout.lower()

    server = serve("--demo", program=program, env=env)
    overview = sign_in(requests.Session(), server.link)
    assert overview.ok
    assert "Italy" in overview.text
    assert requests.get(f"{server.url}/static/css/base.css").headers["Content-Type"].startswith("text/css")
