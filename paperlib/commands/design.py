"""Run the design notebook for a user's plant: ``make design`` and ``paperlib design``."""

from itertools import takewhile
from pathlib import Path

from paperlib.base.outputs import publish
from paperlib.base.reading import naming
from paperlib.base.scenario import load_scenario
from paperlib.commands.exits import RunError
from paperlib.commands.figures import folder_name, scenario_file_for
from paperlib.commands.kernels import run_notebooks
from paperlib.plants.design import scenario_for
from paperlib.plants.plant import Plant

_NOTEBOOK = "extensions/design"


def write_design_report(plant_path: Path, scenario_path: Path | None, out: Path | None) -> None:
    plant = Plant.from_file(plant_path)
    # The plant sets the index, so a file with short blocks need not lower the default one.
    scenario = load_scenario(scenario_path, controllability_index=1)
    with naming(plant_path):
        scenario = scenario_for(plant, scenario)
    out = out or Path("build/design", folder_name(plant_path))
    out.mkdir(parents=True, exist_ok=True)
    with scenario_file_for(scenario) as scenario_file:
        plant_file = str(plant_path.resolve())
        job = {"plant_file": plant_file, "scenario_file": scenario_file, "output_dir": ""}
        [run] = run_notebooks({_NOTEBOOK: job})
    if run.failure:
        raise RunError(run.failure)
    # Imported late, because it is slow and bad input should be refused at once.
    from paperlib.commands.html_pages import notebook_page

    # The exercises are for the notebook's readers, not for this user's report.
    cells = takewhile(lambda cell: not cell.source.startswith("## Exercises"), run.notebook.cells)
    run.notebook.cells = list(cells)
    headline = run.files.pop(Path("headline.txt")).decode()
    files = run.files | {
        Path("report.html"): notebook_page(run.notebook, "Design report", code=False)
    }
    publish({out / path: content for path, content in files.items()})
    print(f"{headline}\nThe report is {out / 'report.html'}, and the policy {out / 'policy.csv'}")
