"""`byway assess`."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Option

import byway
from byway.analysis.destination import check_destination
from byway.analysis.scenarios import local_index
from byway.cli.connection import IndexFlags
from byway.cli.file_flags import FileFlags
from byway.cli.flags import DecimalComma, IndexPlace, Json
from byway.cli.output import note, print_json, print_table, say
from byway.cli.study import ScenarioFlags, WorkFlags, text_options
from byway.errors import BywayError


def assess(
    place: IndexPlace,
    chosen: ScenarioFlags,
    work: WorkFlags,
    flags: IndexFlags,
    file: FileFlags,
    demand: Annotated[
        Path | None, Option(metavar="FILE", help="TNTP trips, a table of volumes, or a square matrix.")
    ] = None,
    volume: Annotated[str | None, Option(metavar="COLUMN", help="The demand's column of volumes.")] = None,
    capacity: Annotated[str | None, Option(metavar="NAME", help="The links' column of capacities.")] = None,
    loads: Annotated[
        bool | None,
        Option(help="Find loads. The default is to where there are capacities.", show_default=False),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="The page, or for a .csv the scenarios.")
    ] = None,
    csv: Annotated[Path | None, Option("--csv", metavar="CSV", help="Write a row for each scenario.")] = None,
    links_csv: Annotated[
        Path | None, Option(metavar="CSV", help="Write a row for each way of a link.")
    ] = None,
    decimal_comma: DecimalComma = False,
    title: Annotated[str | None, Option(metavar="TEXT", help="A name for the page.")] = None,
    write_harm: Annotated[
        str | None, Option(metavar="PROPERTY", help="Set each relationship's harm in the database.")
    ] = None,
    write_load: Annotated[str | None, Option(metavar="PROPERTY", help="The same for its worst load.")] = None,
    as_json: Json = False,
) -> None:
    """Ranks every outage of a network by the traffic that it harms."""
    page = output
    if output and output.suffix.lower() == ".csv" and not csv:
        page, csv = None, output
    written = [path for path in (page, csv, links_csv) if path]
    if len({path.resolve() for path in written}) < len(written):
        raise BywayError("--output, --csv and --links-csv need different files.")
    for path in written:
        check_destination(path, *flags.inputs(place, file), *chosen.inputs, demand)
    if capacity and loads is False:
        raise BywayError("--capacity and --no-loads contradict each other.")
    properties = {name: to for name, to in (("harm", write_harm), ("worst_load", write_load)) if to}
    reading = text_options(file) | ({"volume": volume} if volume else {})
    trips = None if demand is None else byway.Demand.from_file(demand, **reading)
    with flags.index(place, file, keep=[capacity, chosen.groups], engine="search") as handle:
        if properties:
            from byway.assessment.properties import check_properties

            check_properties(handle, properties)
        index = local_index(handle)
        if capacity is None and loads is not False:
            capacity = _usual_capacity(index)
        with work.executor() as executor:
            with_loads = bool(loads or write_load)
            result = byway.assess(
                index, trips, chosen.of(index, file), capacity, executor, work.bar, loads=with_loads
            )
        if page:
            result.write_report(page, title=title)
        for table, links in ((csv, False), (links_csv, True)):
            if table:
                result.to_csv(table, links=links, decimal="," if decimal_comma else ".")
        updated = result.write_properties(handle, **properties) if properties else None
    _print(result, work.top, written, updated, as_json)


def _usual_capacity(index: Any) -> str | None:
    """The kept attribute of that name, if every link has a value."""
    links = index._table.links
    for name, values in links.attributes.items():
        if name.lower() == "capacity":
            if values.dtype != object and not np.isnan(values[links.open]).any():
                return str(name)
            note(f"Not every link has a number for {name}, so overloads are not looked for.")
    return None


def _print(result: Any, top: int, written: list[Path], updated: int | None, as_json: bool) -> None:
    harmful = [harm for harm in result.ranking() if harm.lost or harm.delayed or harm.overloaded]
    counts = {
        "scenarios": len(result.scenarios),
        "demand": result.total,
        "unrouted": result.unrouted,
        "harmful": len(harmful),
        "disconnecting": int((result.lost > 0).sum()),
    }
    if as_json:
        print_json({**counts, "paths": written, "relationships_written": updated, "worst": harmful[:top]})
        return
    say(
        "Scenarios: {scenarios:,}. Demand: {demand:,.12g}. Scenarios that do harm: {harmful:,}, "
        "of which {disconnecting:,} cut traffic off.".format(**counts)
    )
    if harmful[:top]:
        width = 4 if harmful[0].overloaded is None else 5
        rows = [
            (h.scenario.name, h.lost, h.delayed, h.extra_cost, h.overloaded)[:width] for h in harmful[:top]
        ]
        print_table(("scenario", "lost", "delayed", "extra cost", "overloads")[:width], rows)
    for path in written:
        say(f"Wrote {path}.")
    if updated is not None:
        say(f"Set the figures on {updated:,} relationships.")
