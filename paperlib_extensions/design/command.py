"""Run the design notebook for a user's plant: ``make design`` and ``paperlib design``."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from paperlib.base.reading import naming
from paperlib.base.validation import one_of
from paperlib_extensions import limits
from paperlib_extensions.design.common_access import scenario_for
from paperlib_extensions.network.layout import Layout, layout_in_words
from paperlib_extensions.plants.known_laws import DEFAULT_LAW, LAWS
from paperlib_extensions.plants.plant import Plant
from paperlib_extensions.user_report import write_report
from paperlib_io.commands.figures import folder_name
from paperlib_io.commands.options import add_decimal, add_file, add_out, add_scenario
from paperlib_io.commands.output_folder import OutputFolder
from paperlib_io.scenario_files import load_scenario
from paperlib_io.tables.recorded_scenario import DESIGN_SCENARIO


def declare(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_design)
    add_scenario(parser)
    add_out(parser, "under build/design")
    add_file(parser, "--plant", "YAML, JSON, .npz or .mat", required=True)
    add_file(parser, "--layout", "your site; chooses access for each link")
    add_decimal(parser)
    parser.add_argument(
        "--control-law",
        type=lambda name: name.strip().lower().replace("-", "_"),
        metavar="LAW",
        default=DEFAULT_LAW,
        help="paper, the default, sends plans; loss_aware is feedback that tolerates loss",
    )
    time_base = parser.add_mutually_exclusive_group()
    time_base.add_argument(
        "--sample-time", type=float, metavar="S", help="A and B are continuous-time; a slot lasts S"
    )
    time_base.add_argument("--discrete", action="store_true", help="A and B are discrete-time")


def _design(options: Namespace) -> None:
    plant_path, layout_path, control_law = options.plant, options.layout, options.control_law
    sample_time, discrete = options.sample_time, options.discrete
    one_of("--control-law", control_law, LAWS)
    plant = Plant.from_file(plant_path, sample_time=sample_time, discrete=discrete)
    # The plant sets the index, so a file with short blocks need not lower the default one.
    scenario = load_scenario(options.scenario, options.settings, controllability_index=1)
    with naming(plant_path):
        scenario = scenario_for(plant, scenario, control_law)
    # Not resolved, because a link's own name says what format it is.
    job: dict[str, object] = {"plant_file": str(plant_path.absolute()), "control_law": control_law}
    job |= {"sample_time": sample_time or 0, "discrete": int(discrete)}
    folder, notebook = [folder_name(plant_path)], "extensions/design"
    if layout_path:
        layout = Layout.from_file(layout_path, decimal=options.decimal)
        with naming(layout_path):
            limits.DESIGN_LINKS.check(len(layout))
        print(layout_in_words(layout, scenario), file=sys.stderr)
        job["layout_file"], notebook = str(layout_path.absolute()), "extensions/site_design"
        job["decimal"] = options.decimal or ""
        folder.append(folder_name(layout_path))
    if control_law != DEFAULT_LAW:
        folder.append(control_law)
    out = options.out or Path("build/design", "-".join(folder))
    inputs = plant_path, layout_path, options.scenario
    files = ["policy.csv", DESIGN_SCENARIO, "gain.csv", *["links.csv"] * bool(layout_path)]
    print(f"Designing for {plant_path} ...", file=sys.stderr)
    job["scenario_file"] = scenario
    print(write_report(notebook, "Design report", job, OutputFolder(out, "design", inputs), files))
    access = "links.csv" if layout_path else "policy.csv"
    print(f"The report is {out / 'report.html'}, and the access is {out / access}")
