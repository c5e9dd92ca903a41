"""The stages of a build, in order, from chunks of inputs to the files of a dataset."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, cast

from tqdm import tqdm

from isalhg_ml.dataset.format import targets
from isalhg_ml.dataset.format.folder import FileInfo, Folder
from isalhg_ml.dataset.format.manifest import SKIPPED_FILE
from isalhg_ml.dataset.format.overlaps import find_overlaps
from isalhg_ml.dataset.format.shards import Shard
from isalhg_ml.dataset.format.splits import ID_SPACE, are_counts, ranges_of_shares
from isalhg_ml.dataset.options import BuildOptions
from isalhg_ml.dataset.pipeline import report
from isalhg_ml.dataset.pipeline.encoding import Tally, encode_tasks
from isalhg_ml.dataset.pipeline.partitions import Run, plan_partitions, ranges_of_counts
from isalhg_ml.dataset.pipeline.rows import RowMaker
from isalhg_ml.dataset.pipeline.survey import Survey, SurveyTask
from isalhg_ml.dataset.pipeline.writing import ShardReceipt, SplitPlan, shard_tasks
from isalhg_ml.dataset.runtime.engines import Engine
from isalhg_ml.errors import InputError
from isalhg_ml.formats.notices import Announcer, Notice
from isalhg_ml.language.instructions import EDGE_LABEL, NODE_LABEL, ROLES, roles_in
from isalhg_ml.sources.work import Work
from isalhg_ml.tokenizer import Tokenizer

# Merges are learned on this much text. Rows are in the order of a hash, so the first are a sample.
MERGE_SAMPLE_BYTES = 8 << 20


class Pool(NamedTuple):
    """Inputs among which duplicates are merged."""

    split: str | None
    """The published split that they stay in. Without one, class ids divide them."""
    work: Iterable[Work]
    expected: int | None
    announcer: Announcer


class Result(NamedTuple):
    account: dict[str, Any]
    """What the manifest says of the content."""
    places: dict[str, str]
    """Where in the work folder each file is."""
    tokenizer: Tokenizer


class Stages:
    def __init__(self, work: Folder, options: BuildOptions, engine: Engine, progress: bool) -> None:
        self._work, self._options, self._engine, self._progress = work, options, engine, progress
        self._tally = Tally()
        self._skipped_reports: list[str] = []

    def run(self, pools: Sequence[Pool], tokenizer: Tokenizer | None) -> Result:
        runs = {pool.split: self._encode(pool) for pool in pools}
        target_type = targets.type_name(self._tally.target_kinds)
        plans, surplus = self._plan_splits(runs, target_type)
        survey = self._survey(plans)
        tokenizer = _with_conditions(tokenizer or self._learn_tokenizer(plans[0]), survey)
        tasks = list(shard_tasks(plans, tokenizer))
        with self._bar("writing", " shards", len(tasks), self._engine.map(tasks)) as receipts:
            shards = [shard for shard in receipts if shard["counts"]]

        infos = self._write_small_files(tokenizer)
        places = {name: name for name in infos}
        content = report.content_hash(shards, infos)
        splits = {}
        for maker, _ in plans:
            split = maker.split
            if own := [shard for shard in shards if shard["split"] == split]:
                splits[split] = report.describe_split(split, maker.ids, own, content)
                for name, shard in zip(splits[split]["shards"], own, strict=True):
                    [(places[name], infos[name])] = shard["files"].items()
        account: dict[str, Any] = {
            "content_hash": content,
            "counts": self._counts(shards, surplus),
            "mean_sizes": {
                size: round(self._tally.counts[size] / self._tally.counts["encoded"], 2)
                for size in ("num_nodes", "num_edges")
            },
            "target_type": target_type,
            "tokenizer": {
                "vocab_size": tokenizer.vocab_size,
                "max_arity": tokenizer.max_arity,
                "label_tokens": len(tokenizer.node_labels) + len(tokenizer.edge_labels),
                "merged_tokens": len(tokenizer.merged_tokens),
            },
            "splits": splits,
            "files": infos,
        }
        if tokenizer.roles:
            account["tokenizer"]["role_tokens"] = len(tokenizer.roles)
        if tokenizer.control_tokens:
            account["tokenizer"]["control_tokens"] = len(tokenizer.control_tokens)
        if roles := sorted(filter(_is_role_token, self._tally.label_tokens)):
            account["roles"] = roles
        if self._options.conditions:
            account["conditions"] = _describe_conditions(tokenizer, survey)
        if self._options.splits is None:
            account["overlaps"] = find_overlaps(
                {
                    name: [Shard(self._work, places[shard]) for shard in split["shards"]]
                    for name, split in splits.items()
                }
            )
        return Result(account, places, tokenizer)

    def _encode(self, pool: Pool) -> list[Run]:
        runs: list[Run] = []
        reports: list[str] = []
        tally = Tally()
        tasks = encode_tasks(self._work, pool.work, self._options, pool.split)
        stage = f"encoding {pool.split}" if pool.split else "encoding"
        try:
            with self._bar(stage, " inputs", pool.expected) as bar:
                for receipt in self._engine.map(tasks):
                    before = tally.inputs
                    tally.add(receipt["findings"])
                    bar.update(tally.inputs - before)
                    for notice in receipt["notices"]:
                        pool.announcer.add(Notice(**notice))
                    runs += map(Run, receipt["runs"])
                    if receipt["skipped_report"]:
                        reports.append(receipt["skipped_report"])
            pool.announcer.finish()
            if not tally.counts["encoded"]:
                raise InputError(self._why_empty(tally, reports))
        except InputError as error:
            if pool.split is None:
                raise
            raise type(error)(f"{pool.split} split: {error}") from None
        self._tally.add(tally.findings())
        self._skipped_reports += reports
        return runs

    def _why_empty(self, tally: Tally, skipped_reports: Sequence[str]) -> str:
        reasons = [f"{count:,} left out: {why}" for why, count in (+tally.filtered).items()]
        if skipped_reports:
            first = next(self._work.blocks(skipped_reports[0])).splitlines()[0].decode()
            reasons.append(f"{tally.counts['skipped']:,} skipped as bad, first {first}")
        return f"no hypergraphs to build from ({'; '.join(reasons) or 'the sources are empty'})"

    def _plan_splits(
        self, runs_of_pools: dict[str | None, list[Run]], target_type: str | None
    ) -> tuple[list[SplitPlan], int]:
        """What each split is made from, and how many classes are in none."""
        work, options, engine = self._work, self._options, self._engine
        plans, surplus = [], 0
        for published, runs in runs_of_pools.items():
            partitions = plan_partitions(work, runs, options, engine)
            if options.splits is None:
                assert published is not None
                ranges = {published: range(ID_SPACE)}
            elif are_counts(options.splits):
                counts = cast("tuple[int, ...]", options.splits)
                ranges, surplus = ranges_of_counts(work, partitions, counts, engine)
            else:
                ranges = ranges_of_shares(options.splits)
            for split, ids in ranges.items():
                maker = RowMaker(work, split, ids, options, target_type)
                plans.append(SplitPlan(maker, list(filter(maker.overlaps, partitions))))
        return plans, surplus

    def _survey(self, plans: Sequence[SplitPlan]) -> Survey:
        survey = Survey.empty(self._options.conditions)
        if self._options.conditions:
            tasks = [SurveyTask(maker, part) for maker, share in plans for part in share]
            with self._bar("conditions", " parts", len(tasks), self._engine.map(tasks)) as parts:
                for part in parts:
                    survey.add(part)
            survey.check_names()
        return survey

    def _learn_tokenizer(self, train: SplitPlan) -> Tokenizer:
        """Arity and labels cover every split, but only `train` decides the merges."""
        return Tokenizer.train(
            _first_texts(train) if self._options.merges else [],
            self._options.merges,
            max_arity=self._tally.max_arity,
            node_labels=NODE_LABEL.labels_in(self._tally.label_tokens),
            edge_labels=EDGE_LABEL.labels_in(self._tally.label_tokens),
            scheme=self._options.scheme,
            roles=roles_in(self._tally.label_tokens),
        )

    def _write_small_files(self, tokenizer: Tokenizer) -> dict[str, FileInfo]:
        infos = {
            name: self._work.write(name, content, durable=True)
            for name, content in tokenizer._files().items()
        }
        if self._skipped_reports:
            with self._work.create(SKIPPED_FILE, durable=True) as file:
                for name in self._skipped_reports:
                    file.writelines(self._work.blocks(name))
            infos[SKIPPED_FILE] = file.info()
        return infos

    def _counts(self, shards: Sequence[ShardReceipt], surplus: int) -> dict[str, Any]:
        tally, written = self._tally, report.total_counts(shards)
        return {
            "inputs": tally.inputs,
            "filtered": dict(sorted((+tally.filtered).items())),
            "skipped": tally.counts["skipped"],
            "ignored": dict(sorted((+tally.ignored).items())),
            "merged_edges": tally.counts["merged_edges"],
            "classes": written["classes"],
            "surplus_classes": surplus,
            "classes_with_several_targets": written["classes_with_several_targets"],
            "rows": written["rows"],
        }

    def _bar(self, stage: str, unit: str, total: int | None, items: Any = None) -> Any:
        return tqdm(
            items,
            desc=stage,
            total=total,
            unit=unit,
            disable=not self._progress,
            delay=1,
            # A log file or a notebook keeps every update.
            mininterval=0.2 if self._progress and sys.stderr.isatty() else 5,
        )


def _is_role_token(word: str) -> bool:
    return word.startswith(ROLES.spelling) and word != ROLES.spelling


def _with_conditions(tokenizer: Tokenizer, survey: Survey) -> Tokenizer:
    """Conditions that it lacks get the next ids. Those that it has keep their values and bins."""
    known = tokenizer._controls.conditions
    new = [t for name, own in survey.values.items() if name not in known for t in own.tokens(name)]
    if not new:
        return tokenizer
    tokens, scheme, controls = tokenizer._content
    return Tokenizer._from_tokens(tokens, scheme, [*controls, *new])


def _describe_conditions(tokenizer: Tokenizer, survey: Survey) -> list[dict[str, Any]]:
    known = tokenizer._controls.conditions
    return [
        {
            "name": name,
            "binned": bool(known[name].bins),
            "tokens": known[name].tokens,
            "missing": values.missing,
        }
        for name, values in survey.values.items()
    ]


def _first_texts(plan: SplitPlan) -> Iterator[str]:
    size = 0
    for partition in plan.partitions:
        for _, texts in plan.maker.blocks(partition, threads=1):
            for text in texts:
                yield text
                size += len(text) + 1
                if size >= MERGE_SAMPLE_BYTES:
                    return
