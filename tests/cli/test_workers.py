import socket

import pytest

from tenant_app.cli.serve import _parts
from tenant_app.core import jobs
from tenant_app.core.settings import Settings


@pytest.mark.parametrize("count", [2, 3])
def test_every_queue_has_a_worker(count):
    with socket.socket() as listener:
        parts = _parts(Settings(job_workers=count), listener, 0)
    assert {word for part in parts for word in part.command} >= {*jobs.QUEUES}
