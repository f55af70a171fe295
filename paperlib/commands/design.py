"""Run the design notebook for a user's plant: ``make design`` and ``paperlib design``."""

from pathlib import Path

from paperlib.base.reading import naming
from paperlib.base.scenario import load_scenario
from paperlib.commands.figures import folder_name, scenario_file_for
from paperlib.commands.user_report import write_report
from paperlib.plants.design import scenario_for
from paperlib.plants.plant import Plant


def write_design_report(
    plant_path: Path,
    scenario_path: Path | None,
    out: Path | None,
    sample_time: float | None = None,
    discrete: bool = False,
) -> None:
    plant = Plant.from_file(plant_path, sample_time=sample_time, discrete=discrete)
    # The plant sets the index, so a file with short blocks need not lower the default one.
    scenario = load_scenario(scenario_path, controllability_index=1)
    with naming(plant_path):
        scenario = scenario_for(plant, scenario)
    out = out or Path("build/design", folder_name(plant_path))
    with scenario_file_for(scenario) as scenario_file:
        job = {
            # Not resolved, because a link's own name says what format it is.
            "plant_file": str(plant_path.absolute()),
            "scenario_file": scenario_file,
            "sample_time": sample_time or 0,
            "discrete": int(discrete),
        }
        headline = write_report("extensions/design", "Design report", job, out)
    print(f"{headline}\nThe report is {out / 'report.html'}, and the policy {out / 'policy.csv'}")
