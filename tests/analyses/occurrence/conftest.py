import pytest
from tests.support.studies import write_library

import trialsql


@pytest.fixture
def table(tmp_path):
    """Runs a spec on a study given inline. Subjects are S1, S2... in the order of `arms_of`."""

    def run(arms_of, events, columns="USUBJID AESOC AEDECOD", subjects=None, datasets=None, engine=None, **spec):
        adsl = {"USUBJID": [f"S{n}" for n in range(1, len(arms_of) + 1)], "TRT01A": list(arms_of)}
        adsl |= {"SAFFL": ["Y"] * len(arms_of)} | (subjects or {})
        adae = {name: [event[position] for event in events] for position, name in enumerate(columns.split())}
        write_library(tmp_path / "adam", adsl=adsl, adae=adae, **(datasets or {}))
        base = {"kind": "occurrence", "id": "t", "data": "adam.adae", "levels": columns.split()[1:]}
        return trialsql.run(base | spec, {"adam": tmp_path / "adam"}, engine)

    return run
