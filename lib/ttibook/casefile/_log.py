"""The account that the stages keep as they go."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ttibook.casefile._decisions import Decision, Footing, Question, Rival, warning_for


@dataclass
class Log:
    columns: dict[str, str] = field(default_factory=dict)  # where each came from
    repairs: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    suspicions: list[str] = field(default_factory=list)  # shared by all its copies

    def copy(self) -> "Log":
        return Log(
            dict(self.columns),
            list(self.repairs),
            list(self.warnings),
            list(self.decisions),
            self.suspicions,
        )

    def keep(self, question: Question, earlier: "Log") -> None:
        """Carry over the answer to a question that an earlier pass settled."""
        for decision in earlier.decisions:
            if decision.question == question.label:
                self._add(decision)

    def repair(self, message: str) -> None:
        """Note a change that a fixed rule made."""
        self.repairs.append(message)

    def warn(self, message: str) -> None:
        """Note something in the data that the user should check."""
        self.warnings.append(message)

    def suspect(self, message: str) -> None:
        """Note a fault, with its remedy, that would explain a later stage's refusal."""
        if message not in self.suspicions:
            self.suspicions.append(message)

    def decide(
        self,
        question: Question,
        chosen: str,
        options: dict[str, Any],
        *,
        given: object = False,
        doubt: str = "",
        rivals: Iterable[Rival] = (),
        warn_if_given: bool = False,
    ) -> None:
        """Record a choice, with the ``options`` that confirm it.

        Unless an option was ``given``, any ``doubt`` makes it a guess, which is warned
        of. The doubt is a clause that can follow the word "though". With
        ``warn_if_given`` it is voiced in any case, since the option may have been given
        to answer another question.
        """
        footing: Footing = "given" if given else "guessed" if doubt else "plain"
        rivals = tuple(rivals)
        warning = ""
        if footing == "guessed":
            warning = warning_for(chosen, doubt, options, rivals)
        elif doubt and warn_if_given:
            self.warn(f"{chosen}, though {doubt}.")
        decision = Decision(
            about=question.about,
            question=question.label,
            chosen=chosen,
            footing=footing,
            options=options,
            rivals=rivals,
            warning=warning,
        )
        self._add(decision)

    def _add(self, decision: Decision) -> None:
        if decision in self.decisions:  # several sheets may each need the same one
            return
        self.decisions.append(decision)
        if decision.warning:
            self.warnings.append(decision.warning)
