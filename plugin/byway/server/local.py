"""A real Neo4j Community server as a child process, on loopback."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from byway.errors import BywayError
from byway.server import home
from byway.server.jars import neo4j_cache, neo4j_jars
from byway.server.java import find_java
from byway.server.plugin import plugin_jar

DEFAULT_VERSION = "5.26.30"

_HOST = "127.0.0.1"
_START_SECONDS = 300
_STOP_SECONDS = 60
_JVM_OPTIONS = (
    "-XX:+UseParallelGC",
    "-XX:+ExitOnOutOfMemoryError",
    "-Dfile.encoding=UTF-8",
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--add-opens=java.base/java.io=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
)
# Its input ends when the parent dies, however that happens.
_WATCHDOG = "import os, signal, sys; sys.stdin.read(); os.kill(int(sys.argv[1]), signal.SIGTERM)"


class LocalServer:
    """Keeps its data in `directory`, and can be started again after `stop` or `kill`.

    Without a `password` it asks for none. `settings` go into neo4j.conf, and `extra_jars` beside the
    plugin. `listener=False` leaves the plugins off the class path: Neo4j then loads the procedures but
    not the commit listener. The server is shut down when this process dies.
    """

    def __init__(
        self,
        directory: str | os.PathLike[str],
        port: int | None = None,
        version: str = DEFAULT_VERSION,
        plugin: bool = True,
        heap: str = "2g",
        password: str | None = None,
        settings: Mapping[str, object] | None = None,
        jvm_options: Iterable[str] = (),
        extra_jars: Iterable[str | os.PathLike[str]] = (),
        listener: bool = True,
    ) -> None:
        if not re.fullmatch(r"(5|20\d\d)\.\d+\.\d+", version):
            raise BywayError(f"Expected a Neo4j version such as 5.26.30 or 2026.08.1, not {version!r}.")
        if not re.fullmatch(r"[1-9]\d*[mMgG]", heap):
            raise BywayError(f"Expected a heap size such as 512m or 4g, not {heap!r}.")
        self.directory = Path(directory).resolve()
        self.port = port or _claim_port(0)
        self.version = version
        self.plugin = plugin
        self.heap = heap
        self.auth = None if password is None else ("neo4j", password)
        self.settings = dict(settings or {})
        self.jvm_options = tuple(jvm_options)
        self.extra_jars = tuple(extra_jars)
        self.listener = listener
        self.log_path = self.directory / "logs" / "console.log"  # of the latest start
        self._process: subprocess.Popen[bytes] | None = None
        self._held = ExitStack()

    @property
    def uri(self) -> str:
        return f"bolt://{_HOST}:{self.port}"

    @property
    def pid(self) -> int | None:
        return None if self._process is None else self._process.pid

    @property
    def fetched(self) -> bool:
        """Whether Neo4j's jars are on this machine already."""
        return neo4j_cache(self.version).is_dir()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> Self:
        """Returns once the server answers. After a failure nothing is left running."""
        if self._process is not None:
            raise BywayError(f"The server at {self.uri} is running already.")
        try:
            if self.plugin:
                plugin_jar()  # If there is none, say so before anything is fetched.
            _claim_port(self.port)
            home.claim(self.directory, self._held)
            command = self._command()
            home.write_plugins(self.directory, self.plugin, self.extra_jars)
            usual = home.usual_settings(_HOST, self.port, self._major, self.auth is not None)
            home.write_settings(self.directory, usual | self.settings)
            self._await_start(self._launch(command))
            if self.auth:
                _set_password(self.uri, self.auth)
        except BaseException:
            self.kill()
            raise
        return self

    def wait(self) -> int:
        """Blocks until the server exits, and returns its exit status."""
        status = 0 if self._process is None else self._process.wait()
        self.kill()
        return status

    def stop(self) -> None:
        """Shuts down in good order. Does nothing to a server that is not running."""
        try:
            if self._process is not None:
                self._process.terminate()
                self._process.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            pass  # the next start recovers from the transaction log
        finally:
            self.kill()

    def kill(self) -> None:
        """Ends the server as a crash would."""
        if self._process is not None:
            _end(self._process)
            self._process = None
        self._held.close()

    @property
    def _major(self) -> int:
        return int(self.version.partition(".")[0])

    def _command(self) -> list[str]:
        java = find_java(17 if self._major == 5 else 21)
        folders = [neo4j_jars(self.version), *([self.directory / "plugins"] if self.listener else [])]
        return [
            str(java),
            f"-Xmx{self.heap}",
            *_JVM_OPTIONS,
            *self.jvm_options,
            "-cp",
            os.pathsep.join(str(folder / "*") for folder in folders),
            f"org.neo4j.server.{'Neo4jCommunity' if self._major >= 2026 else 'CommunityEntryPoint'}",
            "--console-mode",
            f"--home-dir={self.directory}",
            f"--config-dir={self.directory / 'conf'}",
        ]

    def _launch(self, command: list[str]) -> subprocess.Popen[bytes]:
        # Sessions of their own keep Ctrl-C from reaching the children before this process has decided.
        with self.log_path.open("wb") as log:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True
            )
        watchdog = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _WATCHDOG, str(self._process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._held.enter_context(watchdog)
        self._held.callback(_end, watchdog)
        return self._process

    def _await_start(self, process: subprocess.Popen[bytes]) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while True:
            exited = process.poll() is not None
            log = self.log_path.read_text("utf-8", "replace")
            if exited:
                causes = re.findall(r"^(?:Caused by: |.*ERROR |Error|Exception)(.*)", log, re.MULTILINE)
                cause = (causes or log.strip().splitlines() or ["it said nothing"])[-1].strip()
                raise BywayError(f"Neo4j did not start: {cause} (see {self.log_path})")
            if re.search(r"INFO +Started\.$", log, re.MULTILINE):
                return
            if time.monotonic() > deadline:
                raise BywayError(f"Neo4j did not start in {_START_SECONDS} seconds. See {self.log_path}.")
            time.sleep(0.05)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()


def _claim_port(port: int) -> int:
    """Checks that `port` is free, or finds a free one for 0."""
    try:
        with socket.create_server((_HOST, port)) as probe:
            return int(probe.getsockname()[1])
    except (OSError, OverflowError) as error:
        reason = os.strerror(error.errno).lower() if isinstance(error, OSError) and error.errno else error
        raise BywayError(f"Cannot listen on port {port}: {reason}. Choose another port.") from None


def _set_password(uri: str, auth: tuple[str, str]) -> None:
    """Replaces the factory password, unless an earlier start has done so."""
    from neo4j import GraphDatabase
    from neo4j.exceptions import AuthError

    try:
        with GraphDatabase.driver(uri, auth=auth) as driver:
            driver.verify_connectivity()
    except AuthError:
        with GraphDatabase.driver(uri, auth=("neo4j", "neo4j")) as driver:
            change = "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password"
            try:
                driver.execute_query(change, password=auth[1], database_="system")
            except AuthError:
                raise BywayError("This directory's server was set up with another password.") from None
