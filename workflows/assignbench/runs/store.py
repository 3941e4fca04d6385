"""The record store. Its files are not Snakemake's outputs, which it deletes before a rerun."""

import json
from dataclasses import dataclass
from pathlib import Path

from assignbench.digests import digest_of
from assignbench.runs.record import NewerFormat, Record, parse_record
from assignopt.formats.atomic import write_atomically


@dataclass(frozen=True)
class Store:
    folder: Path = Path("results/runs")

    def path(self, key: str) -> Path:
        return self.folder / key[:2] / f"{key}.json"

    def put(self, key: str, record: Record) -> None:
        fields = record.model_dump(mode="json")
        write_atomically(
            self.path(key), json.dumps(fields | {"checksum": digest_of([key, fields])})
        )

    def get(self, key: str) -> Record | None:
        """The record, if it is there and intact. A damaged one is set aside, to be run again."""
        path = self.path(key)
        try:
            fields = json.loads(path.read_bytes())
            record = parse_record(fields, str(path))
            if fields.pop("checksum", None) == digest_of([key, fields]):
                return record
        except FileNotFoundError:
            return None
        except NewerFormat:
            raise
        except ValueError:
            pass
        path.replace(path.with_suffix(".damaged"))
        return None
