import json

import pytest


@pytest.fixture
def replay(blackout):
    def run(*arguments):
        status, output, error = blackout("replay", *arguments, "--json")
        assert status == 0, error
        return json.loads(output)

    return run
