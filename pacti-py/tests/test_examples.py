import doctest
import importlib
import pkgutil
from pathlib import Path

import nbclient
import nbformat

import pacti


def test_docstrings():
    modules = [pacti, *(importlib.import_module(one.name) for one in pkgutil.walk_packages(pacti.__path__, "pacti."))]
    failed, tried = map(sum, zip(*map(doctest.testmod, modules), strict=True))
    assert tried and not failed


def test_the_manual(examples, monkeypatch):
    monkeypatch.chdir(examples.parent)
    text = Path("docs/python.md").read_text(encoding="utf-8").replace("\n```", "\n\n```")
    test = doctest.DocTestParser().get_doctest(text, {}, "python.md", "docs/python.md", 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert tried and not failed


def test_the_notebook(examples):
    notebook = nbformat.read(examples / "python" / "getting-started.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": examples / "python"}}).execute()
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert {"text/latex", "image/png"} <= shown


def test_the_sweep_finds_the_same_on_threads_and_on_a_cluster(python, examples):
    sweep = [examples / "python" / "sweep.py", "--designs=12", "--steps=10", "--shortest=12", "--workers=2"]
    on_threads = python(*sweep)
    assert "the most data" in on_threads and "these conflict" in on_threads
    assert python(*sweep, "--dask") == on_threads


def test_the_command(python, examples):
    assert "chain" in python("-m", "pacti", "check", examples / "amplifier-chain.toml")
    python("-m", "pacti", "check", examples / "amplifier-chain.toml", "--set", "first_gain=5", status=1)
