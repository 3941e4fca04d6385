"""HTTP with retries, which gives up quickly on a network that is not there."""

import re
import socket
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar
from urllib.parse import urlsplit

import requests
from requests.utils import get_environ_proxies, prepend_scheme_if_needed, select_proxy
from urllib3.exceptions import InvalidHeader, MaxRetryError, ReadTimeoutError
from urllib3.util import Retry

from assignopt.errors import InputError

T = TypeVar("T")

MAX_DOWNLOAD = 20_000_000
"""Bytes. The largest public file has about 1 MB."""

_MOST_FAILURES = 3
"""A folder is given up after so many stalls of one file, or failed files in a row."""
_NO_ANSWER = "no answer in time"


@dataclass(frozen=True)
class Patience:
    """How long to wait, in seconds, and how often to try."""

    silence: float = 30.0
    """How long a server that has taken the connection may send nothing."""
    connection: float = 8.0
    """How long the name lookup and the connection may take."""
    transfer: float = 180.0
    pause: float = 0.3
    """The pause before the first retry. It is doubled for each later one."""
    longest_pause: float = 300.0
    """A server whose `Retry-After` asks for more is given up."""
    attempts: int = 4


class _Transient(InputError):
    """The server answered badly, and may do better."""


class _Busy(_Transient):
    """The server said when to ask again."""

    def __init__(self, status: int, seconds: float) -> None:
        super().__init__(f"HTTP status {status}, and it asks for a pause of {seconds:.0f} s")
        self.seconds = seconds


class _Silent(InputError):
    """Nothing came in time."""


class _Unreachable(InputError):
    """No connection can be made."""


class Web:
    """Downloads that remember which hosts are dead, and which have asked for a pause.

    When one host is silent, all the hosts of `expected` are probed at once, so that a network
    which drops every packet costs two waits and not one for each host or file.
    """

    def __init__(
        self,
        expected: Iterable[str],
        patience: Patience | None = None,
        report: Callable[[str], None] = lambda message: None,
    ) -> None:
        self._patience, self._report = patience or Patience(), report
        self._unprobed = {_host(url): url for url in reversed(list(expected))}
        self._connected: set[str] = set()
        self._dead: dict[str, str] = {}
        """Why each host or folder was given up."""
        self._failures: Counter[str] = Counter()
        """How many files in a row have failed in each folder."""
        self._not_before: dict[str, float] = {}
        """When each host may be asked again, by `time.monotonic`."""

    def get(self, url: str) -> bytes:
        """The file. Raises `InputError` with the cause if it cannot be had."""
        host, folder, patience = _host(url), url.rpartition("/")[0], self._patience
        self._check_connection(url)
        stalls, cause = 0, ""
        for attempt in range(1 if self._failures[folder] else patience.attempts):
            if dead := self._dead.get(host) or self._dead.get(folder):
                raise InputError(dead)
            backoff = patience.pause * 2 ** (attempt - 1) if attempt else 0
            time.sleep(max(backoff, self._not_before.pop(host, 0) - time.monotonic()))
            try:
                data = _download(url, patience.silence, patience.transfer)
            except _Unreachable as error:
                self._dead[host] = cause = str(error)
            except _Silent as error:
                stalls, cause = stalls + 1, str(error)
                if stalls == _MOST_FAILURES:
                    self._dead[folder] = cause
                else:
                    self._probe({**self._unprobed, host: url}, cause)
            except _Busy as error:
                cause = str(error)
                if error.seconds > patience.longest_pause:
                    self._dead[host] = cause
                else:
                    self._report(f"{host.rpartition('@')[2]}: {cause}")
                    self._not_before[host] = time.monotonic() + error.seconds
            except _Transient as error:
                cause = str(error)
            else:
                self._failures[folder] = 0
                return data
        self._failures[folder] += 1
        if self._failures[folder] == _MOST_FAILURES:
            self._dead.setdefault(folder, cause)
        raise InputError(cause)

    def _check_connection(self, url: str) -> None:
        """Tell a missing network, which is given up soon, from a slow server, which is not."""
        host = _host(url)
        if host in self._connected or host in self._dead:
            return
        if _connection_hangs(url, self._patience.connection):
            self._dead[host] = _NO_ANSWER
            self._probe({h: u for h, u in self._unprobed.items() if h != host}, _NO_ANSWER)
        else:
            self._connected.add(host)

    def _probe(self, urls: dict[str, str], cause: str) -> None:
        """Give up those of these hosts that do not answer a request for their URL."""
        self._unprobed = {}
        previews = preview(urls.values(), self._patience)
        silent = {host: cause for host, url in urls.items() if previews[url] is None}
        self._dead = silent | self._dead


def preview(urls: Iterable[str], patience: Patience) -> dict[str, bytes | None]:
    """Ask for all at once: each file's first bytes, b"" for an HTTP error, None for no answer."""

    def start_of(url: str) -> bytes | None:
        if _connection_hangs(url, patience.connection):
            return None
        with requests.get(url, stream=True, timeout=patience.silence) as response:
            return next(response.iter_content(16), b"") if response.ok else b""

    asked = {url: _in_background(partial(start_of, url)) for url in urls}
    done = wait(asked.values(), patience.connection + patience.silence).done
    return {
        url: answer.result() if answer in done and not answer.exception() else None
        for url, answer in asked.items()
    }


def _connection_hangs(url: str, seconds: float) -> bool:
    """Whether the host, or its proxy, neither takes nor refuses a connection in this time."""

    def connect() -> None:
        proxy = select_proxy(url, get_environ_proxies(url, no_proxy=None))
        address = urlsplit(prepend_scheme_if_needed(proxy or url, "http"))
        port = address.port or (443 if address.scheme == "https" else 80)
        # Half the time, so that a host's second address is tried if its first is dead.
        socket.create_connection((address.hostname or "", port), seconds / 2).close()

    try:
        return isinstance(_in_background(connect).exception(seconds), TimeoutError)
    except TimeoutError:
        return True


def _download(url: str, silence: float, transfer: float) -> bytes:
    # The timeout of requests covers neither the name lookup nor a host with many addresses.
    try:
        asked = _in_background(partial(requests.get, url, stream=True, timeout=silence))
        return _in_background(partial(_body, asked.result(silence))).result(transfer)
    except (TimeoutError, requests.Timeout):
        raise _Silent(_NO_ANSWER) from None
    except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError) as error:
        reason = error.args[0] if error.args else None
        if isinstance(reason, ReadTimeoutError):
            raise _Silent("the transfer stalled") from None
        if isinstance(reason, MaxRetryError):
            raise _Unreachable(_no_connection(error)) from None
        raise _Transient("the connection broke") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"the request failed ({type(error).__name__})") from None


def _body(response: requests.Response) -> bytes:
    with response:
        if not response.ok:
            raise _refusal(response)
        data = bytearray()
        for chunk in response.iter_content(1 << 16):
            data += chunk
            if len(data) > MAX_DOWNLOAD:
                raise InputError(f"is beyond the limit of {MAX_DOWNLOAD:,} bytes")
        return bytes(data)


def _refusal(response: requests.Response) -> InputError:
    status = response.status_code
    with suppress(InvalidHeader):
        if (seconds := Retry().get_retry_after(response.raw)) is not None:
            return _Busy(status, seconds)
    if status >= 500 or status in (408, 429):
        return _Transient(f"HTTP status {status}")
    return InputError(f"HTTP status {status}")


def _no_connection(error: Exception) -> str:
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy gave no connection"
    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection (REQUESTS_CA_BUNDLE names a file of certificates to trust)"
    detail = re.search(r"\[(?:Errno|WinError) -?\d+\] ([^\"')]+)", str(error))
    return f"no connection ({detail[1]})" if detail else "no connection"


def _in_background(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's, this thread does not keep the program from ending."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def _host(url: str) -> str:
    try:
        return urlsplit(url).netloc
    except ValueError:
        return url
