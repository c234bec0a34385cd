"""Start the explorer."""

import getpass
import ipaddress
import socket
import sys
import time
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

from lignage.db import waiting
from lignage.db.connection import DatabaseBusy, reading
from lignage.export.language import Words
from lignage.records.errors import LignageError

PORTS = range(8501, 8600)
_OPTIONS = {
    "browser.gatherUsageStats": False,
    "client.disableDataExport": True,  # Streamlit's own CSV would let a cell be a formula.
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "global.developmentMode": False,
    "logger.enableRich": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    "runner.magicEnabled": False,
    # A page that is interrupted while it records a decision must be left to finish.
    "runner.fastReruns": False,
    "runner.postScriptGC": False,
    "server.baseUrlPath": "",
    "server.enableCORS": True,
    "server.enableXsrfProtection": True,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "theme.base": "light",
    "theme.primaryColor": "#1f6391",
    "theme.textColor": "#22303c",
}


def explore(
    db: Path | str,
    *,
    port: int | None = None,
    host: str = "127.0.0.1",
    language: str | None = None,
    author: str | None = None,
    browser: bool = False,
) -> None:
    """Serve the explorer until the process is interrupted, and print its address.

    `port` defaults to the first free one from 8501, `language` (`en` or `fr`) to the browser's,
    and `author`, who signs the decisions, to the login name. `browser` opens the first page.
    """
    from streamlit.web import bootstrap

    db = Path(db)
    Words(language or "en")
    with suppress(DatabaseBusy), reading(db, patience=0):
        pass
    port, bound = _free_port(host, port)
    options = {**_OPTIONS, "server.address": host, "server.port": port}
    if bound.is_loopback:
        # Otherwise a web page could reach the explorer by pointing its own name at this machine.
        options["server.allowedHosts"] = ["localhost", "127.0.0.1", "::1", host]
    else:
        print(
            f"Anyone who can reach {host} can read the database and record decisions.",
            file=sys.stderr,
        )
    near = "localhost" if bound.is_unspecified else host
    Thread(target=_attend, args=(db, near, port, browser), daemon=True).start()
    script = Path(__file__).parent / "script" / "lignage_explorer.py"
    bootstrap.load_config_options(options)
    bootstrap.run(str(script), False, [str(db), language or "", author or _login()], options)


def _free_port(
    host: str, wanted: int | None
) -> tuple[int, ipaddress.IPv4Address | ipaddress.IPv6Address]:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in PORTS if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=family) as trial:
                address, port, *_ = trial.getsockname()
            return port, ipaddress.ip_address(address)
        except (OSError, OverflowError) as error:
            cause = str(getattr(error, "strerror", error)).split(" (while")[0]
    raise LignageError(f"Cannot listen on {host}, port {port}: {cause}. Change --port or --host.")


def _attend(db: Path, host: str, port: int, browser: bool) -> None:
    """Announce the server once it answers, then enter waiting decisions whenever that can be."""
    while True:
        with suppress(OSError), socket.create_connection((host, port), timeout=1):
            break
        time.sleep(0.1)
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    print(f"Exploring {db} at {address}\nPress Ctrl+C to stop.", flush=True)
    if browser:
        webbrowser.open(address)
    with suppress(LignageError):
        from lignage.app.screens.search import prepare

        prepare(db)
    while True:
        with suppress(LignageError, OSError):
            waiting.settle(db, patience=0.2)
        time.sleep(1)


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
