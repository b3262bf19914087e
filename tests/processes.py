"""Keelplan's commands as real processes."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import httpx2
import psutil

DEADLINE_SECONDS = 180
FINISHED = ("succeeded", "failed", "cancelled")


def wait_for(condition, what="a condition", seconds=DEADLINE_SECONDS):
    """The first true value of `condition()`."""
    deadline, pause = time.monotonic() + seconds, 0.05
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause := min(1.2 * pause, 0.5))
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
        return True
    return False


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Process:
    """A command in a process group of its own, with all its output in one file."""

    def __init__(self, command, log, environment=None):
        self._log = log
        with log.open("ab") as output:
            self._popen = subprocess.Popen(
                [str(word) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                env=environment,
                cwd=log.parent,
                process_group=0,
            )
        self.pid = self._popen.pid

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def wait_for_output(self, pattern):
        def found():
            ended = self._popen.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not ended, f"it ended before printing {pattern}:\n{self.output}"
            return match

        return wait_for(found, pattern)

    def descendants(self, module=""):
        """Those that run the named Python module, or all."""
        found = []
        for child in psutil.Process(self.pid).children(recursive=True):
            with suppress(psutil.Error):
                if is_alive(child) and (not module or module in child.cmdline()):
                    found.append(child)
        return found

    def stop(self, number=signal.SIGTERM):
        """Signal this process alone, and give its exit code."""
        self._popen.send_signal(number)
        return self.wait()

    def wait(self):
        return self._popen.wait(DEADLINE_SECONDS)

    def kill(self):
        """End it and all that it started, as a power cut would."""
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self._popen.wait()


class Deployment:
    """Starts `keelplan` commands that share one `environment`, and ends them all at `close`."""

    def __init__(self, folder, **variables):
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("KEELPLAN_")}
        self.environment = inherited
        self.set(**variables)
        self._folder = folder
        self._processes = []
        self._clients = []

    def set(self, **variables):
        """`set(max_attempts=2)` gives later processes KEELPLAN_MAX_ATTEMPTS=2."""
        given = {name: value for name, value in variables.items() if value is not None}
        self.environment |= {f"KEELPLAN_{name.upper()}": str(given[name]) for name in given}

    def start(self, *arguments):
        log = self._folder / f"{arguments[0]}-{len(self._processes)}.log"
        command = [sys.executable, "-m", "keelplan", *arguments]
        self._processes.append(Process(command, log, self.environment))
        return self._processes[-1]

    def serve(self, command="serve", port=0):
        """The process, once it answers, with the site's `url` and the sign-in `link` it printed."""
        process = self.start(command, "--port", port)
        process.url = process.wait_for_output(r"running at (\S+)")[1]
        link = re.search(r"one-time link: (\S+)", process.output)
        process.link = link and link[1]
        return process

    def worker(self, slots=1):
        process = self.start("worker", "--slots", slots)
        process.wait_for_output("worker ready")
        return process

    def client(self, url, token):
        headers = {"Authorization": f"Bearer {token}"}
        client = httpx2.Client(base_url=url, headers=headers, timeout=60, trust_env=False)
        self._clients.append(client)
        return client

    def close(self):
        for client in self._clients:
            client.close()
        self.kill()
        for process in self._processes:
            print(process.output)  # pytest shows it if the test failed.

    def kill(self):
        for process in self._processes:
            process.kill()


def finished_job(client, address):
    """Wait for the job at an address such as /api/v1/jobs/1, and give it."""

    def finished():
        answer = client.get(address)
        return answer.status_code == 200 and answer.json()["status"] in FINISHED and answer.json()

    return wait_for(finished, address)


def result_of(client, accepted):
    """The result of the job that a 202 announced."""
    assert accepted.status_code == 202, accepted.text
    job = finished_job(client, accepted.headers["Location"])
    assert job["status"] == "succeeded", job
    return client.get(f"{accepted.headers['Location']}/result").json()
