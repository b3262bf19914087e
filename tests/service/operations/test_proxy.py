"""The site behind a real nginx with TLS, set up as docs/settings.md says."""

import re
import shutil
import ssl
import subprocess
from pathlib import Path

import httpx2
import pytest
from sqlalchemy import select

from keelplan.service.accounts.passwords import set_password
from keelplan.service.accounts.tables import SignInRow, UserRow
from tests.processes import Process, free_port, is_listening, wait_for

MANUAL = Path(__file__).parents[3] / "docs" / "settings.md"
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
VISITOR = "127.0.0.2"
"""On loopback, but not the address of a trusted proxy."""
PASSWORD = "a long walk down the runway"

pytestmark = pytest.mark.skipif(not (NGINX and shutil.which("openssl")), reason="needs nginx")


def start_nginx(folder, port, site):
    """The manual's server, with only its port, its files and the site's address changed."""
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    names = "-addext subjectAltName=IP:127.0.0.1 -keyout keelplan.key -out keelplan.crt"
    command = ["openssl", *request.split(), *names.split()]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    server = re.search(r"```nginx\n(.+?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]
    server = server.replace("443", f"127.0.0.1:{port}").replace("/etc/ssl", str(folder))
    server = server.replace("http://127.0.0.1:8000", site)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    files = "access_log off;" + "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    alone = f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{alone} http {{ {files} {server} }}")
    nginx = Process([NGINX, "-e", "stderr", "-c", folder / "nginx.conf"], folder / "nginx.log")
    wait_for(lambda: is_listening(port) or "[emerg]" in nginx.output, "nginx")
    assert is_listening(port), nginx.output
    return nginx


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def settings(settings, port):
    changes = {"public_url": f"https://127.0.0.1:{port}", "max_upload_mb": 3}
    return settings.model_copy(update=changes)


@pytest.fixture
def browser(site, settings, port, tmp_path):
    nginx = start_nginx(tmp_path, port, site)
    trust = ssl.create_default_context(cafile=tmp_path / "keelplan.crt")
    address = settings.public_url
    options = {"headers": {"Origin": address}, "timeout": 60, "trust_env": False}
    transport = httpx2.HTTPTransport(verify=trust, local_address=VISITOR)
    with httpx2.Client(base_url=address, transport=transport, **options) as client:
        yield client
    nginx.kill()


def take_csrf_token(browser):
    page = browser.get("/account").raise_for_status().text
    browser.headers["X-CSRF-Token"] = re.search(r'name="csrf-token" content="(.+?)"', page)[1]


def test_signing_in_forms_and_redirects(browser, sign_in_link, store):
    sign_in_link("admin")
    with store.transaction() as session:
        set_password(session, session.scalar(select(UserRow)), PASSWORD)
    assert browser.get("/airports").headers["Location"] == "/sign-in?next=%2Fairports"
    form = {"name": "admin1", "password": PASSWORD, "next": "/airports"}
    elsewhere = {"Origin": "https://other.example"}
    assert browser.post("/sign-in", data=form, headers=elsewhere).status_code == 403
    answer = browser.post("/sign-in", data=form, headers={"X-Forwarded-For": "198.51.100.7"})
    assert (answer.status_code, answer.headers["Location"]) == (303, "/airports")
    assert re.match(r"__Host-.*HttpOnly.*Secure", answer.headers["Set-Cookie"])
    assert "Strict-Transport-Security" in answer.headers
    with store.session() as session:
        assert session.scalar(select(SignInRow.address)) == VISITOR

    assert browser.post("/api/v1/airports", json={"code": "A"}).json()["code"] == "csrf"
    take_csrf_token(browser)
    made = browser.post("/api/v1/airports", json={"code": "A"})
    assert made.headers["Location"] == "/api/v1/airports/A"
    slashed = browser.get("/airports/A/")
    assert slashed.headers["Location"] == str(browser.base_url.join("/airports/A"))


def test_event_streams_and_uploads(browser, sign_in_link, plannable):
    browser.get(sign_in_link("editor"))
    take_csrf_token(browser)
    job = browser.post(f"{plannable}/plans").headers["Location"]
    with browser.stream("GET", f"{job}/events") as stream:
        events = (line for line in stream.iter_lines() if line.startswith("event:"))
        assert next(events) == "event: progress"  # While the stream is open, so nothing buffers it.
        browser.post(f"{job}/cancel").raise_for_status()
        assert list(events) == ["event: done"]

    def upload(megabytes):
        rows = "".join(f"F{n},A,AC,10,{'x' * 9000}\n" for n in range(megabytes * 110))
        text = f"facility_id,branch,surface,area_m2,remark\n{rows}"
        return browser.post(f"{plannable}/imports", files={"files": ("facilities.csv", text)})

    assert upload(2).is_success  # Over nginx's own limit of 1 MB.
    assert "KEELPLAN_MAX_UPLOAD_MB" in upload(4).json()["detail"]
