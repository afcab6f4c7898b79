"""Results, errors and progress as text, written to the streams that the caller gives."""

from typing import TextIO

from csp_cli.report.base import Report

FORMATS = ("rich", "plain", "json", "jsonl", "csv")
SOLVE_FORMATS = (*FORMATS, "xcsp")
FILTER_FORMATS = (*FORMATS, "csp")


def open_report(format_name: str, out: TextIO, err: TextIO, stats: bool = False) -> Report:
    """A report in the named format. Only its module is loaded, to keep start-up short."""
    match format_name:
        case "rich":
            from csp_cli.report.terminal import TerminalReport

            return TerminalReport(out, err, stats)
        case "plain":
            from csp_cli.report.formats.plain import PlainReport

            return PlainReport(out, err, stats)
        case "json":
            from csp_cli.report.formats.json_object import JsonReport

            return JsonReport(out, err, stats)
        case "jsonl":
            from csp_cli.report.formats.json_lines import JsonLinesReport

            return JsonLinesReport(out, err, stats)
        case "xcsp":
            from csp_cli.report.formats.xcsp import XcspReport

            return XcspReport(out, err, stats)
        case "csv":
            from csp_cli.report.formats.csv_rows import CsvReport

            return CsvReport(out, err, stats)
        case "csp":
            from csp_cli.report.formats.narrowed import NarrowedModelReport

            return NarrowedModelReport(out, err, stats)
    raise ValueError(f"unknown format {format_name!r}")
