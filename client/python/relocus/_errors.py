"""What a call raises, and what it warns with."""


class Error(Exception):
    """A call has failed, for instance on a full server. The other errors are kinds of this."""

    __module__ = "relocus"


class BadInputError(Error, ValueError):
    """An argument is at fault. The message names it, and the column and index if there are any."""

    __module__ = "relocus"


class NoPlanError(Error):
    """No plan was found. Unless this is an InfeasibleError, more time may find one."""

    __module__ = "relocus"


class InfeasibleError(NoPlanError):
    """It is proven that there is no plan. The message names the rows or the rule at fault."""

    __module__ = "relocus"


class UnreachableError(Error, ConnectionError):
    """The server did not answer."""

    __module__ = "relocus"


class PlanWarning(UserWarning):
    """A doubt about the input, rows that were left out, or a limit on what the plan shows."""

    __module__ = "relocus"
