"""A whole run on batch jobs, against stand-ins for SLURM's commands that run each job on this machine."""

import os
import signal

import psutil
from run_support import CARD, bits, blocks_done, wait_for, write_card

COMMANDS = {
    "sbatch": 'cp "$1" job.sh\nsetsid bash job.sh >>job.log 2>&1 &\necho $! | tee -a jobs',
    "squeue": "for job in $(cat jobs); do [ -e ended-$job ] || echo $job RUNNING None; done",
    "scancel": "for job; do [ -e ended-$job ] || kill -9 -$job; touch ended-$job; done",
}


def test_a_job_that_is_killed_is_replaced_and_all_listen_on_loopback(
    right_bits, start, hold, tmp_path, monkeypatch
):
    for name, text in COMMANDS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    card = write_card(tmp_path, CARD + "cluster: {system: slurm, host: 127.0.0.1}\n")
    process = start("run", card, "--out", "g", cwd=tmp_path)
    wait_for(lambda: blocks_done(tmp_path / "g") >= 5 or process.poll() is not None)
    assert process.poll() is None, process.communicate()[1]
    job = psutil.Process(int((tmp_path / "jobs").read_text()))
    family = [psutil.Process(process.pid), job, *job.children(recursive=True)]
    hosts = {connection.laddr.ip for member in family for connection in member.net_connections()}
    os.killpg(job.pid, signal.SIGKILL)
    (tmp_path / f"ended-{job.pid}").touch()
    hold.unlink()
    log = process.communicate(timeout=120)[1]
    assert (process.returncode, hosts) == (0, {"127.0.0.1"}), log
    assert "tls://127.0.0.1:" in log and log.count("submitted job") == 2 and "Traceback" not in log
    assert len(list(tmp_path.glob("ended-*"))) == 2
    # These two hold the card's text, which here has a section more.
    different = {key for key, _ in bits(tmp_path / "g").items() ^ right_bits.items()}
    assert different == {"zarr.json", "bookkeeping/manifest"}
