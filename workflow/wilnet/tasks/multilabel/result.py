"""What `predict` returns with the option `multilabel`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.targets import Multilabel
from wilnet.readers.own_tables.layouts import SEPARATOR
from wilnet.tasks.classes.result import Result
from wilnet.tasks.common import scoring
from wilnet.tasks.multilabel.metrics import score_multilabel
from wilnet.uncertainty.sample import LabelledSample


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MultilabelResult(Result):
    """A `Result` in which each node has a list of labels."""

    held_out_sample: LabelledSample | None  # None if too few labels can be tested
    _kind = Multilabel

    @cached_property
    def sample(self) -> LabelledSample | None:
        """The held-out answers, or None under a shift, for which no correction has been tested."""
        sample = self.held_out_sample
        return None if sample is None or sample.shift.is_biased else sample

    def scored(self, truth: Dataset) -> pd.Series:
        names = self.probabilities.columns
        found = score_multilabel(truth, self.is_counted, self.labels, names, self.known_shares)
        found |= scoring.stated("micro_f1", self.params["held_out_micro_f1"])
        return pd.Series(found, dtype=np.float64, name="score")

    def _label_column(self) -> pd.Series:
        return self.labels.map(lambda names: SEPARATOR.join(map(str, names)), na_action="ignore")
