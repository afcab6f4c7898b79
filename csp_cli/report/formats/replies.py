"""The shell's answers: to a person as text, or to a program as one line of JSON each."""

from collections.abc import Mapping, Sequence
from typing import TextIO

from csp_cli.base.errors import ModelError, ModelWarning
from csp_cli.model.expressions import Variable
from csp_cli.model.results import Change, ExplainResult
from csp_cli.report import explanation, open_report, wording
from csp_cli.report.base import Report
from csp_cli.report.errors import write_error, write_warnings
from csp_cli.report.formats.documents import domain_document, explain_document
from csp_cli.report.formats.json_object import encode
from csp_cli.report.text import align_left, display_width, printable

# A longer list of changes would push the command off the screen.
_MOST_SHIFTS = 40


class Replies:
    """In words, plain or styled. What other commands also print is left to their reports."""

    def __init__(self, format_name: str, out: TextIO, err: TextIO) -> None:
        self._format_name = format_name
        self._out, self._err = out, err

    def report(self) -> Report:
        return open_report(self._format_name, self._out, self._err)

    def changed(
        self, change: Change, variables: Mapping[str, Variable], warnings: Sequence[ModelWarning]
    ) -> None:
        if warnings:
            self._out.flush()
            write_warnings(self._err, warnings)
        most = _MOST_SHIFTS if self._format_name == "rich" else len(change.shifts)
        shifts = change.shifts[:most]
        is_rich = self._format_name == "rich"
        names = [variables[each.name].label if is_rich else each.name for each in shifts]
        width = max(map(display_width, names), default=0)
        for name, shift in zip(names, shifts, strict=True):
            variable = variables[shift.name]
            gone, back = explanation.moves(shift, variable)
            left = wording.value_set(shift.after, variable.enumeration)
            self._line(
                (align_left(name, width), "cyan"),
                (f" in {left}", "bold"),
                ("  #" if gone or back else "", "dim"),
                (f" lost {gone}" if gone else "", "red"),
                (f" regained {back}" if back else "", "green"),
            )
        if len(change.shifts) > most:
            self._line((f"and {len(change.shifts) - most:,} more; 'domains' shows all", "dim"))
        self.said(
            explanation.change_verdict(change), "red" if change.status == "unsat" else "green"
        )

    def explained(self, result: ExplainResult, names: Sequence[str | None]) -> None:
        """Unlabelled constraints are shown under their numbers, which `retract` takes."""
        pairs = zip(result.constraints, names, strict=True)
        named = [each._replace(origin=each.origin._replace(label=name)) for each, name in pairs]
        self.report().explained(result._replace(constraints=named))

    def listed(self, constraints: Mapping[str, str]) -> None:
        for name, text in constraints.items():
            self._line((printable(name), "cyan"), (f": {printable(text)}", ""))
        self.said(wording.quantity(len(constraints), "statement") + " that can be retracted")

    def helped(self, commands: Mapping[str, str]) -> None:
        width = max(map(len, commands)) + 2
        for usage, effect in commands.items():
            self._line((usage.ljust(width), "cyan"), (effect, ""))

    def said(self, message: str, style: str = "dim") -> None:
        self._line(
            (
                printable(message) if self._format_name == "rich" else f"# {printable(message)}",
                style,
            )
        )

    def failed(self, error: ModelError) -> None:
        self._out.flush()
        write_error(self._err, error.message, error.location, error.hint)

    def _line(self, *pieces: tuple[str, str]) -> None:
        if self._format_name == "rich":
            from csp_cli.report.terminal.console import write_styled

            write_styled(self._out, [*pieces, ("\n", "")])
        else:
            self._out.write("".join([text for text, _ in pieces]) + "\n")


class JsonReplies(Replies):
    def __init__(self, out: TextIO, err: TextIO) -> None:
        super().__init__("json", out, err)

    def changed(
        self, change: Change, variables: Mapping[str, Variable], warnings: Sequence[ModelWarning]
    ) -> None:
        changed = {name: domain_document(variables[name], left) for name, _, left in change.shifts}
        reply = {"added": change.added, "retracted": change.retracted, "changed": changed}
        doubts = [
            {"message": message, "hint": hint, "column": location.column}
            for message, location, hint in warnings
        ]
        self._write(change.status, **reply, **({"warnings": doubts} if doubts else {}))

    def explained(self, result: ExplainResult, names: Sequence[str | None]) -> None:
        self._out.write(encode(explain_document(result) | {"names": names}) + "\n")

    def listed(self, constraints: Mapping[str, str]) -> None:
        self._write(
            "ok", constraints=[{"name": n, "text": text} for n, text in constraints.items()]
        )

    def helped(self, commands: Mapping[str, str]) -> None:
        self._write("ok", commands=commands)

    def said(self, message: str, style: str = "dim") -> None:
        self._write("ok", message=message)

    def failed(self, error: ModelError) -> None:
        column = error.location.column if error.location else None
        self._write("error", message=error.message, hint=error.hint, column=column)

    def _write(self, status: str, **more: object) -> None:
        self._out.write(encode({"status": status, **more}) + "\n")
