"""Keelplan as a user gets it: installed away from the checkout, with no development packages."""

import os
import re
import subprocess
import sys
from pathlib import Path

import httpx2
import pytest
from uv import find_uv_bin

from tests.processes import Process, finished_job

CHECKOUT = Path(__file__).parents[1]


def uv(*arguments):
    subprocess.run([find_uv_bin(), "--quiet", *map(str, arguments)], check=True)


def package_files(folder):
    return {path.relative_to(folder) for path in folder.glob("keelplan*/**/*.*")} - {
        path.relative_to(folder)
        for pattern in ("*.dist-info/**/*.*", "**/*.pyc", "**/*.nb?")
        for path in folder.glob(pattern)
    }


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The working tree, committed to a repository of its own."""
    folder = tmp_path_factory.mktemp("source")
    git = ["git", "--git-dir", folder / ".git", "-c", "user.name=t", "-c", "user.email=t@t.invalid"]
    subprocess.run(["git", "init", "--quiet", folder], check=True)
    subprocess.run([*git, "--work-tree", CHECKOUT, "add", "--all"], check=True, cwd=CHECKOUT)
    for step in (["commit", "--quiet", "--message", "All"], ["checkout", "--quiet", "--", "."]):
        subprocess.run([*git, *step], check=True, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def installed(source, tmp_path_factory):
    """A new environment that holds the built wheel and its pinned dependencies."""
    folder = tmp_path_factory.mktemp("installed")
    uv("build", "--python", sys.executable, "--out-dir", folder / "dist", source)
    (wheel,) = (folder / "dist").glob("*.whl")
    uv("venv", "--python", sys.executable, folder / "env")
    uv("pip", "install", "--python", folder / "env", "-c", source / "requirements.txt", wheel)
    return folder / "env"


def test_a_git_url_installs_the_same_files_as_the_wheel(source, installed, tmp_path):
    address = f"git+{source.as_uri()}"
    uv("pip", "install", "--python", sys.executable, "--no-deps", "--target", tmp_path, address)
    (packages,) = installed.glob("lib/*/site-packages")
    assert package_files(tmp_path) == package_files(packages)
    assert Path("keelplan/migrations/env.py") in package_files(tmp_path)


@pytest.fixture
def demo(installed, tmp_path):
    """A viewer's client of the installed `keelplan demo`."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("KEELPLAN", "PYTHON"))}
    environment["KEELPLAN_HOME"] = str(tmp_path / "home")
    keelplan = installed / "bin" / "keelplan"
    process = Process([keelplan, "demo", "--port", 0], tmp_path / "demo.log", environment)
    try:
        site = process.wait_for_output(r"running at (\S+)")[1]
        create = [keelplan, "token", "create", "test", "--role", "viewer"]
        token = subprocess.check_output(create, env=environment, text=True).strip()
        headers = {"Authorization": f"Bearer {token}"}
        with httpx2.Client(base_url=site, headers=headers, trust_env=False, timeout=120) as client:
            yield client
    finally:
        process.kill()
        print(process.output)


def test_the_installed_demo_shows_a_finished_plan(demo):
    jobs = demo.get("/api/v1/airports/ORD/jobs").json()["items"]
    (address,) = (f"/api/v1/jobs/{job['id']}" for job in jobs if job["kind"] == "plan")
    demo.get(f"{address}/events")  # The stream ends with the job.
    job = finished_job(demo, address)
    assert job["status"] == "succeeded", job
    plan = demo.get(f"{address}/result").json()
    assert (len(plan["years"]), plan["simulation"]["runs"]) == (16, 100)
    page = demo.get(f"/airports/ORD/plans/{job['outcome']['plan_id']}")
    assert "simulated" in page.text.lower()
    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', page.text)
    assert {demo.get(asset).status_code for asset in assets} == {200}
