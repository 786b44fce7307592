"""Which SFTP hosts to trust. Paramiko's own reader fails on OpenSSH's @cert-authority and @revoked lines."""

from contextlib import suppress
from pathlib import Path

import paramiko
from paramiko.hostkeys import HostKeyEntry, InvalidHostKey

from qa.errors import Area0Error
from qa.language import Text


def trust(client: paramiko.SSHClient, known_hosts: Path | None) -> None:
    """Have the client accept the keys in the file, and refuse any other."""
    path = known_hosts or Path("~/.ssh/known_hosts").expanduser()
    text = path.read_text("utf-8-sig", errors="replace") if known_hosts or path.is_file() else ""
    lines = [words for line in text.splitlines() if len(words := line.split()) > 2 and not words[0].startswith("#")]
    revoked = {key for words in lines if words[0] == "@revoked" for key in words[3:4]}
    for words in lines:
        if not words[0].startswith("@") and words[2] not in revoked:
            with suppress(InvalidHostKey, paramiko.SSHException, ValueError):  # as ssh passes over a damaged line
                if entry := HostKeyEntry.from_line(" ".join(words)):
                    for host in entry.hostnames:
                        client.get_host_keys().add(host, entry.key.get_name(), entry.key)
    certified = any(words[0] == "@cert-authority" for words in lines)
    client.set_missing_host_key_policy(_Refuse(revoked, certified))


class _Refuse(paramiko.MissingHostKeyPolicy):
    def __init__(self, revoked: set[str], certified: bool) -> None:
        self._revoked, self._certified = revoked, certified

    def missing_host_key(self, client: paramiko.SSHClient, hostname: str, key: paramiko.PKey) -> None:
        if key.get_base64() in self._revoked:
            raise Area0Error(
                Text("the SFTP host {hostname} offers the key {fingerprint}, which known_hosts revokes.").format(
                    hostname=hostname, fingerprint=key.fingerprint
                )
            )
        authority = Text(" area0 cannot use @cert-authority lines.") if self._certified else ""
        raise Area0Error(
            Text(
                "the SFTP host {hostname} is not known.{authority} It offers the key {fingerprint}. If its "
                "owner confirms that, add this line to known_hosts: {hostname} {get_name} {key}"
            ).format(
                hostname=hostname,
                authority=authority,
                fingerprint=key.fingerprint,
                get_name=key.get_name(),
                key=key.get_base64(),
            )
        )
