"""Against AsyncSSH's SFTP server, which shares no code with the client."""

import asyncio
import threading
from types import SimpleNamespace

import asyncssh
import pytest

from qa.errors import Area0Error
from qa.section import Secret
from qa.sources.fetch import fetch
from qa.sources.settings import SourceSettings


@pytest.fixture
def ils(tmp_path):
    host_key, user_key = (asyncssh.generate_private_key("ssh-ed25519") for _ in range(2))
    ils = SimpleNamespace(out=tmp_path / "server" / "out", passwords=[], on_open=lambda channel: None)
    ils.out.mkdir(parents=True)

    class Login(asyncssh.SSHServer):
        def password_auth_supported(self):
            return True

        def validate_password(self, username, password):
            ils.passwords.append(password)
            return (username, password) == ("ils", "right")

    class Files(asyncssh.SFTPServer):
        def __init__(self, channel):
            super().__init__(channel, chroot=bytes(ils.out.parent))

        def open(self, *arguments):
            ils.on_open(self.channel)
            return super().open(*arguments)

    async def listen():
        users = asyncssh.import_authorized_keys(user_key.export_public_key().decode())
        return await asyncssh.listen(
            "127.0.0.1",
            0,
            server_factory=Login,
            server_host_keys=[host_key],
            authorized_client_keys=users,
            sftp_factory=Files,
        )

    loop = asyncio.new_event_loop()
    server = loop.run_until_complete(listen())
    threading.Thread(target=loop.run_forever, daemon=True).start()
    ils.host = f"[127.0.0.1]:{server.get_port()}"
    ils.known_hosts, ils.key_file = tmp_path / "known_hosts", tmp_path / "key"
    ils.known_hosts.write_text(f"{ils.host} {host_key.export_public_key().decode()}")
    user_key.write_private_key(ils.key_file)

    def take(path="/out", watermark=None, delta=False, **settings):
        settings = {"password": Secret("right"), "known_hosts": ils.known_hosts, "settle_seconds": 0} | settings
        url = f"sftp://ils@127.0.0.1:{server.get_port()}{path}"
        return fetch([url], tmp_path / "work", SourceSettings(**settings), watermark or {}, delta=delta)

    ils.take = take
    (ils.out / "a.mrc").write_bytes(b"first")
    yield ils
    loop.call_soon_threadsafe(server.close)
    loop.call_soon_threadsafe(loop.stop)


def contents(fetched):
    return [file.read_bytes() for file in fetched.files]


def test_a_folder_gives_only_its_new_files_to_a_delta(ils):
    first = ils.take()
    assert contents(first) == [b"first"]
    (ils.out / "b.ids").write_bytes(b"b7\n")
    second = ils.take(watermark=first.watermark, delta=True)
    assert (contents(second), second.deletion_lists) == ([b"b7\n"], second.files)


def test_one_file_with_a_key(ils):
    (ils.out / "b.mrc").write_bytes(b"another")
    assert contents(ils.take("/out/a.mrc", password=Secret(), key_file=ils.key_file)) == [b"first"]


def test_an_unknown_host_gets_no_password_and_the_error_says_what_to_add(ils):
    ils.known_hosts.write_text("")
    with pytest.raises(Area0Error, match="is not known") as error:
        ils.take()
    assert ils.passwords == []
    ils.known_hosts.write_text(str(error.value).partition("known_hosts: ")[2])
    assert contents(ils.take()) == [b"first"]


def test_authorities_and_revoked_keys_in_known_hosts_are_understood(ils):
    own = ils.known_hosts.read_text()
    key = own.partition(" ")[2]
    ils.known_hosts.write_text(f"@cert-authority *.example {key}{own}")
    assert contents(ils.take()) == [b"first"]
    for lines, words in (
        (f"@cert-authority * {key}", "cannot use @cert-authority"),
        (f"@revoked * {key}{own}", "revokes"),
    ):
        ils.known_hosts.write_text(lines)
        with pytest.raises(Area0Error, match=words):
            ils.take()


def test_a_changed_host_key_gets_no_password(ils):
    other = asyncssh.generate_private_key("ssh-ed25519").export_public_key().decode()
    ils.known_hosts.write_text(f"{ils.host} {other}")
    with pytest.raises(Area0Error, match="host key has changed"):
        ils.take()
    assert ils.passwords == []


def test_a_wrong_password_is_tried_once_and_never_shown(ils):
    with pytest.raises(Area0Error, match="refused the password") as error:
        ils.take(password=Secret("hunter2"))
    assert ils.passwords == ["hunter2"]
    assert "hunter2" not in str(error.value)


def test_a_missing_folder_is_named(ils):
    with pytest.raises(Area0Error, match="/elsewhere: the server has no such file"):
        ils.take("/elsewhere")


@pytest.mark.parametrize("fault", ["grows", "hangs up"])
def test_a_copy_that_went_wrong_is_made_again(ils, fault, caplog):
    def once(channel):
        ils.on_open = lambda channel: None
        (ils.out / "a.mrc").write_bytes(b"first and last")
        if fault == "hangs up":
            channel.get_connection().abort()

    ils.on_open = once
    assert contents(ils.take()) == [b"first and last"]
    assert "Trying again" in caplog.text
