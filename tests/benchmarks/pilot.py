"""Data made from the CDISC pilot study in ../shared. Each function fills a folder."""

import shutil
import tarfile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from tests.benchmarks.environments import Unavailable
from tests.benchmarks.synthetic import write_spec
from tests.support.outside import SHARED

from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.formats.datasets.registry import open_dataset
from trialsql.formats.writers import write_dataset
from trialsql.starter import start_study

IMPOSSIBLE_DATE = "2013-02-30"
_SDTMIG_32 = "studies/pilot_sdtmig32"
_SDTMIG_32_STANDARDS = ("standards/xlsx/sdtm_ig_3-2.xlsx", "terminology/sdtm/SDTM_Terminology_2016-06-24.txt")


def pilot_adam(folder, size):
    """ADSL and ADAE, with the spec of the study report's Table 14-5.01."""
    _copy_adam(folder)
    shutil.copyfile(_shared("cdiscpilot01/results/csr_table_14-5.01.csv"), folder / "published.txt")
    levels = [{"var": "AEBODSYS", "alpha": True}, {"var": "AEDECOD", "freq": "Xanomeline High Dose"}]
    data = {"data": "adae.xpt", "adsl": "adsl.xpt", "where": "TRTEMFL = 'Y'"}
    compare = {"control": "Placebo", "tests": ["fisher"]}
    write_spec(folder / "table.yaml", kind="occurrence", levels=levels, events=True, compare=compare, **data)


def pilot_libraries(folder, size):
    """The ADaM and SDTM datasets behind the study report."""
    for name in ("adam", "sdtm"):
        shutil.copytree(_shared(f"cdiscpilot01/{name}"), folder / name)


def pilot_study(folder, size):
    """ADSL and ADAE, and the specs that `trialsql init` finds to fit them."""
    (folder / "adam").mkdir()
    _copy_adam(folder / "adam")
    for path in start_study(folder / "adam", folder).waiting:
        path.unlink()


def pilot_sdtm(folder, size):
    """The first submission, with its annotated CRF."""
    _copy(_shared("cdiscpilot01/sdtm").iterdir(), folder)
    _add_standards(folder, "standards/xlsx/sdtm_ig_3-1-2.xlsx", "terminology/sdtm/SDTM_Terminology_2014-06.odm.xml")


def pilot_upgraded(folder, size):
    """The SDTMIG 3.2 edition, in the files that it comes in."""
    _copy([*_datasets(), _shared(f"{_SDTMIG_32}/define.xml")], folder)
    _add_standards(folder, *_SDTMIG_32_STANDARDS)


def pilot_with_cdisc_rules(folder, size):
    """The SDTMIG 3.2 edition, with SDTMIG 3.4 and the folder of CDISC's rules."""
    _copy([*_datasets(), _shared(f"{_SDTMIG_32}/define.xml")], folder)
    _add_standards(folder, "standards/xlsx/sdtm_1-8.xlsx", _SDTMIG_32_STANDARDS[1])
    shutil.copytree(_shared("standards/library_csv/sdtmig-3.4"), folder / "cdisc" / "sdtmig-3.4")
    with tarfile.open(_shared("open_rules/published.tar.gz")) as archive:
        rules = [member for member in archive if member.name.endswith("/rule.yml")]
        archive.extractall(folder / "cdisc", rules, filter="data")


def pilot_copies(folder, copies):
    """The SDTMIG 3.2 edition with each subject many times over, all as Parquet, which DuckDB reads by itself."""
    for path in _datasets():
        _write_copies(path, folder / f"{path.stem}.parquet", copies)
    _copy([_shared(f"{_SDTMIG_32}/define.xml"), _shared("cdiscpilot01/sdtm/blankcrf.pdf")], folder)
    _add_standards(folder, *_SDTMIG_32_STANDARDS)


def vital_signs(folder, megabytes):
    """A vs.xpt of at least that size, and its DM. Its last record has a fault, for a check to find."""
    source = _shared(f"{_SDTMIG_32}/vs.xpt")
    copies = megabytes * 10**6 // source.stat().st_size + 1
    _write_copies(source.with_stem("dm"), folder / "dm.xpt", copies)
    _write_copies(source, folder / "vs.xpt", copies, last_date="VSDTC")
    _add_standards(folder, *_SDTMIG_32_STANDARDS)


def _write_copies(source, target, copies, last_date=None):
    dataset = open_dataset(source, ReadOptions())
    rows = dataset.batches().read_all()
    if "USUBJID" in rows.column_names:
        rows = pa.concat_tables(_renamed(rows, copy) for copy in range(copies))
    if last_date:
        last = _replaced(rows.slice(len(rows) - 1), last_date, pa.array([IMPOSSIBLE_DATE]))
        rows = pa.concat_tables([rows.slice(0, len(rows) - 1), last])
    write_dataset(rows, target, variables=dataset.variables, label=dataset.label, created=dataset.created)


def _renamed(rows, copy):
    """New ids of the old lengths, so that no rule on lengths is disturbed. A USUBJID is like 01-701-1015."""
    prefix = np.base_repr(copy, 36).zfill(2)
    rows = _replaced(rows, "USUBJID", pc.utf8_replace_slice(rows["USUBJID"], 0, 2, prefix))
    if "SUBJID" in rows.column_names:
        ids = [prefix + np.base_repr(number, 36).zfill(2) for number in range(len(rows))]
        rows = _replaced(rows, "SUBJID", pa.array(ids))
    return rows


def _replaced(rows, name, values):
    return rows.set_column(rows.schema.get_field_index(name), rows.field(name), values)


def _datasets():
    return sorted(path for path in _shared(_SDTMIG_32).iterdir() if path.suffix in (".xpt", ".parquet"))


def _add_standards(folder, guide, terminology):
    (folder / "cdisc").mkdir()
    for name, path in (("guide", _shared(guide)), ("terminology", _shared(terminology))):
        shutil.copyfile(path, folder / "cdisc" / f"{name}{path.suffix}")


def _copy_adam(folder):
    _copy([_shared(f"cdiscpilot01/adam/{name}.xpt") for name in ("adsl", "adae")], folder)


def _copy(paths, folder):
    for path in paths:
        shutil.copyfile(path, folder / path.name)


def _shared(relative):
    path = SHARED / "data" / relative
    if not path.exists():
        raise Unavailable(f"../shared/data/{relative} is absent.")
    return path
