"""Fetch over HTTP, one request at a time, with time-outs and polite retries."""

import hashlib
import os
import time
from collections import Counter
from contextlib import suppress
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

import requests
import urllib3

from lignage.records.errors import LignageError
from lignage.sources import limits

SILENCE = 20.0
"""Seconds for which a server may send nothing."""
DEADLINE = 300.0
"""Seconds for one whole answer."""
PAUSES = (1.0, 2.0, 4.0, 8.0)
"""Before each further attempt, unless the server asks for longer."""
LONGEST_WAIT = 300.0
_FAILURES_IN_A_ROW = 3
_PASSING = (408, 429, 500, 502, 503, 504)


class Refused(LignageError):
    """The server will not give this, so there is no use in asking again."""


class _Passing(Exception):
    def __init__(self, cause: str, wait: float = 0.0, attempts: int = 1) -> None:
        super().__init__(cause)
        self.wait, self.attempts = wait, attempts


def is_address(text: object) -> bool:
    """Only these are ever fetched, so that a manifest cannot name a file of this machine."""
    try:
        parts = urlsplit(text) if isinstance(text, str) and text.isprintable() else None
    except ValueError:
        return False
    return bool(parts and parts.scheme in ("http", "https") and parts.hostname)


class Fetcher:
    def __init__(self, cache: Path) -> None:
        self._cache = cache
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"Lignage/{version('lignage')}"
        self._session.max_redirects = 10
        self._failures: Counter[str] = Counter()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def cached(self, key: str) -> Path:
        """Where what is known by `key` is kept, whether or not it is there yet."""
        digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()
        return self._cache.absolute() / digest[:2] / digest[2:32]

    def keep(self, key: str, content: bytes) -> Path:
        path = self.cached(key)
        draft = path.with_suffix(f".{os.getpid()}.part")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            os.replace(draft, path)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise LignageError(
                f"{self._cache}: cannot be written ({error.strerror}). "
                "Free some disk space, or name another folder with --cache."
            ) from error
        return path

    def get(self, address: str, limit: int) -> bytes:
        if not is_address(address):
            raise Refused(f"{address}: is not an http or https address, so it is not fetched.")
        host = urlsplit(address).netloc
        cause = "its server has stopped answering"
        attempts = 0
        while self._failures[host] < _FAILURES_IN_A_ROW:
            try:
                content = self._once(address, limit)
            except _Passing as failure:
                cause, attempts = str(failure), attempts + failure.attempts
                if failure.wait > LONGEST_WAIT:
                    cause = f"the server asks to be left alone for {failure.wait:.0f} s"
                    self._failures[host] = _FAILURES_IN_A_ROW
                elif attempts > len(PAUSES):
                    self._failures[host] += 1
                    time.sleep(failure.wait)
                    break
                else:
                    time.sleep(max(failure.wait, PAUSES[attempts - 1]))
            else:
                self._failures[host] = 0
                return content
        raise LignageError(f"{address}: cannot be fetched ({cause}). Run the same command later.")

    def _once(self, address: str, limit: int) -> bytes:
        deadline = time.monotonic() + DEADLINE
        try:
            # requests has no adapter for file: or ftp:, so a redirection cannot lead there.
            with self._session.get(address, timeout=SILENCE, stream=True) as response:
                status = f"HTTP {response.status_code}"
                if response.status_code in _PASSING:
                    raise _Passing(status, _retry_after(response.headers.get("Retry-After", "")))
                if response.status_code != 200:
                    raise Refused(f"{address}: the server answers {status}. Check the address.")
                content = bytearray()
                while piece := response.raw.read1(1 << 16, decode_content=True):
                    content += piece
                    limits.check_size(address, len(content), limit)
                    if time.monotonic() > deadline:
                        raise requests.Timeout
                return bytes(content)
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            # Each has cost a long wait already, so it is tried only once more.
            raise _Passing("timed out", attempts=len(PAUSES) - 1) from None
        except requests.exceptions.SSLError:
            raise Refused(
                f"{address}: its certificate is not trusted. Check the address."
            ) from None
        except (requests.TooManyRedirects, ValueError):
            raise Refused(f"{address}: leads to no http or https address. Check it.") from None
        except (OSError, urllib3.exceptions.HTTPError):
            raise _Passing("the connection failed") from None


def _retry_after(header: str) -> float:
    """It is a number of seconds or a date."""
    try:
        if header.strip().isdigit():
            return float(header)
        return max(0.0, parsedate_to_datetime(header).timestamp() - time.time())
    except (ValueError, OverflowError):
        return 0.0
