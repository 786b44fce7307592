"""The cache of compiled templates saves time, and never changes a page."""

import pwd

import pytest
from jinja2 import DictLoader, Environment

from qa.web.dashboard import compiled


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return tmp_path / "area0"


@pytest.fixture
def render(tmp_path, cache):
    """As a new process would. Gives the page, and whether its template had to be compiled."""

    def render(source="{{ title }}", autoescape=True):
        (module := tmp_path / "pages.py").write_text(f"autoescape = {autoescape}")
        compilations = []

        class Counting(Environment):
            def compile(self, *arguments):
                compilations.append(arguments)
                return super().compile(*arguments)

        loader, kept = DictLoader({"page": source}), compiled.template_cache(str(module))
        templates = Counting(loader=loader, bytecode_cache=kept, autoescape=autoescape)
        return templates.get_template("page").render(title="<b>"), bool(compilations)

    return render


def test_a_template_is_compiled_once(render):
    assert [render(), render()] == [("&lt;b&gt;", True), ("&lt;b&gt;", False)]


def test_a_changed_template_is_compiled_again(render):
    render()
    assert render("{{ title }}!") == ("&lt;b&gt;!", True)


def test_a_template_compiled_under_other_options_is_not_used(render):
    assert render(autoescape=False) == ("<b>", True)
    assert render(autoescape=True) == ("&lt;b&gt;", True)


def test_a_file_cut_short_anywhere_is_replaced(render, cache):
    render()
    (kept,) = (cache / "templates").iterdir()
    whole = kept.read_bytes()
    for size in (*range(100), len(whole) // 2, len(whole) - 1):
        kept.write_bytes(whole[:size])
        assert render() == ("&lt;b&gt;", True)
    assert render() == ("&lt;b&gt;", False)


def test_a_cache_folder_that_cannot_be_made_only_costs_time(render, cache):
    cache.write_text("a file is in the way")
    assert [render(), render()] == [("&lt;b&gt;", True)] * 2


def test_a_user_without_a_home_gets_pages_and_no_stray_folder(render, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("XDG_CACHE_HOME")
    monkeypatch.delenv("HOME", raising=False)
    monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
    assert [render(), render()] == [("&lt;b&gt;", True)] * 2
    assert [path.name for path in tmp_path.iterdir()] == ["pages.py"]
