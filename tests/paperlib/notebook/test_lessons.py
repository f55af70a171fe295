"""The notebooks as a reader meets them: what is folded, and what the exercises move."""

import ast
import inspect
import io
import re
from contextlib import ExitStack, redirect_stdout
from unittest import mock

import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from paperlib import Scenario, run_probability, slot_success
from paperlib.notebook import cells as display
from paperlib.notebook import lessons
from paperlib.notebook.exercises import Exercise
from paperlib.notebook.lessons import hold_to_library, scenario_with
from paperlib.notebook.sliders import VEGA_LITE
from paperlib.paper import runs
from paperlib_io.commands.notebook_files import read_notebook, without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path

CELLS = {
    name: read_notebook(notebook_path(name)).cells for name in without_strays(notebook_names())
}


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def heading(name, title):
    found = (at for at, cell in enumerate(CELLS[name]) if cell.source.startswith(f"## {title}"))
    return next(found, len(CELLS[name]))


def lesson(name):
    return [cell for cell in CELLS[name][: heading(name, "Exercises")] if cell.cell_type == "code"]


def exercises(name):
    """Each change, in the very words that the reader is given."""
    return [
        change
        for cell in CELLS[name]
        for change in re.findall(r"[Cc]hange `(.+?)` to `(.+?)`", cell.source)
    ]


def stored_text(cell):
    """What the unchanged cell shows. nbval holds the stored outputs to a fresh run."""
    printed = [output.text for output in cell.outputs if "text" in output]
    return "".join(printed + [out.data["text/plain"] for out in cell.outputs if "data" in out])


def run(source, namespace, draw=False):
    """The text and the pictures of one cell. Drawing is slow, so it is done only if asked for."""
    with ExitStack() as stack:
        shown = stack.enter_context(mock.patch.object(display, "publish_display_data"))
        # The notice of other values would make every edit seem to move something.
        stack.enter_context(mock.patch.object(lessons, "say_other_values"))
        printed = stack.enter_context(redirect_stdout(io.StringIO()))
        stack.enter_context(mock.patch.object(ConstrainedLayoutEngine, "execute"))
        if not draw:
            stack.enter_context(mock.patch.object(Figure, "savefig"))
        exec(source, namespace)
    bundles = [call.args[0] for call in shown.call_args_list]
    text = printed.getvalue() + "".join(bundle["text/plain"] for bundle in bundles)
    return text, [bundle["image/png"] for bundle in bundles if "image/png" in bundle]


def pictures_of(sources, namespace, before):
    namespace.update(before)
    return [run(source, namespace, draw=True)[1] for source in sources]


@pytest.mark.parametrize("name", [n for n in CELLS if heading(n, "Exercises") < len(CELLS[n])])
def test_each_exercise_moves_a_number_or_a_picture_and_an_edited_formula_moves_its_plot(name):
    assert len(exercises(name)) in (1, 2, 3)
    cells, namespace, played = lesson(name), {}, 0
    in_view = [at for at, cell in enumerate(cells) if not tagged(cell, "hide-input")]
    edits = []
    for old, new in exercises(name):
        [at] = [at for at in in_view for _ in range(cells[at].source.count(old))]
        edits.append((at, cells[at].source.replace(old, new)))
    # The cells before an edit run only once, and the cells after it only until a number moves.
    for at, edited in sorted(edits):
        for cell in cells[played:at]:
            assert run(cell.source, namespace)[0] == stored_text(cell)
        played, before = at, dict(namespace)
        if tagged(cells[at], "formula"):
            text, pictures = run(edited, namespace, draw=True)
            assert text != stored_text(cells[at]), edited
            namespace.update(before)
            assert pictures != run(cells[at].source, namespace, draw=True)[1], edited
        else:
            sources = [edited, *(cell.source for cell in cells[at + 1 :])]
            pairs = zip(sources, cells[at:], strict=True)
            if not any(run(code, namespace)[0] != stored_text(cell) for code, cell in pairs):
                unchanged = [cell.source for cell in cells[at:]]
                drawn = [pictures_of(each, namespace, before) for each in (sources, unchanged)]
                assert drawn[0] != drawn[1], edited
        namespace.update(before)


@pytest.mark.parametrize("name", CELLS)
def test_the_harness_is_folded_and_the_checks_come_last(name):
    checks = heading(name, "The checks")
    for at, cell in enumerate(CELLS[name]):
        folded = tagged(cell, "hide-input")
        assert folded == cell.metadata.get("jupyter", {}).get("source_hidden", False)
        if cell.cell_type == "code":
            # The opening comment is all that shows of a folded cell.
            assert cell.source.startswith("# ") or not folded
            assert folded or (at < checks and not re.search(r"^(import|from) ", cell.source, re.M))
            assert at > checks or not re.search(r"conclude\(|show_claims\(|assert ", cell.source)


def solutions(name):
    """The folded text of each exercise, by its number."""
    text = "\n".join(
        cell.source if cell.cell_type == "markdown" else ""
        for cell in CELLS[name][heading(name, "Exercises") : heading(name, "The checks")]
    )
    _, *parts = re.split(r"(?m)^\*\*(\d)\.", text)
    folds = [re.findall(r"(?s)<details>(.*?)</details>", part) for part in parts[1::2]]
    return dict(zip(parts[::2], folds, strict=True))


@pytest.mark.parametrize("name", CELLS)
def test_each_solution_is_folded_in_the_text_and_quotes_what_the_checks_compute(name):
    section = CELLS[name][heading(name, "Exercises") : heading(name, "The checks")]
    assert all(tagged(cell, "exercise") for cell in section if cell.cell_type == "code")
    assert all(len(folds) == 1 for folds in solutions(name).values())
    printed = "\n".join(stored_text(cell) for cell in CELLS[name] if cell.cell_type == "code")
    quoted = re.findall(r"(?m)^Solution (\d) \| (.*)", printed)
    assert len(quoted) >= len(exercises(name))
    for number, values in quoted:
        [fold] = solutions(name)[number]
        for value in values.split(" | "):
            assert re.search(rf"(?<![\d.]){re.escape(value)}(?!\.?\d)", fold), (number, value)


def nodes(cell, kind):
    return [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, kind)]


WITH_A_FORMULA = [name for name in CELLS if any(tagged(cell, "formula") for cell in CELLS[name])]


@pytest.mark.parametrize("name", WITH_A_FORMULA)
def test_each_formula_is_drawn_and_held_to_the_library(name):
    held = [
        call.args[1]
        for call in nodes(CELLS[name][-1], ast.Call)
        if ast.unparse(call.func) == "hold_to_library"
    ]
    names = {node.id for value in held for node in ast.walk(value) if isinstance(node, ast.Name)}
    for formula in (cell for cell in CELLS[name] if tagged(cell, "formula")):
        assert "image/png" in formula.outputs[-1].data
        assert names & {function.name for function in nodes(formula, ast.FunctionDef)}


@pytest.mark.parametrize("name", [*notebook_names("derivations"), "extensions/look_ahead"])
def test_each_derivation_has_three_exercises_and_the_code_of_its_solution_is_right(name):
    assert name in WITH_A_FORMULA
    assert len(solutions(name)) == 3
    [empty] = [cell for cell in CELLS[name] if tagged(cell, "exercise")]
    namespace = {"exercise": mock.Mock()}
    exec(empty.source, namespace)
    [attempt] = namespace["exercise"].check.call_args.args
    assert attempt(*inspect.signature(attempt).parameters) is None

    # A solution may use the lesson's functions, up to its first formula.
    namespace = {}
    for cell in lesson(name):
        run(cell.source, namespace)
        if tagged(cell, "formula"):
            break
    [code] = re.findall(r"(?s)```python\n(.*?)```", solutions(name)["2"][0])
    exec(code, namespace)
    assert namespace["exercise"].mistake(namespace[attempt.__name__]) is None
    # The cell that prepares the check holds no function that a student could hand in.
    [preparation] = [cell for cell in lesson(name) if "Exercise(" in cell.source]
    assert nodes(preparation, (ast.FunctionDef, ast.Lambda)) == []


def feedback(attempt):
    with mock.patch.object(display, "publish_display_data") as shown:
        Exercise([(2,), (3,)], [4, 9]).check(attempt)
    return shown.call_args.args[0]["text/plain"]


@pytest.mark.parametrize(
    ("attempt", "facts"),
    [
        (lambda x: x + x, ["(3)", "6", "9"]),
        (lambda x: [x * x], ["(2)", "[4]"]),
        (lambda x: "four", ["(2)", "four", "4"]),
        (lambda x: 1 / 0, ["(2)", "ZeroDivisionError"]),
    ],
)
def test_a_wrong_answer_is_shown_with_the_case_that_fails(attempt, facts):
    assert [fact for fact in facts if fact not in feedback(attempt)] == []


def test_only_a_right_answer_passes_and_an_empty_function_is_told_apart():
    exercise = Exercise([(2,), (3,)], [4, 9])
    right, empty, wrong = (lambda x: x * x), (lambda x: None), (lambda x: x)
    assert [exercise.mistake(each) is None for each in (right, empty, wrong)] == [
        True,
        False,
        False,
    ]
    assert len({*map(feedback, (right, empty, wrong))}) == 3


def test_a_function_may_change_the_list_that_it_is_given():
    def largest(values):
        values.sort()
        return values.pop()

    exercise = Exercise([([1, 3, 2],)], [3])
    assert [exercise.mistake(largest), exercise.mistake(largest)] == [None, None]
    assert exercise.cases == [([1, 3, 2],)]


def test_the_librarys_own_function_is_no_answer_however_it_is_reached():
    exercise = Exercise([(0.5, 3, 2)], [3 / 8], instead_of=run_probability)
    cheats = [run_probability, lambda *case: run_probability(*case), lambda *case: runs.chi(*case)]
    assert all(exercise.mistake(cheat) for cheat in cheats)
    assert exercise.mistake(lambda x, T, v: x**2 * (2 - x)) is None


@pytest.mark.parametrize("yours", [1.001, [1, 1, 1], None])
def test_a_broken_formula_is_named_in_one_line_with_no_traceback(yours):
    with pytest.raises(AssertionError) as stop:
        hold_to_library("chi", yours, [1, 1])
    [line] = stop.value._render_traceback_()
    assert "chi" in line


def test_an_experiment_is_never_saved():
    assert scenario_with({"blocks": 3}, "", "") == Scenario(blocks=3)
    with pytest.raises(ValueError, match="set changes back"):
        scenario_with({"blocks": 3}, "", "out")


def slider_data(name):
    outputs = [output.get("data", {}) for cell in lesson(name) for output in cell.outputs]
    data = next(data for data in outputs if VEGA_LITE in data)
    assert "image/png" in data
    [slider], panels = data[VEGA_LITE]["params"], data[VEGA_LITE]["vconcat"]
    return slider["bind"], pd.read_csv(io.StringIO(panels[0]["data"]["values"]))


@pytest.mark.parametrize("name", ["lemma1", "lemma2", "theorem4", "algorithm1", "../start_here"])
def test_every_position_of_a_slider_has_its_curves(name):
    bind, table = slider_data(f"derivations/{name}".replace("derivations/../", ""))
    count = round((bind["max"] - bind["min"]) / bind["step"]) + 1
    positions = [bind["min"] + at * bind["step"] for at in range(count)]
    assert list(table["slider"].unique()) == pytest.approx(positions)


def test_sliders_show_the_librarys_values():
    row = slider_data("derivations/lemma1")[1].query("slider == 120 and x == 1").iloc[0]
    assert row.iloc[2] == pytest.approx(slot_success(Scenario(link_distance=120), 1), rel=5e-3)
    row = slider_data("derivations/lemma2")[1].query("slider == 2 and x == 0.5").iloc[0]
    assert row.iloc[2] == pytest.approx(run_probability(0.5, 5, 2), rel=5e-3)
