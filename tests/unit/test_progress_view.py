"""The logger plug-in, given records as Snakemake makes them."""

import logging

import pytest
from snakemake.logging import DefaultFilter
from snakemake.settings.enums import Quietness
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_wilnet import LogHandler


@pytest.mark.parametrize("is_emptied", [False, True])
def test_the_cause_is_shown_once_although_a_retry_cleared_the_log(tmp_path, capsys, is_emptied):
    handler = LogHandler(OutputSettings(), None)
    log = tmp_path / "lost.log"
    failure = logging.makeLogRecord(
        {"event": LogEvent.JOB_ERROR, "rule_name": "fetch", "log": [log], "aux": {}}
    )
    if is_emptied:
        log.touch()
    handler.emit(failure)
    log.write_text("No such file\n")
    handler.emit(failure)
    handler.emit(failure)
    shown = capsys.readouterr().err
    assert (shown.count("Error in fetch lost"), shown.count("No such file")) == (3, 1)


@pytest.mark.parametrize("printshellcmds", [False, True])
@pytest.mark.parametrize(("quiet", "is_shown"), [("rules", True), ("all", False)])
def test_only_total_quiet_hides_a_failure(write, capsys, printshellcmds, quiet, is_shown):
    quietness = {Quietness.parse_choice(quiet)}
    handler = LogHandler(OutputSettings(quiet=quietness, printshellcmds=printshellcmds), None)
    handler.addFilter(DefaultFilter(quietness, False, False, False, printshellcmds))
    log = write("lost.log", "No such file\n")
    fields = {"event": LogEvent.JOB_ERROR, "rule_name": "fetch", "log": [log], "aux": {}}
    handler.handle(logging.makeLogRecord(fields))
    assert ("No such file" in capsys.readouterr().err) == is_shown
