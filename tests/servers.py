"""PostgreSQL and Redis as real, throwaway servers."""

import os
import pwd
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.processes import Process, free_port, is_listening, wait_for
from tests.server_programs import installed_postgres, redis_server, wheel_postgres

_MISSING = "{} is not installed. Run `make setup`, or install it from your system's packages."


class Postgres:
    """A new cluster in an empty folder, reached only by a socket in that folder."""

    def __init__(self, folder):
        self._folder = folder
        self._data = folder / "data"
        # PostgreSQL will not run as root.
        self._user = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
        self._programs = installed_postgres() or self._from_wheel()
        if self._user:
            os.chown(folder, self._user.pw_uid, self._user.pw_gid)
        self._run("initdb", "--auth=trust", "--encoding=utf8", "--username=postgres", "--no-sync")

    def url(self, database="postgres"):
        return f"postgresql://postgres@/{database}?host={self._folder}"

    def create_database(self, name, template="template0"):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    def start(self):
        options = f"-h '' -k '{self._folder}'"
        self._run("pg_ctl", "start", "--wait", "--log", self._folder / "log", "-o", options)

    def crash(self):
        """Stop with no checkpoint, so that the next start must replay the log."""
        self._run("pg_ctl", "stop", "--wait", "--mode", "immediate")

    def _from_wheel(self):
        programs = wheel_postgres()
        assert programs, _MISSING.format("PostgreSQL")
        if not self._user:
            return programs
        # The server's user may be barred from the folder that holds root's environment.
        package = programs.parents[1]
        for part in package.parent.glob(f"{package.name}*"):
            shutil.copytree(part, self._folder / part.name)
        return self._folder / programs.relative_to(package.parent)

    def _run(self, program, *arguments):
        done = subprocess.run(
            [self._programs / program, "--pgdata", self._data, *arguments],
            capture_output=True,
            text=True,
            cwd=self._folder,
            user=self._user and self._user.pw_uid,
            group=self._user and self._user.pw_gid,
        )
        assert done.returncode == 0, done.stdout + done.stderr


@contextmanager
def running_postgres():
    # Not under pytest's folder, which the server's user may not enter when tests run as root.
    with tempfile.TemporaryDirectory(prefix="keelplan-pg-") as folder:
        server = Postgres(Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.crash()


class Redis:
    """A server that keeps nothing on disk, so it always starts empty."""

    def __init__(self, folder):
        self._log = folder / "redis.log"
        self._process = None
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self, *options):
        program = redis_server()
        assert program, _MISSING.format("Redis")
        place = ("--bind", "127.0.0.1", "--port", self.port)
        self._process = Process([program, "--save", "", *options, *place], self._log)
        wait_for(lambda: is_listening(self.port), "Redis")

    def kill(self):
        if self._process:
            self._process.kill()
        self._process = None
