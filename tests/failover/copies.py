"""The comparison of a database's copies, once the faults are over."""

import hashlib
import shutil
from pathlib import Path

from bench.lib.process import GABBRO, run
from tests.failover.service import MEMORY, Copy, Service


def digest_of(folder: Path) -> str:
    """Of the database's export, whose order is stable."""
    export = folder.with_suffix(".export")
    run(GABBRO, "export", folder, export, *MEMORY)
    digest = hashlib.sha256()
    for path in sorted(path for path in export.rglob("*") if path.is_file()):
        digest.update(f"{path.relative_to(export)} {path.stat().st_size}\n".encode() + path.read_bytes())
    shutil.rmtree(export)
    return digest.hexdigest()


def close_at_end_of_log(service: Service) -> None:
    """Makes a last commit, waits until each running copy has it, and closes them all."""
    service.settle(service.barrier_request(0))

    def has_caught_up(copy: Copy) -> bool:
        session = copy.session
        return session is not None and session.ask({"status": True}).get("position", 0) >= service.position

    for copy in service.copies:
        service.record.wait_for(f"{copy.folder.name} to catch up", lambda copy=copy: has_caught_up(copy), 0.2)
    with service.lock:
        service.is_supervised = False
    for copy in service.copies:
        copy.session.close()


def compare_copies(service: Service) -> Path:
    """Checks each copy, and a new one from the log's start, which it returns."""
    close_at_end_of_log(service)
    new = service.record.folder / f"{service.name}-new"
    run(*service.copies[0].machine.enter, GABBRO, "follow", new, "--once", "--log-timeout", 60, *service.log_flags)
    run(GABBRO, "check", new, *MEMORY)
    wanted = digest_of(new)
    for copy in service.copies:
        run(GABBRO, "check", copy.folder, *MEMORY)
        if digest_of(copy.folder) != wanted:
            service.record.find(f"{copy.folder.name} differs from a new copy of the log")
        service.record.count("copies compared with a new one")
    return new
