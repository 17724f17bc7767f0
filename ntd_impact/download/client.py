"""Requests to one host at a time, through the system's proxy and with its certificates."""

import queue
import ssl
import threading
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeVar
from urllib.parse import unquote, urljoin, urlsplit

import truststore
import urllib3
from urllib3 import exceptions

from ntd_impact.download import limits
from ntd_impact.errors import InputError
from ntd_impact.sources.tables.limits import MEGABYTE
from ntd_impact.version import __version__

T = TypeVar("T")
Told = Callable[[int, int | None], None]  # how much has come so far, and of how much
_HEADERS = {"User-Agent": f"ntd-impact/{__version__}", "Accept-Encoding": "gzip"}
_CHUNK = 64 * 1024
_TOO_MANY_REQUESTS = 429


class Failure(Exception):
    """Why a table could not be fetched, as a sentence."""


class Unreachable(Failure):
    """No connection could be made."""


class Passing(Failure):
    """A fault that another try may not meet."""

    def __init__(self, why: str, wait: float = 0.0) -> None:
        super().__init__(why)
        self.wait = wait  # the seconds that the server asked for


class _Reply(NamedTuple):
    body: bytes
    location: str = ""  # where it redirects to


def checked_mirror(mirror: str) -> str:
    with suppress(exceptions.LocationParseError):
        url = urllib3.util.parse_url(mirror)
        more = url.auth or url.query or url.fragment or (url.path or "").strip("/")
        if url.scheme in ("http", "https") and url.host and not more:
            return f"{url.scheme}://{url.netloc}"
    raise InputError("The mirror must be a scheme and a host alone, such as https://mirror.example.org:8443.")


class Client:
    """For the host of `address`, or its mirror. No link or redirect leads it to another."""

    def __init__(self, address: str, mirror: str | None) -> None:
        self._origin = urlsplit(address if mirror is None else mirror)
        self.host = self._origin.netloc
        self._names = {self.host, urlsplit(address).netloc}  # a mirror's pages may link to the original
        self._proxy = _proxy_for(self._origin.scheme, self.host)
        self._pool = _pool(self._proxy)
        self.reached = False
        self._unreachable: Unreachable | None = None

    def close(self) -> None:
        self._pool.clear()

    def address(self, link: str, base: str = "") -> str:
        try:
            parts = urlsplit(urljoin(base, link))
        except ValueError as error:
            raise Failure(f"{self.host} gave a link that is no address.") from error
        usual_port = ":443" if parts.scheme == "https" else ":80"
        if self._names.isdisjoint({parts.netloc.lower(), parts.netloc.lower().removesuffix(usual_port)}):
            raise Failure(f"{self.host} points to another host, {parts.netloc[:80]}, which is not followed.")
        return parts._replace(scheme=self._origin.scheme, netloc=self.host, fragment="").geturl()

    def get(self, address: str, parse: Callable[[bytes], T], told: Told = lambda *_: None) -> T:
        """`parse` may raise Passing, to have the request made again."""
        if self._unreachable:
            raise self._unreachable
        pauses = list(limits.PAUSES)
        while True:
            try:
                return parse(self._followed(address, told))
            except Unreachable as fault:
                # With no network at all, say so at once.
                if not (self.reached and pauses):
                    self._unreachable = fault
                    raise
                time.sleep(pauses.pop(0))
            except Passing as fault:
                if not (pauses or self.reached):  # as behind a firewall that accepts and then hangs up
                    self._unreachable = Unreachable(f"{self.host} gives no answer.")
                    raise self._unreachable from fault
                if not pauses:
                    raise
                time.sleep(max(pauses.pop(0), min(fault.wait, limits.LONGEST_PAUSE)))

    def _followed(self, address: str, told: Told) -> bytes:
        for _ in range(limits.REDIRECTS + 1):
            reply = self._in_time(address, told)
            if not reply.location:
                return reply.body
            address = self.address(reply.location, address)
        raise Failure(f"{self.host} redirects more than {limits.REDIRECTS} times.")

    def _in_time(self, address: str, told: Told) -> _Reply:
        """A socket's timeout starts anew with each byte, so the whole reply is timed from another thread."""
        news: queue.SimpleQueue[_Reply | Exception | Callable[[], None]] = queue.SimpleQueue()
        given_up = threading.Event()

        def ask() -> None:
            try:
                news.put(self._ask(address, lambda *size: news.put(lambda: told(*size)), given_up))
            except Exception as error:
                news.put(error)

        threading.Thread(target=ask, daemon=True).start()
        deadline = time.monotonic() + limits.REPLY_SECONDS
        try:
            while time.monotonic() < deadline:
                try:
                    item = news.get(timeout=0.1)  # short, as Windows takes no Ctrl-C during the wait
                except queue.Empty:
                    continue
                if isinstance(item, _Reply):
                    return item
                if isinstance(item, exceptions.HTTPError):
                    raise self._worded(item) from item
                if isinstance(item, Exception):
                    raise item
                item()
        finally:
            given_up.set()
        raise Failure(f"{self.host} took more than {limits.REPLY_SECONDS:g} seconds over one reply.")

    def _ask(self, address: str, told: Told, given_up: threading.Event) -> _Reply:
        response = self._pool.request(
            "GET",
            address,
            headers=_HEADERS,
            timeout=urllib3.Timeout(connect=limits.CONNECT_SECONDS, read=limits.SILENCE_SECONDS),
            retries=False,
            redirect=False,
            preload_content=False,
        )
        self.reached = True
        with response:
            if location := response.get_redirect_location():
                return _Reply(b"", location)
            self._require_success(response)
            size = None if "Content-Encoding" in response.headers else response.length_remaining
            body = bytearray()
            while not given_up.is_set() and (chunk := response.read1(_CHUNK, decode_content=True)):
                body += chunk
                if max(len(body), size or 0) > limits.REPLY_BYTES:
                    most = limits.REPLY_BYTES / MEGABYTE
                    raise Failure(f"A reply from {self.host} is over the limit of {most:g} MB.")
                told(len(body), size)
            if size and len(body) < size:
                raise Passing(f"The reply from {self.host} was cut short.")
            return _Reply(bytes(body))

    def _require_success(self, response: urllib3.BaseHTTPResponse) -> None:
        why = f"{self.host} answered with status {response.status}."
        if response.status == _TOO_MANY_REQUESTS or response.status >= 500:
            wait = response.headers.get("Retry-After", "")
            raise Passing(why, float(wait) if wait.isdecimal() else 0.0)
        if response.status != 200:
            raise Failure(why)

    def _worded(self, error: exceptions.HTTPError) -> Failure:
        if isinstance(error, exceptions.ProxyError) and self._proxy:
            return Unreachable(f"The proxy {self._proxy.netloc} gave no connection to {self.host}.")
        if isinstance(error, exceptions.ConnectTimeoutError):  # also a refusal, and a name that is not found
            return Unreachable(f"{self.host} cannot be reached.")
        if isinstance(error, exceptions.SSLError) and not self.reached:
            return Unreachable(
                f"No secure connection to {self.host} that this computer trusts could be made."
            )
        if isinstance(error, exceptions.ReadTimeoutError):
            return Passing(f"{self.host} stopped answering.")
        return Passing(f"The reply from {self.host} was cut short.")


def _proxy_for(scheme: str, host: str) -> urllib3.util.Url | None:
    proxies = urllib.request.getproxies()
    proxy = proxies.get(scheme) or proxies.get("all")
    if not proxy or urllib.request.proxy_bypass(host):
        return None
    with suppress(exceptions.LocationParseError):
        url = urllib3.util.parse_url(proxy if "://" in proxy else f"http://{proxy}")
        if url.scheme in ("http", "https") and url.host:
            return url
    # Not quoted, as it may hold a password.
    raise InputError(
        f"The system's proxy is no http:// or https:// address. Set {scheme.upper()}_PROXY to one."
    )


def _pool(proxy: urllib3.util.Url | None) -> urllib3.PoolManager:
    certificates = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if proxy is None:
        return urllib3.PoolManager(ssl_context=certificates)
    return urllib3.ProxyManager(
        f"{proxy.scheme}://{proxy.netloc}",
        proxy_headers=urllib3.make_headers(proxy_basic_auth=proxy.auth and unquote(proxy.auth)),
        proxy_ssl_context=certificates if proxy.scheme == "https" else None,
        ssl_context=certificates,
    )
