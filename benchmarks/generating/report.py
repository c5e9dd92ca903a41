"""Results as Markdown tables."""

from collections.abc import Iterator

from generating.plan import LIST_SUFFIX, Result, Row, Run, Scores
from generating.targets import DISTANCES, SHARES, TARGETS, Bounds, unmet

MMDS = ("degree", "clustering", "orbit", "spectrum")
SCORES = ["Samples", "Valid", "Unique", "Novel", "Distance"]
NOTES = """\
- *Free* is `constrained=False`, and *with rules* is `like_training=True`. *Real* scores training
  hypergraphs as if they were samples, and on QM9 validation molecules.
- Each verdict also needs 95% unique, 95% novel (except on QM9), 95% finished, the default number
  of samples, and at most 10 minutes of training. A sample that the length limit cut off is not
  finished, and is invalid.
- Temperatures are chosen on the validation split, and for IMDB_dir_form on it and the training
  split. One that meets the aim there comes first. Then comes the least shortfall from the shares
  that must be reached; then the lowest distance or, without one, the most valid; then the nearest
  to 1. Fresh samples are then scored against the test split.
- *Ratio* is the mean over four MMDs of the samples' over the training graphs', in groups of 40.
  *Degree ratio* is the same for the Wasserstein distance of degrees, in groups of one size.
- *Pair distance* is how far the share of node pairs in exactly two faces is from the test split's,
  in groups as large as that split.
- A molecule is valid if all of it sanitises in RDKit without repair. One in several parts is valid
  and stands for its largest part, which is all that DiGress's file has. Unique and novel are shares
  of the valid ones. The FCD compares 5,000 of those with the test split."""

Line = list[str]


def tables(results: dict[str, Result]) -> str:
    recipes = {name: result for name, result in results.items() if not result.run.is_ablation}
    ablations = [result for result in results.values() if result.run.is_ablation]
    head = ["Data", "Source", "Temperature"]
    sizes = ["Mean nodes", "Mean edges", "Cut off", "Sampling seconds", "Also"]
    training = ["Scheme", "Model", "Training seconds", "Threads", "Steps"]
    parts = [
        _table("Against the targets", [*head, *SCORES, "Must reach", "Aim"], _verdicts(recipes)),
        _table("The samples", [*head, *sizes], _details(recipes)),
        _table("Graph MMDs", [*head, *map(str.capitalize, MMDS)], _mmds(recipes)),
        _table(
            "Training",
            ["Data", *training, "Temperatures tried"],
            (
                [r.run.data, *_training(r), ", ".join(map(str, r.run.temperatures))]
                for r in recipes.values()
            ),
        ),
        _table(
            "What to choose, sampled freely",
            ["Data", *training, "Temperature", *SCORES, "Sampling seconds"],
            _ablations(ablations),
        ),
    ]
    return "\n\n".join([*filter(None, parts), NOTES])


def _entries(results: dict[str, Result]) -> Iterator[tuple[Line, Scores, Run, Row | None]]:
    """Each line's first cells and scores. Real and DiGress's samples have no row."""
    for result in results.values():
        run = result.run
        for row in result.rows:
            source = "incidence list" if run.is_baseline else row.sampling
            yield [run.data, source, f"{row.temperature:g}"], row.scores, run, row
        for source, scores in result.context.items():
            yield [run.data, f"*{source}*", ""], scores, run, None


def _verdicts(results: dict[str, Result]) -> Iterator[Line]:
    for start, scores, run, row in _entries(results):
        cells = ["", ""]
        if row and not run.is_baseline:
            listed = results.get(run.data + LIST_SUFFIX)
            baseline = listed.rows[0].scores if listed else None
            cells = [
                _verdict(bounds, unmet(run.data, bounds, scores, run.minutes, baseline))
                for bounds in TARGETS[run.data][row.sampling]
            ]
        yield [*start, *_scores(scores), *cells]


def _verdict(bounds: Bounds, reasons: list[str]) -> str:
    wanted = (f"{100 * b:g}%" if name in SHARES else f"{b:g}" for name, b in bounds.items())
    outcome = f"**missed** ({', '.join(reasons)})" if reasons else "met"
    return f"{', '.join(wanted)}: {outcome}"


def _details(results: dict[str, Result]) -> Iterator[Line]:
    for start, scores, _, row in _entries(results):
        # DiGress's molecules are published as SMILES alone.
        if "nodes" in scores:
            sizes = [f"{scores['nodes']:.1f}", f"{scores['edges']:.1f}"]
            drawing = [str(scores["cut"]), f"{row.seconds:.0f}"] if row else ["", ""]
            shares = ("connected", "pair share", "test pair share")
            also = (f"{name} {scores[name]:.1%}" for name in shares if scores.get(name) is not None)
            yield [*start, *sizes, *drawing, ", ".join(also)]


def _mmds(results: dict[str, Result]) -> Iterator[Line]:
    for start, scores, *_ in _entries(results):
        if "mmds" in scores:
            yield [*start, *(f"{scores['mmds'][name]:.4f}" for name in MMDS)]


def _ablations(results: list[Result]) -> Iterator[Line]:
    for result in results:
        (row,) = result.rows
        setting = [result.run.data, *_training(result), f"{row.temperature:g}"]
        yield [*setting, *_scores(row.scores), f"{row.seconds:.0f}"]


def _scores(scores: Scores) -> Line:
    shares = ["" if scores.get(name) is None else _percent(scores[name]) for name in SHARES]
    distances = (f"{name} {scores[name]:.2f}" for name in DISTANCES if scores.get(name) is not None)
    return [f"{scores['count']:,}", *shares, ", ".join(distances)]


def _percent(share: float) -> str:
    # One invalid molecule in 10,000 must not print as 100.0%.
    return f"{share:.2%}" if 0.999 < share < 1 else f"{share:.1%}"


def _training(result: Result) -> Line:
    run, measured = result.run, result.training
    options = dict(run.options)
    model = "incidence list" if run.is_baseline else options.pop("model", "StateLlama")
    if run.merges and not run.is_baseline:
        options["merges"] = run.merges
    return [
        "" if run.is_baseline else run.scheme,
        ", ".join([model, *(f"{name}={value}" for name, value in options.items())]),
        f"{measured['seconds']:.0f}",
        str(measured["threads"]),
        f"{measured['steps']:,}",
    ]


def _table(title: str, head: Line, lines: Iterator[Line]) -> str:
    body = list(lines)
    rows = (f"| {' | '.join(line)} |" for line in [head, ["---"] * len(head), *body])
    return "\n".join([f"### {title}", "", *rows]) if body else ""
