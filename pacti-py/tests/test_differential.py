"""Python Pacti's API under both packages. Each difference is one that the migration page states."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PAGE = HERE.parents[1] / "docs" / "from-python-pacti.md"
REFUSED = "raises ValueError"

ALIKE = """
[x.name, str(x), repr(x), x == Var("x"), x == y, {x: 1}[Var("x")], Var(3).name]
{"PolyhedralTerm", "PolyhedralTermList", "serializer"} <= starred("pacti.terms.polyhedra")
{"read_contracts_from_file", "write_contracts_to_file"} <= starred("pacti") & starred("pacti.utils")
pacti.terms.polyhedra.polyhedra.PolyhedralTerm is T and pacti.iocontract.iocontract.Var is Var
[isinstance(t, Term), isinstance(amp.a, TermList), isinstance(amp, IoContract)]
issubclass(pacti.utils.errors.IncompatibleArgsError, ValueError)
issubclass(pacti.utils.errors.ContractFormatError, pacti.utils.errors.FileDataFormatError)
[f([1, 1, 2], [3, 2, 3]) for f in (lists.list_union, lists.list_diff, lists.list_intersection, lists.lists_equal)]
[lists.lists_equal([1, 2], [2, 1, 1]), lists.list_remove_indices([5, 6, 7], [0, 2])]

[t, str(t), repr(t), t.variables, t.constant, t.vars, t.copy() == t, hash(t.copy()) == hash(t), t == t.multiply(2)]
[T({x: 0, y: np.float64(1.5)}, np.int64(2)), T(variables={x: Fraction(1, 4)}, constant=1), t + t, t.multiply(-2)]
[t.contains_var(x), t.contains_var(z), t.get_coefficient(y), t.get_coefficient(z), t.get_sign(y)]
[t.get_polarity(x), t.get_polarity(y), t.get_polarity(y, False), t.get_polarity(x, polarity=False)]
t.get_polarity(z)
[t.get_matching_vars({x: True}), t.get_matching_vars({x: True, y: True}), t.get_matching_vars({y: False, z: True})]
[t.isolate_variable(x), t.isolate_variable(y), t.remove_variable(x), t.rename_variable(x, y), t.rename_variable(x, z)]
t.isolate_variable(z)
[t.substitute_variable(x, T({z: 2}, 5)), t.substitute_variable(x, t.isolate_variable(x)), t.substitute_variable(z, t)]
[str(T.to_symbolic(t)), T.to_term(T.to_symbolic(t)), T.term_to_polytope(t, [y, z]), T.polytope_to_term([1], 3, [x])]
T.solve_for_variables(terms("x + y <= 2", "x - y + z <= 0"), [x, y])
[parse("2x + 4y >= 6"), parse("y = 2x + 1"), parse("2 x == 4 y"), parse("|x - y| <= 2"), parse("3(x + y) <= 1e-2")]
[parse("-(1/3) x + (2/3) y <= -(1/7)"), parse("1e-07 x <= 1e+22")]
parse("x <=")
parse("x*y <= 1")
parse("|x| >= 1")
serializer.polyhedral_term_list_to_strings(terms("y = 2x + 1", "x <= 3").terms)
serializer.validate_contract_dict({}, "c", True)
serializer.validate_contract_dict(amp.to_machine_dict(), "c", True)

[str(terms("2x + 4y <= 6", "1 <= x", "|z| <= 0.123456", "y = x + 1")), str(L()), terms("x <= 2.5").to_str_list()]
[terms("x + y <= 1", "z <= 1").vars, terms("x <= 1", "y <= 1").get_terms_with_vars([y]), L().lacks_constraints()]
[f(terms("x <= 2", "y <= 1"), terms("x <= 2", "z <= 1")) for f in (L.__or__, L.__and__, L.__sub__, L.__eq__)]
[terms("x <= 1") <= terms("x <= 2"), terms("x <= 2").refines(terms("x <= 1")), terms("x <= 1").refines(L())]
[terms("x + y <= 1", "x + y >= 2").is_empty(), terms("x <= 1").is_empty(), L().is_empty()]
[terms("x <= 2", "y <= 1", "x + y <= 4").simplify(), terms("x <= 2", "y <= x").simplify(terms("x <= 1"))]
terms("x + y <= 2", "x <= 5").evaluate({x: 1})
terms("x + y <= 2", "x <= 5").evaluate({x: 6})
[terms("x + y <= 2").contains_behavior(values) for values in ({x: 1, y: 1, z: 3}, {x: 1, y: np.float64(1.5)})]
terms("x + y <= 2").contains_behavior({x: 1})
[terms("x <= 2", "y <= x").optimize({x: 1, y: 2}), terms("x <= 2").optimize({x: 1}, maximize=False)]
terms("x <= 2", "x >= 3").optimize({x: 1})
[terms("x + y <= 2").elim_vars_by_refining(terms(known), [y])[0] for known in ("y <= z", "y >= z")]
[terms("x + y <= 2").elim_vars_by_relaxing(terms(known, "z <= 3"), [y])[0] for known in ("y <= z", "y >= z")]
L.termlist_to_polytope(terms("2x + y <= 2"), terms("z <= 1"))
L.polytope_to_termlist(np.array([[1.0, 2.0], [0.0, -1.0]]), np.array([3.0, 4.0]), [x, y])
L.reduce_polytope(np.array([[2.0, 0], [1, 0], [0, 1]]), np.array([2.0, 2, 1]))
[L.is_polytope_empty(np.array([[1.0], [-1.0]]), np.array([0.0, bound])) for bound in (-1, 1)]
[L.verify_polytope_containment(np.eye(2), np.ones(2), np.ones((1, 2)), np.array([bound])) for bound in (1, 2)]
[terms("x <= y").rename_variable(x, z), copy.deepcopy(amp.g), pickle.loads(pickle.dumps(amp.g)), amp.g.copy()]
after(terms("x <= 1"), lambda own: own.terms.append(T({x: -1}, -2))).is_empty()

[amp, str(amp), amp.to_dict(), amp.to_machine_dict(), amp.vars, amp.a.terms, amp.g.terms, str(contract("i", "o"))]
[P(amp.a, amp.g, [i], [o]), IoContract(assumptions=amp.a, guarantees=amp.g, input_vars=[i], output_vars=[o])]
P.from_strings(input_vars=["i"], output_vars=["o"], assumptions=["i <= 1"], guarantees=["i <= 5", "o <= 1", "o <= 2"])
[P.from_dict(amp.to_machine_dict()), contract("i", "o", [], ["o <= i", "o <= i + 1"], simplify=False)]
after(contract("i", "o", ["i <= 1"], ["o <= i", "o <= 2"], simplify=False), P.simplify)
P.from_dict({})
contract("i", "o", ["o <= 1"])
contract("i", "o", [], ["q <= 1"])
contract("i i", "o")
contract("i", "i")
contract("i", "o", [], ["o <= "])
contract("i", "o", [], ["|o| >= 1"])
[*map(scaled, (amp.compose(load), load.compose(amp), amp.compose(other=load, vars_to_keep=["o"], simplify=True)))]
scaled(amp.compose_tactics(load, tactics_order=[1, 2, 3])[0])
amp.compose(load, ["q"])
amp.compose(amp)
contract("", "o", [], ["o >= 0"]).compose(load)
[top.quotient(amp), top.quotient_tactics(amp, tactics_order=[1, 2])[0]]
top.quotient(amp, additional_inputs=[i]).inputvars
[amp.merge(contract("x", "", ["x >= 5"])), P.merge(amp, contract("i", "o", [], ["o <= 4"]))]
amp.merge(load)
"unsatisfiable in context" in message(lambda: amp.merge(contract("", "o", [], ["o >= 50"])))
"unsatisfiable in context" in message(lambda: amp.compose(contract("o", "z", [], ["z = o", "z >= 50"])))
[amp.refines(amp), amp <= contract("i", "o", ["|i| <= 1"], ["o <= 3"]), amp <= contract("i", "o", [], ["o <= 3"])]
[amp.rename_variable(i, x), amp.rename_variable(x, y), amp.rename_variables([("i", "x"), ("x", "y"), ("o", "i")])]
[contract(*ports, [], ["o <= i + 2x"]).rename_variable(x, to) for ports, to in ((("i x", "o"), i), (("i", "o x"), o))]
amp.rename_variable(i, o)
[amp.optimize("2o + i"), amp.optimize("o", maximize=False), amp.get_variable_bounds("o"), top.get_variable_bounds("z")]
[amp.contains_environment(terms(text)) for text in ("i = 0", "i <= 0")]
[amp.contains_implementation(terms(text)) for text in ("o - 2i = 1", "o <= 2i + 1")]
[amp.can_compose_with(load), amp.can_compose_with(amp), top.can_quotient_by(amp), amp.shares_io_with(top)]
[amp == amp.copy(), amp == top, hash(amp) == hash(copy.deepcopy(amp)), pickle.loads(pickle.dumps(amp)) == amp]
after(amp, lambda own: own.a.terms.append(T({i: 1}, 1))).get_variable_bounds("o")
after(amp, lambda own: setattr(own, "a", terms("|i| <= 1"))).get_variable_bounds("o")
after(amp, lambda own: setattr(own.a.terms[0], "constant", 0.5)).get_variable_bounds("o")
scaled(after(amp, lambda own: own.inputvars.append(x)).compose(load))
after(amp, lambda own: own.copy().a.terms.clear())
[saved(amp, load), saved(amp, load, machine_representation=True), saved(modes())]
pacti.read_contracts_from_file("absent.json")
loaded([entry(["o <= 3 i", "0.5 o <= 6", "o <= 20"], comment="mine")])[0].g.terms
loaded([entry(["o <= i", "o >= i + 1", "i <= 1"])])
loaded([entry(["o <= "])])
[saved(amp.rename_variable(i, Var(name)), machine_representation=True) for name in ("θ", "a.b", "_a")]
contract("i x", "o", ["i <= 0"], ["2o <= 2i", "o <= x + 1"]).rename_variable(x, i).g.terms
contract("i x", "o", ["i <= 0", "x >= 1"], ["o <= i"]).rename_variable(x, i)
str(after(amp, lambda own: own.g.terms.append(T({z: 1, o: -1}, 0))))
str(after(amp, lambda own: own.outputvars.clear()))
after(amp, lambda own: setattr(own, "name", 3)).name

[contract("x", "y", ["1000 x <= 1"], ["x = 2y", "0.5 y >= -6"], simplify=flag).to_dict() for flag in (True, False)]
[contract("x", "y", [], [text]).g.terms for text in ("2 y <= 6", "x = 2 y", "2 x + 1 = y", "|3 y| <= 6", "1 <= 2y <= 4")]
contract("x", "y", [], ["y <= 9", "3 x = 6 y", "2 y <= 6", "4 y >= -8"]).g.terms
contract("x", "y", [], ["x = 2 y"]).g.terms[0].get_polarity(y)
after(contract("x", "y", [], ["2 y <= 6"]), lambda own: setattr(own.g.terms[0], "constant", 8)).optimize("y")
after(contract("x", "y", [], ["0.5 y <= 6"]), lambda own: own.g.terms.remove(parse("0.5 y <= 6")[0]))
[f(contract("x", "y", [], ["0.5 y <= 6", "y >= 1"]).g, terms("0.5 y <= 6")) for f in (L.__or__, L.__and__, L.__sub__)]
[(own - own.simplify()).terms for own in (terms("2y <= 6", "y >= 1"), terms("4y <= 20", "2y <= 6", "2x = 4y"))]
P(terms("2 x <= 1"), terms("x = 2 y", "0.5 y >= -6"), [x], [y]).to_machine_dict()
[f(contract("x", "y", [], ["x = 2 y", "2 y <= 6"])).g.terms for f in (P.copy, lambda own: pickle.loads(pickle.dumps(own)))]
contract("x", "y", [], ["x = 2 y", "2 y <= 6"]).rename_variables([("x", "z"), ("y", "x"), ("z", "y")]).g.terms
P.from_dict(contract("x", "y", [], ["x = 2 y", "2 y <= 6"]).to_machine_dict()).g.terms
C.from_strings([["2x <= 9"]], [["y >= 5"], ["x = 2y", "2x <= 1"], ["y <= -1"]], ["x"], ["y"]).to_dict()
[terms("2x = 2").simplify(terms(known)).terms for known in ("x <= 1", "x >= 1", "x <= 2")]
L.reduce_polytope(np.array([[1.0, 0], [-1, 0]]), np.array([1.0, -1]), np.array([[1.0, 0]]), np.array([1.0]))
L.reduce_polytope(np.array([[1.0, 0], [0, 1], [-1, -1], [1, 1]]), np.zeros(4))

[modes(), str(modes()), modes().to_dict(), modes().a.vars, modes().a <= modes().a, modes() == modes()]
[modes().a.contains_behavior({x: value}) for value in (0, 1.5, 2.5)]
[modes().merge(C.from_strings([["x >= 0"]], [["y <= 6"]], ["x"], ["y"])).a.contains_behavior({x: v}) for v in (-1, 1, 1.5, 3)]
[modes().merge(modes()).g.contains_behavior({x: 0, y: value}) for value in (0, 1, 5)]
C(N([terms("x <= 0"), terms("x >= 1")], True), N([terms("y <= x")], False), [x], [y])
N([terms("x <= 1"), terms("x >= 0")], force_empty_intersection=True)
N([terms("x <= 0"), terms("x >= 1")], True).intersect(N([terms("x <= 2", "y <= 1")], True), True) <= N([terms("y <= 1")], True)
N([terms("x <= 0")], False).intersect(N([terms("x >= 1")], False), False).nested_termlist
[N([], False).contains_behavior({x: 0}), N([], False) <= modes().a, modes().a <= N([], False)]
C.from_strings([["x <= "]], [["y <= 1"]], ["x"], ["y"])
C.from_strings([["x <= 1"]], [["x*y >= 1"]], ["x"], ["y"])
amp.optimize("o +")

smt("a", "b", [a >= 0], [b == a * a]).refines(smt("a", "b", [a >= 2], [b >= 4]))
smt("a", "b", [a >= 0], [b == a * a]) <= smt("a", "b", [a >= 1], [b >= 4])
[smt("a", "b", [], [b == a + 1]).compose(smt("b", "c", [b <= 3], [c == b])).a.contains_behavior({Var("a"): v}) for v in (2, 3)]
smt("a", "c", [a >= 0], [c == a + 2]).quotient(smt("a", "b", [a >= 0], [b == a + 1])).vars
smt("a", "b", [], [b >= a]).merge(smt("a", "b", [], [b <= a])).refines(smt("a", "b", [], [b == a]))
smt("", "ok a", [], [z3.Implies(ok, a > 2), ok]).refines(smt("", "ok a", [], [a > 1]))
smt("a", "b", [a >= 0], [b >= a]).rename_variables([("a", "c")]).to_dict()["assumptions"]
z3.Solver().check(smt("a", "b", [], [b == a * a]).g.terms[0].expression, b < 0) == z3.unsat

drawn(plots.plot_guarantees(contract("i", "o", ["i >= 0"], ["o <= i"]), "i", "o", {}, (-1, 2), (-1, 2), show=False))
drawn(plots.plot_assumptions(contract("x y z", "", ["x + y <= z"]), x, y, {z: 1}, (0, 2), (0, 2), show=False))
drawn(plots.plot_guarantees(top, i, z, {}, (-2, 2), (0, 5), "u", "v", np.add, np.multiply, 3, show=False))[:3]
sorted(zip(*np.round(plots.constraints_to_vertices(terms("x <= y"), x, y, {}, (0, 1), (0, 1)), 6).tolist()))
[plots.plot_guarantees(top, i, z, {}, (0, 1), (0, 5), show=show) in map(plt.figure, plt.get_fignums()) for show in (True, False)]
plots.constraints_to_vertices(terms("x >= 5"), x, y, {}, (0, 1), (0, 1))
"""

# Under the words of its row on the migration page: a use, what Python Pacti gives, and what we do.
DIFFERENT = {
    "`==` on contracts ignores the outputs": [('contract("i", "o") == contract("i", "z")', True, False)],
    "Files and `to_dict` keep four digits": [
        ('saved(contract("i", "", ["i <= 1.23456"]))[0][0].optimize("i")', 1.235, 1.23456),
        ('terms("x <= 1.23456").to_str_list()', ["x <= 1.235"], ["x <= 1.23456"]),
    ],
    "The bounds of a misspelt variable": [('amp.get_variable_bounds("O")', [None, None], REFUSED)],
    "`optimize` drops the constant": [('amp.optimize("o + 1")', 5, 6)],
    "A constraint that is broken by less": [
        ('terms("x + y <= 0", "x + y >= 1e-9").is_empty()', False, True),
    ],
    "Some contradictions go unnoticed": [
        ('terms("x + y <= 2").simplify(terms("x >= 3", "y >= 0")).vars', ["x", "y"], REFUSED),
        ('contract("i", "o", [], ["o <= 1", "o >= 2"]).vars', ["i", "o"], REFUSED),
        ('modes().merge(C.from_strings([["x >= 9"]], [[]], ["x"], ["y"])).a.vars', [], REFUSED),
    ],
    "A composition can be refused": [
        ("IoContract(amp.a, amp.g, [i], [o]).compose(load).a.to_str_list()", REFUSED, ["-i <= 0.5", "i <= 1.5"]),
    ],
    "Some arithmetic is misread": [
        ('parse("|x| + |x| <= 1")[0].get_coefficient(x)', 1, 2),
        ('parse("(8/2*4) x <= 1")[0].get_coefficient(x)', 4, 16),
    ],
    "A case refines a union only if": [
        ('N([terms("0 <= x <= 2")], False) <= N([terms("x <= 1"), terms("x >= 1")], False)', False, True),
    ],
    "A union with no case prints as `true`": [("str(N([], False))", "true", "false")],
    "Division by zero": [('smt("a", "b", [a == 0], [b == 1 / a]) <= smt("a", "b", [a == 0], [b == 0])', False, True)],
    "Faulty files": [
        ('loaded("[{")', REFUSED, "raises ContractFormatError"),
        ('loaded([entry([], type="Other")])', REFUSED, "raises ContractFormatError"),
    ],
    "Writing JSON": [
        ('saved(contract("i", "o", [], ["o <= 1", "o >= 2"], simplify=False))[1]', ["c0"], REFUSED),
        ('pacti.write_contracts_to_file([amp.rename_variable(i, Var("θ"))], ["c"], "c.json")', None, REFUSED),
    ],
    "Edits in place": [('after(amp, lambda own: own.g.terms.append(T({z: 1, o: -1}, 0))).optimize("z")', 5, REFUSED)],
    "Copies": [
        ("len(after(amp, lambda own: copy.copy(own).a.terms.clear()).a.terms)", 0, 2),
        ('after(amp, lambda own: setattr(own.a.get_terms_with_vars([i]).terms[0], "constant", 1)).optimize("i")', 1, 2),
    ],
    "`contains_behavior` with a value missing": [
        ('terms("x <= 1", "y <= 1").contains_behavior({x: 2})', REFUSED, False)
    ],
    "An integer constant in an SMT term": [('smt("n", "ok", [n >= 0], [ok == (n > 2)]).vars', REFUSED, ["n", "ok"])],
    "Bounds fail on a contract with no terms": [('contract("i", "o").get_variable_bounds("o")', REFUSED, [None, None])],
    "Redundant terms": [
        ('len(contract("i", "", ["i <= 1", "i <= 2"]).a.terms)', 2, 1),
        ('len(contract("i", "o", ["i <= 1"], ["i = 1"]).g.terms)', 1, 2),
        ('len(parse("0 <= 1"))', 1, 0),
    ],
    "Version": [('pacti.__version__ == "0.3.1"', True, False)],
    "Names of exceptions": [
        ('raised(lambda: amp.merge(contract("", "o", [], ["o >= 50"])))', "ValueError", "ConflictError"),
        ('raised(lambda: contract("", "o", [], ["o >= 0"]).compose(load))', "IncompatibleArgsError", "UnmetError"),
        ("raised(lambda: P.from_dict({}))", "ValueError", "IncompatibleArgsError"),
    ],
    "Arguments of the wrong type or length": [
        ("t + 1", REFUSED, "raises TypeError"),
        ('pacti.write_contracts_to_file([amp], [], "c.json")', "raises AssertionError", REFUSED),
        ("len(L.polytope_to_termlist(np.eye(2), np.ones(3), [x, y]).terms)", 2, REFUSED),
        ("len(L([1]).terms)", REFUSED, 1),
    ],
    "`machine_representation` of a compound contract": [
        ("saved(modes(), machine_representation=True)[0][0] == modes()", REFUSED, True),
        ("modes().to_machine_dict() == modes().to_dict()", "raises AttributeError", True),
    ],
    "Classes": [
        ("isinstance(modes(), IoContract)", False, True),
        ('type(IoContract(amp.a, amp.g, [i], [o]).compose(contract("x", "y"))) is P', False, True),
        ('"a" in vars(amp)', True, False),
    ],
    "Matrices of no terms": [('L.termlist_to_polytope(terms("x <= 1"), L())[3].shape', [1, 0], [0, 1])],
    "Tactics": [("len(amp.compose_tactics(load)[1])", 4, 0)],
    "Order of terms and variables": [
        ('amp.compose(load, ["o"]).outputvars', ["z", "o"], ["o", "z"]),
        ('terms("y + x <= 1").vars', ["y", "x"], ["x", "y"]),
    ],
    "`==` on lists of terms": [('terms("x <= 1", "y <= 1") == terms("2y <= 2", "x <= 1")', False, True)],
    "`==` across types": [("[amp == 1, x == 'x']", REFUSED, [False, False])],
    "`repr`": [("repr(amp).split()[0]", "<Var", "inputs")],
    "Negative zero": [('terms("x >= 0").to_str_list()', ["-x <= -0"], ["-x <= 0"])],
    "Refinement across interfaces": [('amp <= contract("i x", "o", ["|i| <= 1"])', REFUSED, True)],
    "`can_quotient_by`": [("[amp.can_quotient_by(load), load.can_quotient_by(amp)]", [False, True], [True, False])],
    "Strict inequalities": [('terms("x < 1").contains_behavior({x: 1})', "raises PolyhedralSyntaxException", False)],
    "Names and `Var`": [
        ("amp.get_variable_bounds(o)", "raises TypeError", [-3, 5]),
        ('T({"x": 1}, 1).vars', REFUSED, ["x"]),
    ],
    "Variable names": [('contract("not", "o").vars', ["not", "o"], REFUSED)],
    "`from_dict`": [("P.from_dict(amp.to_dict()) == amp", REFUSED, True)],
    "Cases of a compound contract": [
        ('C.from_strings([["x <= 1"], ["x <= 3"]], [], ["x"], []).a.contains_behavior({x: 2})', REFUSED, True),
        ("len(modes().merge(modes()).g.nested_termlist)", 4, 2),
    ],
    "An empty list of cases": [
        ('C.from_strings([], [], ["x"], []).a.contains_behavior({x: 2})', False, True),
        ('C.from_strings([[]], [], ["x"], []).g.contains_behavior({x: 2})', False, True),
    ],
    "SMT terms as text": [('smt("a", "b", [], [b == a * a]).g.to_str_list()', ["b == a*a"], ["b = a^2"])],
    "Plots": [
        (
            'drawn(plots.plot_assumptions(contract("x y z", "", ["x <= z", "z <= y"]), x, y, {}, (0, 1), (0, 1), False))[3]',
            REFUSED,
            [[0, 0], [0, 1], [1, 1]],
        ),
    ],
}

SAME = [use for use in ALIKE.splitlines() if use]
OTHER = [(row, *case) for row, cases in DIFFERENT.items() for case in cases]


@pytest.fixture(scope="module")
def found(python, tmp_path_factory):
    """What each use gives under Python Pacti, and under ours."""
    uses = json.dumps(SAME + [use for _, use, _, _ in OTHER])
    runs = [python(HERE / "surface.py", uses, peer=peer, cwd=tmp_path_factory.mktemp("use")) for peer in (True, False)]
    return [json.loads(run) for run in runs]


@pytest.mark.parametrize("use", SAME)
def test_alike(found, use):
    theirs, ours = found
    assert ours[use] == theirs[use]
    assert ours[use] not in ("raises NameError", "raises SyntaxError", "raises AttributeError", "raises TypeError")
    assert not (use.startswith("[") and isinstance(ours[use], str)), "a refusal hides the rest of the list"


@pytest.mark.parametrize(("row", "use", "theirs", "ours"), OTHER)
def test_different(found, row, use, theirs, ours):
    assert [side[use] for side in found] == [theirs, ours]
    assert f"| {row}" in PAGE.read_text(encoding="utf-8")


def test_each_reads_the_others_files_exactly(python, tmp_path):
    start = "from pacti import *; from pacti.contracts import PolyhedralIoContract as P; "
    made = 'P.from_strings(["i <= 0.125"], ["3 o = i", "p - o <= 1e-7"], ["i"], ["o", "p"])'
    reader = 'P.from_strings([], ["3 q = o"], ["o"], ["q"])'
    write = f'write_contracts_to_file([{made}.compose({reader})], ["c"], "c.json", machine_representation=True)'
    read = 'print(round(read_contracts_from_file("c.json")[0][0].optimize("p + q") * 18, 8))'
    for peer in (False, True):
        python("-c", start + (write if peer else write.replace("True", "False")), peer=peer, cwd=tmp_path)
        assert float(python("-c", start + read, peer=not peer, cwd=tmp_path)) == 1.0000018


def test_the_mission_runs_under_both(python, examples):
    theirs, ours = (python(examples / "python" / "space_mission.py", "5", peer=peer) for peer in (True, False))
    assert ours.splitlines()[:-1] == theirs.splitlines()[:-1]
    assert "final charge" in ours and "cannot be scheduled" in ours
