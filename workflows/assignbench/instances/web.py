"""HTTP with retries, which gives up quickly on a network that is not there."""

import re
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial
from typing import TypeVar
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import MaxRetryError, ReadTimeoutError

from assignopt.errors import InputError

T = TypeVar("T")

MAX_DOWNLOAD = 20_000_000
"""Bytes. The largest public file has about 1 MB."""

_STRIKES = 3


@dataclass(frozen=True)
class Patience:
    """Times are in seconds. With no network, a fetch lasts about twice `silence`."""

    silence: float = 4.0
    """How long a server may send nothing. A retry allows twice as long."""
    transfer: float = 180.0
    pause: float = 0.3
    """Before the first retry, and doubled for each later one."""
    attempts: int = 4


class _Transient(InputError):
    """The server answered badly, and may do better."""


class _Silent(InputError):
    """Nothing came in time."""


class _Unreachable(InputError):
    """No connection can be made."""


class Web:
    """Downloads that remember which hosts are dead.

    When one host is silent, all the hosts of `expected` are probed at once, so that a network
    which drops every packet costs two waits and not one for each host or file.
    """

    def __init__(self, expected: Iterable[str], patience: Patience | None = None) -> None:
        self._patience = patience or Patience()
        self._unproven = {_host(url): url for url in reversed(list(expected))}
        self._dead: dict[str, str] = {}
        """Why each host or folder was given up."""
        self._failures: Counter[str] = Counter()
        """How many files in a row have failed in each folder."""

    def get(self, url: str) -> bytes:
        host, folder, patience = _host(url), url.rpartition("/")[0], self._patience
        stalls, cause = 0, ""
        for attempt in range(1 if self._failures[folder] else patience.attempts):
            if dead := self._dead.get(host) or self._dead.get(folder):
                raise InputError(dead)
            time.sleep(patience.pause * 2 ** (attempt - 1) if attempt else 0)
            try:
                data = _download(url, patience.silence * (2 if stalls else 1), patience.transfer)
            except _Unreachable as error:
                self._dead[host] = cause = str(error)
            except _Silent as error:
                stalls, cause = stalls + 1, str(error)
                if stalls == _STRIKES:
                    self._dead[folder] = cause
                else:
                    self._probe(url, cause)
            except _Transient as error:
                cause = str(error)
            else:
                self._failures[folder] = 0
                return data
        self._failures[folder] += 1
        if self._failures[folder] == _STRIKES:
            self._dead.setdefault(folder, cause)
        raise InputError(cause)

    def _probe(self, url: str, cause: str) -> None:
        urls, self._unproven = {**self._unproven, _host(url): url}, {}
        previews = preview(urls.values(), self._patience.silence)
        self._dead = {h: cause for h, u in urls.items() if previews[u] is None} | self._dead


def preview(urls: Iterable[str], seconds: float) -> dict[str, bytes | None]:
    """Ask for all at once: each file's first bytes, b"" for an HTTP error, None for no answer."""

    def start_of(url: str) -> bytes:
        with requests.get(url, stream=True, timeout=seconds) as response:
            return next(response.iter_content(16), b"") if response.ok else b""

    asked = {url: _in_background(partial(start_of, url)) for url in urls}
    done = wait(asked.values(), seconds).done
    return {
        url: f.result() if f in done and not f.exception() else None for url, f in asked.items()
    }


def _download(url: str, silence: float, transfer: float) -> bytes:
    # The timeout of requests covers neither the name lookup nor a host with many addresses.
    try:
        asked = _in_background(partial(requests.get, url, stream=True, timeout=silence))
        return _in_background(partial(_body, asked.result(silence))).result(transfer)
    except (TimeoutError, requests.Timeout):
        raise _Silent("no answer in time") from None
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
            passing = response.status_code >= 500 or response.status_code in (408, 429)
            raise (_Transient if passing else InputError)(f"HTTP status {response.status_code}")
        data = bytearray()
        for chunk in response.iter_content(1 << 16):
            data += chunk
            if len(data) > MAX_DOWNLOAD:
                raise InputError(f"is beyond the limit of {MAX_DOWNLOAD:,} bytes")
        return bytes(data)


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
