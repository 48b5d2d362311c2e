"""Keeps by-products that are slow to make, such as a chart, from one annual run to the next."""

import json
from collections.abc import Callable
from typing import Any

from cdcm_pipeline.engine.database import Database
from cdcm_pipeline.engine.fingerprints import digest, product_version
from cdcm_pipeline.engine.ledger import LEDGER_SCHEMA

_TABLE = f"{LEDGER_SCHEMA}.memos"


def remembered(db: Database, name: str, made_from: object, make: Callable[[], object]) -> Any:
    """What `make` gives, by way of JSON. It is called again only if `made_from`, which must name its code, differs."""
    version = digest(product_version(), made_from)
    db.execute(f"create table if not exists {_TABLE} (name varchar, version varchar, content varchar)")
    if kept := db.rows(f"select content from {_TABLE} where name = ? and version = ?", [name, version]):
        return json.loads(kept[0][0])
    content = json.dumps(make())
    with db.transaction():
        db.execute(f"delete from {_TABLE} where name = ?", [name])
        db.execute(f"insert into {_TABLE} values (?, ?, ?)", [name, version, content])
    return json.loads(content)
