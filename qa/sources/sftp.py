"""A file or a drop folder on an SFTP server whose host key is known."""

import logging
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

import paramiko
from msgspec.structs import replace

from qa.errors import Area0Error
from qa.language import Text
from qa.sources.drop import settled
from qa.sources.known_hosts import trust
from qa.sources.location import Address
from qa.sources.retries import Outage, patiently
from qa.sources.selection import Listed, Selection, Wish, select
from qa.sources.settings import SourceSettings

# It logs a traceback for each failure that is explained below.
logging.getLogger("paramiko").setLevel(logging.CRITICAL)


def take(
    address: Address, into: Path, settings: SourceSettings, seen: list[str], delta: bool
) -> tuple[list[Path], list[str]]:
    files, selection = download(address, into, settings, seen, Wish("delta" if delta else "full"))
    return list(files), selection.seen


def download(
    address: Address, into: Path, settings: SourceSettings, seen: list[str], wish: Wish
) -> tuple[dict[Path, str], Selection]:
    """Each copy, with the name that it has on the server."""
    # /~/exports is relative to the account's home, as in curl.
    remote = PurePosixPath(unquote(address.url.path).removeprefix("/~/") or ".")

    def attempt() -> tuple[dict[Path, str], Selection]:
        with _connection(address, settings) as sftp:
            if _is_folder(sftp, remote, address):
                folder, wanted = remote, settings
                listing = partial(_folder, sftp, remote, wish)
            else:
                folder, wanted = remote.parent, replace(settings, pattern="*", full_export="all")
                listing = partial(_file, sftp, remote, settings.done_marker)
            selection = select(str(address), settled(str(address), listing, wanted, set(seen)), wanted, set(seen), wish)
            # Only the last part of the server's path is kept, so it cannot choose where a file lands.
            copies = {into / str(number) / file.path.name: file for number, file in enumerate(selection.files, 1)}
            for path, file in copies.items():
                _download(sftp, file._replace(path=folder / file.path), path, address)
            return {path: str(file.path) for path, file in copies.items()}, selection

    return patiently(attempt, settings)


@contextmanager
def _connection(address: Address, settings: SourceSettings) -> Iterator[paramiko.SFTPClient]:
    with paramiko.SSHClient() as client:
        trust(client, settings.known_hosts)
        _log_in(client, address, settings)
        try:
            with client.open_sftp() as sftp:
                if channel := sftp.get_channel():
                    channel.settimeout(settings.timeout_seconds)
                yield sftp
        except (paramiko.SSHException, paramiko.SFTPError, EOFError, ConnectionError, TimeoutError) as error:
            raise Outage(
                Text("{address}: the connection broke ({error})").format(
                    address=address, error=str(error) or type(error).__name__
                )
            ) from None
        except OSError as error:
            if error.errno is None:  # how paramiko reports a closed socket and the server's own failures
                raise Outage(Text("{address}: {error}").format(address=address, error=error)) from None
            raise Area0Error(Text("{address}: {error}").format(address=address, error=error)) from None


def _log_in(client: paramiko.SSHClient, address: Address, settings: SourceSettings) -> None:
    if settings.key_file and not settings.key_file.is_file():
        raise Area0Error(Text("source.key_file: there is no file {key_file}").format(key_file=settings.key_file))
    by_default = not (address.password or settings.key_file)
    try:
        client.connect(
            address.url.hostname or "",
            address.url.port or 22,
            username=address.user or None,
            password=address.password or None,
            key_filename=str(settings.key_file) if settings.key_file else None,
            allow_agent=by_default,
            look_for_keys=by_default,
            timeout=settings.timeout_seconds,
            banner_timeout=settings.timeout_seconds,
        )
    except paramiko.BadHostKeyException as error:
        raise Area0Error(
            Text(
                "{address}: the host key has changed to {fingerprint}, so this may be another server. No "
                "password was sent. If its owner confirms the new key, replace the host's line in known_hosts."
            ).format(address=address, fingerprint=error.key.fingerprint)
        ) from None
    except (paramiko.SSHException, EOFError, OSError) as error:
        transport = client.get_transport()
        if transport and transport.initial_kex_done and isinstance(error, paramiko.SSHException):
            raise Area0Error(
                Text('{address}: the server refused the password or key of "{user}".').format(
                    address=address, user=address.user
                )
            ) from None
        raise Outage(
            Text("{address}: cannot connect ({error})").format(
                address=address, error=str(error) or type(error).__name__
            )
        ) from None


def _is_folder(sftp: paramiko.SFTPClient, remote: PurePosixPath, address: Address) -> bool:
    try:
        return stat.S_ISDIR(sftp.stat(str(remote)).st_mode or 0)
    except FileNotFoundError:
        raise Area0Error(Text("{address}: the server has no such file or folder.").format(address=address)) from None


def _listed(path: PurePosixPath, status: paramiko.SFTPAttributes) -> Listed:
    return Listed(status.st_mtime or 0, path, status.st_size or 0)


def _folder(sftp: paramiko.SFTPClient, folder: PurePosixPath, wish: Wish) -> list[Listed]:
    files = (file._replace(path=file.path.relative_to(folder)) for file in _walk(sftp, folder))
    return [file for file in files if not wish.theirs(file.path)]


def _walk(sftp: paramiko.SFTPClient, folder: PurePosixPath) -> Iterator[Listed]:
    for entry in sftp.listdir_attr(str(folder)):
        if entry.filename.startswith("."):
            continue
        path = folder / entry.filename
        if stat.S_ISDIR(entry.st_mode or 0):
            yield from _walk(sftp, path)
        elif stat.S_ISREG((status := sftp.stat(str(path)) if stat.S_ISLNK(entry.st_mode or 0) else entry).st_mode or 0):
            yield _listed(path, status)


def _file(sftp: paramiko.SFTPClient, path: PurePosixPath, done_marker: str) -> list[Listed]:
    paths = [path]
    if done_marker and path.name + done_marker in sftp.listdir(str(path.parent)):
        paths.append(path.with_name(path.name + done_marker))
    return [_listed(PurePosixPath(each.name), sftp.stat(str(each))) for each in paths]


def _download(sftp: paramiko.SFTPClient, file: Listed, path: Path, address: Address) -> None:
    path.parent.mkdir(exist_ok=True)
    sftp.get(str(file.path), str(path), max_concurrent_prefetch_requests=64)
    if _listed(file.path, sftp.stat(str(file.path))) != file or path.stat().st_size != file.size:
        raise Outage(
            Text("{address}: {name} changed while it was being copied").format(address=address, name=file.path.name)
        )
    os.utime(path, (file.modified, file.modified))
