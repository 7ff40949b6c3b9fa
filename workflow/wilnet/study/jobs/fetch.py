"""Find or download a published data file, and verify it."""

import os
import shutil
import socket
import sys
import tempfile
import time
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from wilnet.errors import WilnetError
from wilnet.study.experiment import Entry
from wilnet.system import limits
from wilnet.system.files import atomic_path, sha256

ATTEMPTS = 3
TIMEOUT = (10, 60)  # seconds to connect, and between bytes
PAUSE, LONGEST_PAUSE = 1.0, 120.0  # seconds before another attempt
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)


def run(*, download: Entry, data_dir: str, file: str) -> None:
    """Copy the file into the results. `download` may give its `sha256` and its `sources`."""
    data_dir = os.environ.get("WILNET_DATA_DIR") or data_dir
    folders = [Path(data_dir).expanduser()] if data_dir else []
    checksum, sources = download.get("sha256"), download.get("sources", [])
    found = fetch(Path(file).name, checksum, sources, folders, Path("resources"))
    with atomic_path(file) as partial:
        shutil.copyfile(found, partial)
    print(f"Used the copy at {found}.", file=sys.stderr)


def fetch(
    name: str,
    checksum: str | None,
    sources: Sequence[dict[str, str]],
    folders: Sequence[Path],
    resources: Path,
) -> Path:
    """A verified copy: from `folders`, from under `resources`, or from each source in turn."""
    failures = []
    for path in [*(folder / name for folder in folders), *_placed(name, resources)]:
        try:
            _verify(path, checksum)
            return path
        except (WilnetError, OSError) as error:
            failures.append(f"{path}: {getattr(error, 'strerror', None) or error}")
    destination = resources / "downloads" / name
    for source in sources:
        try:
            with tempfile.TemporaryDirectory(prefix="wilnet-") as folder:
                path = _download(source["url"], Path(folder, "download"))
                if "member" in source:
                    path = _extract(path, source["member"])
                _verify(path, checksum)
                with atomic_path(destination) as partial:
                    shutil.copyfile(path, partial)
            return destination
        except (
            WilnetError,
            OSError,
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
        ) as error:
            failures.append(f"{source['url']}: {_cause(error)}")
    expected = f" (SHA-256 {checksum})" if checksum else ""
    raise WilnetError(
        "\n  ".join([f"Could not get {name}.", *(failures or ["No source is listed for it."])])
        + f"\nPut the file{expected} at {destination}, or in WILNET_DATA_DIR, and run again."
    )


def _placed(name: str, resources: Path) -> list[Path]:
    """Return the files of this name under a folder. Unlike `rglob`, this enters linked folders."""
    found, seen = [], set()
    for folder, inner, files in os.walk(resources, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:  # a link may lead in a circle
            inner.clear()
        elif name in files:
            found.append(Path(folder, name))
        seen.add(real)
    return sorted(found)


def _cause(error: Exception) -> str:
    if isinstance(error, requests.Timeout):
        return "timed out"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the download was cut short"
    if isinstance(error, requests.ConnectionError):
        return f"no connection ({_obstacle(error)})"
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code} {error.response.reason}".strip()
    return str(error)


def _obstacle(error: BaseException) -> str:
    """Name what stopped a connection. The libraries wrap the system's reason in several errors."""
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy cannot be reached, or refused"
    if isinstance(error, requests.exceptions.SSLError):
        return "a secure connection could not be set up"
    inner: BaseException | None = error
    while inner:
        if isinstance(inner, socket.gaierror):
            return "the host's name was not found"
        if isinstance(inner, TimeoutError):
            return "timed out"
        if isinstance(inner, OSError) and inner.strerror:
            return inner.strerror.lower()
        inner = inner.__cause__ or inner.__context__
    return "the server did not answer"


def _verify(path: Path, checksum: str | None) -> None:
    found = sha256(path)
    if checksum not in (None, found):
        raise WilnetError(f"wrong checksum {found}, so it is damaged or an edited copy")


def _download(url: str, path: Path, attempt: int = 1) -> Path:
    try:
        with requests.get(url, stream=True, timeout=TIMEOUT) as response, path.open("wb") as file:
            response.raise_for_status()
            for chunk in response.iter_content(1 << 20):
                file.write(chunk)
                limits.check_unpacked_size(file.tell())
    except requests.RequestException as error:
        is_final = error.response is not None and error.response.status_code not in _WORTH_RETRYING
        pause = max(PAUSE * 2 ** (attempt - 1), _asked_pause(error.response))
        if is_final or attempt == ATTEMPTS or pause > LONGEST_PAUSE:
            raise
        time.sleep(pause)
        return _download(url, path, attempt + 1)
    return path


def _asked_pause(response: requests.Response | None) -> float:
    """Return the seconds for which a busy server asks to be left alone."""
    if response is None:
        return 0
    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except InvalidHeader:
        return 0


def _extract(path: Path, member: str) -> Path:
    """By base name, as archives are repacked under other folders."""
    extracted = path.with_name("member")
    with zipfile.ZipFile(path) as archive:
        found = [item for item in archive.infolist() if PurePosixPath(item.filename).name == member]
        if not found:
            raise WilnetError(f"the archive has no member {member}")
        limits.check_unpacked_size(found[0].file_size)
        with archive.open(found[0]) as packed, extracted.open("wb") as file:
            shutil.copyfileobj(packed, file)
    return extracted
