import json
import re
import shlex
import subprocess

import dask
import pytest

from gridder.cluster.address import scheduler_address
from gridder.cluster.jobs import job_script
from gridder.cluster.settings import SYSTEMS, read_settings
from gridder.errors import InputError
from gridder.reading.document import parse_document

DIRECTIVES = {
    "slurm": [
        "#SBATCH -p long",
        "#SBATCH -A qcd",
        "#SBATCH --cpus-per-task=4",
        "#SBATCH --mem=8G",
        "#SBATCH -t 02:30:00",
    ],
    "pbs": [
        "#PBS -q long",
        "#PBS -A qcd",
        "#PBS -l select=1:ncpus=4:mem=8192MB",
        "#PBS -l walltime=02:30:00",
    ],
    "lsf": ["#BSUB -q long", '#BSUB -P "qcd"', "#BSUB -n 4", "#BSUB -W 02:30"],
    "sge": ["#$ -q long", "#$ -P qcd", "#$ -pe smp 4", "#$ -l mem_free=2048M", "#$ -l h_rt=02:30:00"],
    "htcondor": [
        "accounting_group = qcd",
        "MY.DaskWorkerCores = 4",
        "+MaxRuntime = 9000",
        '+JobFlavour = "workday"',
    ],
}


def settings(**keys):
    text = "cluster:\n" + "".join(f"  {key}: {json.dumps(value)}\n" for key, value in keys.items())
    return read_settings(parse_document(text, "card.yaml").mapping()["cluster"])


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_system_is_asked_for_what_the_card_says(system, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    site = {
        "htcondor": {"directives": ['+JobFlavour = "workday"']},
        "sge": {"queue": "long", "directives": ["-pe smp 4"]},
    }.get(system, {"queue": "long"})
    script = job_script(
        settings(system=system, cores=4, memory="2 GB", walltime="2.5 h", account="qcd", **site)
    )
    assert set(DIRECTIVES[system]) <= set(script.splitlines())
    for words in ["tls://HOST:PORT", "--nthreads 1 ", "--nworkers 4 ", "--tls-key ", "gridder-jobs"]:
        assert words in script
    assert "--lifetime 8700s --lifetime-stagger 100s" in script
    assert "--dashboard-address 127.0.0.1:0" in script
    assert list(tmp_path.iterdir()) == []


def test_tls_is_off_only_on_request():
    script = job_script(settings(system="slurm", tls="no", host="login1", port=8786))
    assert "tcp://login1:8786" in script
    assert "tls" not in script


def test_a_scheduler_elsewhere_gets_tls_by_default():
    assert scheduler_address("login1:8786") == "tls://login1:8786"
    assert scheduler_address("127.0.0.1:8786") == "tcp://127.0.0.1:8786"
    assert scheduler_address("[::1]:8786") == "tcp://[::1]:8786"
    with pytest.warns(UserWarning, match="not encrypted"):
        assert scheduler_address("tcp://login1:8786") == "tcp://login1:8786"
    for text in ["", "login1", "login1:port", "inproc://a:1", "a:99999"]:
        with pytest.raises(InputError, match="--scheduler takes"):
            scheduler_address(text)


@pytest.mark.parametrize("system", ["slurm", "pbs", "lsf", "sge"])
def test_card_text_reaches_the_worker_as_text(system, tmp_path, monkeypatch):
    text = "a b'c\"; touch ran; $(touch ran) `touch ran` %s #"
    python = tmp_path / "my python's; home"
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$NOTE" "$@"\n')
    python.chmod(0o755)
    (tmp_path / "a $folder").mkdir()
    monkeypatch.chdir(tmp_path / "a $folder")
    script = job_script(
        settings(system=system, python=str(python), environment={"NOTE": text}, directives=[f"-x {text}"])
    )
    lines = subprocess.check_output(["bash", "-c", script], text=True).splitlines()
    assert lines[0] == text
    assert lines[-1] == str(tmp_path / "a $folder/gridder-jobs/keys-RUN/key.pem")
    assert list(tmp_path.rglob("ran")) == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"waltime": "1 h"}, "line 3: unknown key 'waltime'.*'walltime'"),
        ({"system": "slrum"}, "line 2.*'slurm'"),
        ({"walltime": "30:00"}, "line 3, cluster.walltime: expected a time"),
        ({"walltime": 30}, "expected a time"),
        ({"memory": 2000}, "with a unit"),
        ({"jobs": 0}, "at least 1"),
        ({"queue": "a\necho b"}, "may hold only"),
        ({"account": "$(id)"}, "may hold only"),
        ({"modules": ["python; id"]}, "may hold only"),
        ({"folder": "a b"}, "may hold only"),
        ({"directives": ["-x\necho b"]}, "one line"),
        ({"directives": ["echo b"]}, "not an option"),
        ({"environment": {"A;B": "c"}}, "not the name"),
        ({"environment": {"A": "b\rc"}}, "one line"),
        ({"host": "a", "interface": "b"}, "either"),
        ({"system": "htcondor", "environment": {"A": "$(B)"}}, "would expand"),
        ({"system": "htcondor", "directives": ["queue 1000"]}, "not an option"),
        ({"system": "htcondor", "directives": ["Executable = a"]}, "cannot be changed"),
        ({"system": "sge", "cores": 2}, "parallel environment"),
    ],
)
def test_bad_settings_are_refused_with_their_place(keys, message):
    with pytest.raises(InputError, match=message):
        settings(**{"system": "slurm"} | keys)


@pytest.mark.parametrize("text", ["90 min", "1.5h", "1.5 Hours", "5400s", "01:30:00", "0-1:30:00"])
def test_ways_to_write_a_wall_time(text):
    assert settings(system="slurm", walltime=text).walltime == 5400


@pytest.mark.parametrize(
    ("system", "directive", "gone", "kept"),
    [
        ("slurm", "--mem-per-cpu=500M", "--mem=", "--cpus-per-task=1"),
        ("slurm", "--qos=high --mem 8G", "--mem=", "-t 01:00:00"),
        ("slurm", "--mem-per-gpu=8G", "--mem=", "-n 1"),
        ("pbs", "-l mem=8gb", "select|mem=2", "-l ncpus=1"),
        ("pbs", "-l walltime=1:00,pmem=8gb", "select|mem=2|01:00:00", "-l ncpus=1"),
        ("pbs", "-l select=1:ncpus=1:mem=8gb", "2048", "walltime="),
        ("lsf", "-M 8000", r"-M (?!8000)", "-n 1"),
        ("lsf", '-R "select[type==any] rusage[tmp=1, mem=8000]"', "-M ", "-n 1"),
        ("sge", "-l h_vmem=8G", "mem_free", "h_rt="),
        ("sge", "-l h_rt=60,mem_free=8G", "2048|01:00:00", "-cwd"),
        ("htcondor", "request_memory = 8 GB", "RequestMemory", "RequestCpus"),
        ("htcondor", "+requestmemory = 8000", "RequestMemory", "RequestDisk"),
    ],
)
def test_a_users_memory_directive_stands_alone(system, directive, gone, kept):
    script = job_script(settings(system=system, directives=[directive]))
    assert directive in script and kept in script
    assert not re.search(gone, script)
    assert "--memory-limit 0 " in script
    both = job_script(settings(system=system, directives=[directive], memory="3 GB"))
    assert "--memory-limit 3.00GiB " in both


@pytest.mark.parametrize(
    ("system", "directive", "gone", "kept"),
    [
        ("slurm", "--time=10", "-t ", "--mem=2G"),
        ("slurm", "--mem-bind=local", "--memory-limit 0", "--mem=2G"),
        ("pbs", "-l nodes=1:ppn=1", "select", "-l mem=2048MB"),
        ("lsf", "-W 10", "01:00", "-M "),
        ("htcondor", "request_disk = 5 GB", "RequestDisk", "RequestMemory"),
    ],
)
def test_other_directives_replace_only_their_like(system, directive, gone, kept):
    script = job_script(settings(system=system, directives=[directive]))
    assert directive in script and kept in script and gone not in script


def test_a_directive_in_the_sites_settings_counts_as_the_users():
    with dask.config.set({"jobqueue.slurm.job-extra-directives": ["--mem-per-cpu=1G"]}):
        assert re.findall("--mem[-=].*", job_script(settings(system="slurm"))) == ["--mem-per-cpu=1G"]


def test_htcondor_streams_only_on_request():
    assert "stream" not in job_script(settings(system="htcondor")).lower()
    assert "stream_error = true" in job_script(settings(system="htcondor", directives=["stream_error=true"]))


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(("module", "status"), [("gcc/12", 0), ("absent", 1)])
def test_modules_load_in_a_job_that_starts_with_no_environment(system, module, status, tmp_path):
    (tmp_path / "profile").write_text('module() { [ "$2" = gcc/12 ] && export LOADED=$2; }\n')
    (tmp_path / "python").write_text('#!/bin/sh\necho "$LOADED"\n')
    (tmp_path / "python").chmod(0o755)
    script = job_script(settings(system=system, modules=[module], python=str(tmp_path / "python")))
    script = script.replace("/etc/profile", str(tmp_path / "profile"))
    words = ["/bin/bash", "-c", script]
    if system == "htcondor":
        [arguments] = re.findall('^Arguments = "(.*)"', script, re.MULTILINE)
        words = [*re.findall("^Executable = (.*)", script, re.MULTILINE), *shlex.split(arguments)]
        assert words[:3] == ["/bin/bash", "-l", "-c"]
        words.insert(1, "--noprofile")
    result = subprocess.run(words, env={}, capture_output=True, text=True)
    assert (result.returncode, result.stdout.split()) == (status, [] if status else [module])
