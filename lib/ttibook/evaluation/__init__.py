"""Did transmission fall there after that date? One test, fixed in advance.

:func:`assess` is the one to use on real counts, and :func:`plan` says beforehand what
it could detect. :func:`evaluate` is a simpler test of one area. Both tests rank the
treated area among placebos, two-sided at 5%, and return an :class:`Evaluation`.
"""

# `_run` takes a question through these modules, in this order.
#
#   _settings    the question: the start, the horizon, the delay
#   _record      the counts, and the infectious pressure
#   _design      the days to fit and to compare, and the areas to compare with
#   _method      what each method provides. The methods are in `_ratio/` and `_gap/`
#   _reasons     what stands in the way of a verdict; `_stops` finds one such thing
#   _challenges  the checks: the same test, with one thing changed
#   _result      the answer, whose parts come from `_evidence`, `_averted`, `_describe`

from ttibook._shared import _lazy
from ttibook.evaluation._planning import plan
from ttibook.evaluation._result import Evaluation
from ttibook.evaluation._run import assess, evaluate
from ttibook.evaluation._settings import Settings

# The command asks this which days to read. It is not exported.
from ttibook.evaluation._settings import periods_used as periods_used

__all__ = ["Evaluation", "Settings", "assess", "evaluate", "plan"]

__getattr__, __dir__ = _lazy.submodules(__name__)
