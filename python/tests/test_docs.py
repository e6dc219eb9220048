"""Runs the `python` fences of the manual, in order. One with `>>>` must print what it shows."""

import doctest
import re
from pathlib import Path

import pytest

import parsewood

TOP = Path(__file__).resolve().parents[2]
PAGES = [
    page.relative_to(TOP).as_posix()
    for pattern in ["*.md", "docs/*.md", "python/*.md"]
    for page in sorted(TOP.glob(pattern))
    if "```python" in page.read_text("utf-8")
]


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(repository, page, monkeypatch):
    monkeypatch.chdir(repository)
    text = (repository / page).read_text("utf-8")
    fences = list(re.finditer(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    assert fences
    names, runner = {}, doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for fence in fences:
        code, line = fence[1], text.count("\n", 0, fence.start(1))
        if code.startswith(">>>"):
            test = doctest.DocTestParser().get_doctest(code, names, page, page, line)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
        else:
            exec(compile("\n" * line + code, page, "exec"), names)


def test_the_packages_own_example_runs():
    example = doctest.DocTestParser().get_doctest(parsewood.__doc__, {}, "parsewood", None, 0)
    assert doctest.DocTestRunner().run(example) == (0, 3)
