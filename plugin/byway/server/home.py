"""The folder of a local server: its lock, its plugins and its neo4j.conf."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path

from filelock import FileLock, Timeout

from byway.errors import BywayError
from byway.server.plugin import install_plugin

_WRITTEN_BY_US = "# Written by Byway at every start."


def claim(home: Path, held: ExitStack) -> None:
    """Makes the folder, and keeps other servers out of it until `held` is closed."""
    conf = home / "conf" / "neo4j.conf"
    if conf.exists() and not conf.read_bytes().startswith(_WRITTEN_BY_US.encode()):
        raise BywayError(
            f"{home} belongs to another Neo4j installation. Choose another directory, "
            "or add the plugin to that one with `byway plugin install`."
        )
    try:
        for name in ("conf", "logs", "plugins"):
            (home / name).mkdir(parents=True, exist_ok=True)
        held.enter_context(FileLock(home / "server.lock", timeout=0, thread_local=False))
    except Timeout:
        raise BywayError(f"Another server is using {home}. Stop it first.") from None
    except OSError as error:
        raise BywayError(f"Cannot keep a server's data in {home}: {error.strerror}.") from None


def write_plugins(home: Path, plugin: bool, extra_jars: Iterable[str | os.PathLike[str]]) -> None:
    plugins = home / "plugins"
    if plugin:
        install_plugin(plugins)
    else:
        (plugins / "byway.jar").unlink(missing_ok=True)
    for jar in extra_jars:
        shutil.copy(jar, plugins)


def usual_settings(host: str, port: int, major: int, with_password: bool) -> dict[str, object]:
    """Bolt alone, at this address, with nothing sent anywhere else."""
    settings: dict[str, object] = {
        "server.default_listen_address": host,
        "server.bolt.enabled": True,
        "server.bolt.listen_address": f"{host}:{port}",
        "server.bolt.advertised_address": f"{host}:{port}",
        "server.http.enabled": False,
        "server.memory.pagecache.size": "512m",
        "dbms.security.auth_enabled": with_password,
        "dbms.security.auth_minimum_password_length": 1,
        "dbms.usage_report.enabled": False,
        "internal.dbms.bolt.netty_server_shutdown_quiet_period": 0,  # saves ten seconds at each stop
        "db.tx_log.preallocate": False,
        "db.tx_log.rotation.retention_policy": "keep_none",
    }
    if major >= 2026:
        settings |= {"dbms.fleet_manager.enabled": False, "server.fleet_discovery.enabled": False}
    return settings


def write_settings(home: Path, settings: Mapping[str, object]) -> None:
    lines = [
        f"{name}={str(value).lower() if isinstance(value, bool) else value}"
        for name, value in settings.items()
    ]
    (home / "conf" / "neo4j.conf").write_text("\n".join([_WRITTEN_BY_US, *lines, ""]), "utf-8")
