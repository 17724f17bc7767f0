"""A run of the whole suite fails if there is a code that no test made the product raise."""

import pytest

from ntd_impact.sources.codes import Code
from ntd_impact.sources.records import Check

RAISED = set()


def pytest_addoption(parser):
    parser.addoption("--every-code", action="store_true", help="ask for every check code of a part too")


@pytest.fixture(scope="session", autouse=True)
def _record_codes():
    make = Check.__new__

    def recording(cls, *arguments, **named):
        check = make(cls, *arguments, **named)
        RAISED.add(str(check.code))
        return check

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Check, "__new__", recording)
        yield


def pytest_testnodedown(node):
    RAISED.update(getattr(node, "workeroutput", {}).get("codes", ()))


def _is_whole_suite(config):
    chosen = config.option
    narrowed = chosen.keyword or chosen.markexpr or chosen.deselect or chosen.ignore or chosen.collectonly
    return config.args_source == pytest.Config.ArgsSource.TESTPATHS and not (narrowed or chosen.lf)


def pytest_sessionfinish(session, exitstatus):
    config = session.config
    if hasattr(config, "workeroutput"):
        config.workeroutput["codes"] = sorted(RAISED)
        return
    asked = config.option.every_code or (exitstatus == 0 and _is_whole_suite(config))
    if asked and (missing := sorted(set(map(str, Code)) - RAISED)):
        print(f"\nFAILED: no test raises {', '.join(missing)}")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
