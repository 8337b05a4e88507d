"""Many scenarios of one problem."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, Unpack

from . import _native
from ._errors import InputError, warn
from ._inputs import Options, Problem, whole
from ._summary import Summary
from ._tables import alignment_notes, columns_of, file_table, is_path, native_table

if TYPE_CHECKING:
    from distributed import Client


def batch(
    problem: Literal["maximize", "feasible", "shortfall"],
    network: Any,
    commodities: Any = None,
    *,
    scenarios: Any = None,
    each_arc_out: bool = False,
    sample: int | None = None,
    seed: int = 0,
    outcomes: bool = False,
    client: "Client | None" = None,
    **options: Unpack[Options],
) -> Summary:
    """Solves `problem` in each of a set of scenarios, and summarizes them.

    The set is one of: `scenarios`, a table with the fields scenario, change, id and value;
    `each_arc_out`; or `sample` random scenarios from `seed`, in which each arc, node and terminal
    fails with its outage probability. `outcomes` keeps each scenario's result too, as do `arcs`,
    `paths` and `explain`. The other arguments are those of `shortfall`.

    It runs on `threads` local threads (default: all cores), or on the cluster of a Dask `client`.
    The result is the same either way.
    """
    if (scenarios is not None) + bool(each_arc_out) + (sample is not None) != 1:
        raise InputError("give exactly one of scenarios, each_arc_out and sample")
    arguments = {"scenarios": scenarios, "each_arc_out": each_arc_out, "sample": sample}
    call = f"batch {problem}", {**arguments, "seed": None if sample is None else seed}
    base = Problem(problem, network, commodities, options, call)
    if seed and sample is None:
        base.note(["seed is for sample, which is not given, so it is ignored"])
    cursor, sampling_seed = None, None
    if scenarios is not None:
        cursor = _open_scenarios(base, scenarios)
        count = cursor.count()
    elif each_arc_out:
        count = base.native.arc_count()
    else:
        count = whole("sample", sample, 0, 2**63)
        sampling_seed = whole("seed", seed, 0, 2**64 - 1)
        if not base.native.can_fail():
            raise InputError("sample needs outage probabilities, and nothing has one")

    study = _native.Study(base.native, base.method)
    lines = base.details if outcomes or any(base.details) else None
    if client is None:
        summary, text = study.run(cursor or (sampling_seed, 0, count), base.threads or 0, lines)
    else:
        from ._cluster import Base, build_study, run

        def work(start: int, stop: int) -> tuple[int | None, int, int] | str:
            return cursor.take(stop - start) if cursor else (sampling_seed, start, stop)

        summary = study.empty_summary()
        text = run(
            client,
            Base(partial(build_study, study.to_text(), base.method), lines),
            count,
            work,
            summary,
        )

    _, failed, rounded = summary.counts()
    if failed:
        name, error = summary.failures()[0]
        warn([f"{failed} of {count} scenarios failed; the first, {name}: {error}"])
    if rounded:
        base.note(
            [f"in {rounded} scenarios, 128 bits could not hold the amounts, so they were rounded"]
        )
    return Summary(
        summary,
        base.native.commodity_names(),
        text if lines else None,
        lambda: base.fitted(study.describe(summary, sample is not None, bool(each_arc_out))),
        lambda: study.page(summary, cursor or (sampling_seed, 0, count), base.look[1]),
    )


def _rows(record: Any) -> list[Any]:
    """A row as it is, or the rows of a whole scenario in the form that JSON Lines have."""
    if not isinstance(record, Mapping) or not isinstance(record.get("changes"), list | tuple):
        return [record]
    rest = {key: value for key, value in record.items() if key != "changes"}
    if rest.pop("format", 1) != 1:
        raise InputError(f"scenario format {record['format']!r} may need a newer ctmf")
    if not all(isinstance(change, Mapping) for change in record["changes"]):
        raise InputError(f"scenario {rest.get('scenario')!r}: each of its changes must be a dict")
    return [rest, *({**change, "scenario": rest.get("scenario")} for change in record["changes"])]


def _open_scenarios(base: Problem, scenarios: Any) -> _native.Cursor:
    if is_path(scenarios):
        table = file_table(scenarios)
    else:
        fields = ("scenario", "change", "id", "value")
        if isinstance(scenarios, list | tuple | Iterator):
            rows = [row for record in scenarios for row in _rows(record)]
            scenarios = tuple(rows) if isinstance(scenarios, tuple) else rows
        columns = base.network.with_ids(columns_of(scenarios, "scenarios", fields))
        table = native_table("scenarios", columns)
    cursor = _native.Cursor(base.native, table)
    base.note([*alignment_notes("scenarios", scenarios), *cursor.notes()])
    return cursor
