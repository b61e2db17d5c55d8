"""Getting the files of a collection from a web server."""

from http import HTTPStatus

import requests
import urllib3
from requests.adapters import HTTPAdapter

from lstui.inputs.sources import FetchedSource
from lstui.version import __version__

# Seconds to wait for a connection, or for more data.
TIMEOUT = 10.0
BUSY = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE)
# A request is made up to three times, and a server's Retry-After is obeyed for up to five minutes.
RETRY = urllib3.Retry(
    total=2,
    backoff_factor=0.5,
    status_forcelist=(*BUSY, 500, 502, 504),
    retry_after_max=300,
    raise_on_status=False,
)


class FileUnavailableError(Exception):
    """This file cannot be fetched, but others may be."""


class ServerUnavailableError(Exception):
    """The server does not answer, or stays busy, so no further file is tried."""


class Downloader:
    """Downloads files from a server that has them in one of the folders with these addresses."""

    def __init__(self, folders: list[str]) -> None:
        self._folders = folders

    def get(self, source: FetchedSource) -> bytes:
        """Return the file, with the right checksum. Its folder is tried first for the next one."""
        causes = []
        for folder in self._folders:
            status, content = _request(folder + source.path.name, source.size + 1)
            if source.matches(content):
                self._folders.sort(key=lambda other: other != folder)
                return content
            if status in BUSY:
                raise ServerUnavailableError(f"{folder} is busy (HTTP {status})")
            if status != HTTPStatus.NOT_FOUND:
                causes.append("wrong checksum" if status == HTTPStatus.OK else f"HTTP {status}")
        raise FileUnavailableError(causes[0] if causes else "HTTP 404")


def _request(url: str, most_bytes: int) -> tuple[int, bytes]:
    """Return the status of the response, and the start of its body."""
    headers = {"User-Agent": f"lstui/{__version__}"}
    try:
        with requests.Session() as session:
            for scheme in ("http://", "https://"):
                session.mount(scheme, HTTPAdapter(max_retries=RETRY))
            with session.get(url, headers=headers, timeout=TIMEOUT, stream=True) as response:
                return response.status_code, response.raw.read(most_bytes, decode_content=True)
    except (requests.RequestException, ValueError) as error:
        raise ServerUnavailableError(f"cannot get {url}: {_first_cause(error)}") from None
    except urllib3.exceptions.HTTPError:
        raise FileUnavailableError("the connection was dropped") from None


def _first_cause(error: BaseException) -> BaseException:
    """Return the error that began it, such as the system's, without the libraries' wrappings."""
    return _first_cause(error.__context__) if error.__context__ else error
