"""Today's command takes every flag of each release, and answers as that release did."""

import json
import signal
import sys
from pathlib import Path

import pytest

from command_line import Rules, differences, run
from pacti.__main__ import main


def frozen(name):
    """A test case for each entry of the file `name` of each release: the release's folder, the key and the value."""
    return [
        pytest.param(file.parent, key, value, id=f"{file.parent.name}: {key}")
        for file in sorted(Path(__file__).parent.glob(f"*/{name}"))
        for key, value in json.loads(file.read_text("utf-8")).items()
    ]


@pytest.fixture
def accepts(monkeypatch):
    """Whether the command takes some arguments. It checks them before it reaches a last `--help`."""

    def accepts(arguments):
        monkeypatch.setattr(sys, "argv", ["pacti", *arguments.split(), "--help"])
        return main() == 0

    handler = signal.getsignal(signal.SIGINT)
    yield accepts
    signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize(("release", "command", "flags"), frozen("flags.json"))
def test_every_flag_and_value_is_taken(release, command, flags, accepts):
    assert [flag for flag in flags if not accepts(f"{command} {flag}")] == []


@pytest.mark.parametrize("arguments", ["absent", "check --absent", "check -z", "check --format absent"])
def test_an_unknown_command_flag_or_value_is_not_taken(arguments, accepts):
    assert not accepts(arguments)


@pytest.mark.parametrize(("release", "line", "answer"), frozen("answers.json"))
def test_the_answer_means_the_same(release, line, answer):
    assert list(differences(answer, run(line, release / "files"), Rules.of(release))) == []


def answer(guarantee="y <= x", kind="choice", message="words", **others):
    contract = {"input_vars": ["x"], "output_vars": ["y"], "assumptions": [], "guarantees": [guarantee]}
    return {"contract": contract, "notes": [{"kind": kind, "message": message}], "value": "1", **others}


@pytest.mark.parametrize("changed", [answer("2*x >= 2*y"), answer(message="others"), answer(added=1)])
def test_rewording_and_new_keys_are_no_difference(changed):
    assert not any(differences(answer(), changed, Rules()))


@pytest.mark.parametrize(
    "changed", [answer("y < x"), answer(kind="reading"), answer(value="2"), answer(value=1), answer(notes=[]), {}]
)
def test_another_meaning_or_a_lost_key_is_a_difference(changed):
    assert any(differences(answer(), changed, Rules()))


RULES = Rules(("/trace",), ("/terms",), {"output_vars": ["i"], "units": {"i": "mA"}})


@pytest.mark.parametrize(
    ("old", "new", "is_different"),
    [
        ({"term": "i <= 500 [mA]"}, {"term": "i <= 0.5 [A]"}, False),
        ({"term": "i <= 5 [mA]"}, {"term": "i <= 5 [A]"}, True),
        ({"region": ["0 <= i <= 1 [A]"]}, {"region": ["i >= 0", "i <= 1 [A]"]}, False),
        ({"region": ["0 <= i <= 1 [A]"]}, {"region": ["i <= 1 [A]"]}, True),
        ({"trace": [{"i": "1"}]}, {"trace": [{"i": "2"}]}, False),
        ({"trace": [{"i": "1"}]}, {"trace": [{"i": "1"}, {"i": "1"}]}, True),
        ({"terms": []}, {"terms": ["i >= 0"]}, False),
        ({"terms": []}, {"terms": None}, True),
        ({"steps": [{"value": "1"}]}, {"steps": [{"value": "2"}]}, True),
        ({"coverage": "sampled", "trials": [1]}, {"coverage": "sampled", "trials": []}, False),
        ({"coverage": "exact", "trials": [1]}, {"coverage": "exact", "trials": []}, True),
    ],
)
def test_a_release_leaves_free_only_what_its_rules_say(old, new, is_different):
    assert any(differences(old, new, RULES)) == is_different
