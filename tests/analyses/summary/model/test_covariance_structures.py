"""Kenward and Roger's method under each structure, against PROC MIXED on the FEV data of the R package mmrm.

SAS's model there has the arm alone. A spec always adds the visit, so these tests fit it without one.
"""

import numpy as np
import pytest
from tests.support.models import assert_as_listed, reference_data

from trialsql.models.effects import INTERCEPT, Coding, ModelEffect
from trialsql.models.estimable import DesignMatrix
from trialsql.models.mixed import MixedFit
from trialsql.models.moments import Moments

STRUCTURES = {"us": "un", "adh": "ante1"} | {name: name for name in ("ar1", "arh1", "cs", "csh", "toep", "toeph")}


@pytest.fixture(scope="module")
def design():
    """Each subject is a group of one."""
    records = reference_data("mmrm/fev_data")
    values = np.array(records["FEV1"], float).reshape(-1, 4, 1)
    is_placebo = (np.array(records["ARMCD"]) == "PBO").reshape(-1, 4, 1)
    seen = ~np.isnan(values).all(axis=(1, 2))
    values, codes = values[seen], is_placebo[seen].astype(np.intp)
    no_spread = np.zeros((len(values), 4, 1, 4, 1))
    moments = Moments(np.ones(len(values)), ~np.isnan(values[..., 0]), codes, np.nan_to_num(values), no_spread)
    return DesignMatrix(Coding([INTERCEPT, ModelEffect("ARMCD", (0,))], [["TRT", "PBO"]]), moments)


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize(("case", "df"), [("kr", "kenward_roger"), ("kr1", "kenward_roger_linear")])
def test_the_difference_between_arms(design, structure, case, df):
    fit = MixedFit(design, [STRUCTURES[structure]], df, restricted=True)
    found = vars(fit.estimate(np.array([0.0, 1, -1]), 0.05)) | {"minus2_res_loglik": -2 * fit.loglik}
    assert_as_listed("reference/mmrm/sas_results.json", f"fev_{case}_{structure}", lambda _: found, 6)
