from pathlib import Path

import pytest

from qa.errors import Area0Error
from qa.settings.load import load_settings, to_environment


@pytest.fixture
def settings_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "area0.toml"


def test_flags_beat_variables_and_variables_beat_the_file(settings_file, monkeypatch):
    settings_file.write_text('lang = "es"\njobs = 1\n[source]\npattern = "*.mrc"\noai_set = "file"\n')
    monkeypatch.setenv("AREA0_JOBS", "2")
    monkeypatch.setenv("AREA0_SOURCE_OAI_SET", "variable")
    monkeypatch.setenv("AREA0_NOTIFY_EMAIL", "a@library.example, b@library.example")
    settings = load_settings(lang=None, source={"oai_set": "flag", "pattern": None})
    assert (settings.lang, settings.jobs, settings.source.pattern, settings.source.oai_set) == (
        "es",
        2,
        "*.mrc",
        "flag",
    )
    assert settings.notify.email == ("a@library.example", "b@library.example")


def test_paths_are_relative_to_the_file_that_names_them(tmp_path, monkeypatch):
    (tmp_path / "other.toml").write_text('data = "store"\n[source]\nlocations = ["drop", "sftp://127.0.0.1/out"]')
    monkeypatch.setenv("AREA0_CONFIG", str(tmp_path / "other.toml"))
    settings = load_settings()
    assert settings.data == tmp_path / "store"
    assert settings.source.locations == (str(tmp_path / "drop"), "sftp://127.0.0.1/out")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_saved_on_windows(settings_file, encoding):
    settings_file.write_bytes('data = "catálogo"\r\n'.encode(encoding))
    assert load_settings().data == Path("catálogo")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"[source]\npatern = 'x'", 'no setting "source.patern". Did you mean "pattern"'),
        (b"[sorce]", r'no table \[sorce\]. Did you mean "source"'),
        (b"[source]\njobs = 2", '"jobs" belongs at the top'),
        (b"solr = 'x'", r"write \[solr\]"),
        (b"lang = 'esp'", 'lang: "esp" is not allowed. Did you mean "es"'),
        (b"jobs = -1", "jobs: expected a whole number >= 0"),
        (b"[source]\npassword = 1234", "source.password: expected text in quotes"),
        (b'data = "C:\\exports"', "line 1.*single quotes"),
        ('\n\ndata = "каталог"'.encode("cp1251"), "line 3: the text is not UTF-8"),
        (b"\n# \x00\x01\x02", "line 2: the text is not UTF-8"),
    ],
)
def test_a_slip_is_named_with_its_place(settings_file, text, message):
    settings_file.write_bytes(text)
    with pytest.raises(Area0Error, match=f"area0.toml.*{message}"):
        load_settings()


def test_a_misspelt_variable_names_the_nearest(monkeypatch):
    monkeypatch.setenv("AREA0_SOLR_ULR", "x")
    with pytest.raises(Area0Error, match='Did you mean "AREA0_SOLR_URL"'):
        load_settings()


def test_a_child_process_gets_the_same_settings_and_secrets_never_print(settings_file, monkeypatch):
    settings = load_settings(data=settings_file.parent, source={"password": "hunter2", "locations": ["a,b"]})
    settings_file.write_text("jobs = 'not read by the child'")
    for name, value in to_environment(settings).items():
        monkeypatch.setenv(name, value)
    assert load_settings() == settings
    assert "hunter2" not in repr(settings)
