#!/usr/bin/env python3
"""Time motifscan beside other tools, check that their hit counts agree, and print the table of docs/speed.md.

It installs what it needs from Debian, and keeps about 2 GB of inputs in the working directory.
"""

import argparse
import math
import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import inputs

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Job:
    title: str
    ours: str
    seqkit: str | None  # None where it cannot do the job
    rival: str
    rival_searches: bool = True  # or else it only reads the file, as a yardstick


def hyperscan(motifs: str) -> str:
    return f"./hyperscan {motifs}.re chrX.fa"


def bowtie(motifs: str, k: int = 0) -> str:
    return f"bowtie --quiet -p 2 -a -v {k} -f -x chrX {motifs}.fa"


JOBS = [
    Job("1 20-mer", "-m one.fa chrX.fa", "-f one.fa chrX.fa", hyperscan("one")),
    Job("100 20-mers", "-m hundred.fa chrX.fa", "-f hundred.fa chrX.fa", hyperscan("hundred")),
    Job("100 motifs of 6-26 bases", "-m mixed.fa chrX.fa", "-f mixed.fa chrX.fa", hyperscan("mixed")),
    Job("10 IUPAC primers", "-m primers.fa chrX.fa", "-d -f primers.fa chrX.fa", hyperscan("primers")),
    Job("CG", "-m cpg.fa chrX.fa", "-f cpg.fa chrX.fa", hyperscan("cpg")),
    Job("100 20-mers, against an index", "-m hundred.fa chrX.fa", None, bowtie("hundred")),
    Job("100,000 20-mers", "-m guides.fa chrX.fa", "-F -f guides.fa chrX.fa", bowtie("guides")),
    Job("1,000,000 31-mers", "-m million.fa chrX.fa", "-F -f million.fa chrX.fa", bowtie("million")),
    Job("1 20-mer, k=3", "-m one.fa -k 3 chrX.fa", "-m 3 -f one.fa chrX.fa",
        "fuzznuc -auto -stdout -complement -pmismatch 3 -rformat gff -pattern @one.fa chrX.fa"),
    Job("100 20-mers, k=2", "-m hundred.fa -k 2 chrX.fa", "-m 2 -f hundred.fa chrX.fa", bowtie("hundred", 2)),
    Job("1,000 20-mers, k=3", "-m thousand.fa -k 3 chrX.fa", "-m 3 -f thousand.fa chrX.fa", bowtie("thousand", 3)),
    Job("100 guides + NGG, k=4", "-m hundred.fa --pam NGG -k 4 chrX.fa", None, "cat chrX.fa", False),
    Job("100 matrices, p=1e-5", "-m matrices.jaspar --pvalue 1e-5 chrX.fa", None, "cat chrX.fa", False),
    Job("1 20-mer, 700 Mbp", "-m one.fa tenfold.fa", "-f one.fa tenfold.fa", "cat tenfold.fa", False),
    Job("100 20-mers, 700 Mbp", "-m hundred.fa tenfold.fa", "-f hundred.fa tenfold.fa", "cat tenfold.fa", False),
    Job("1 20-mer, 700 Mbp of .2bit", "-m one.fa tenfold.2bit", None, "cat tenfold.fa", False),
    Job("96 adapters, FASTQ", "-m adapters.fa reads.fq", "-f adapters.fa reads.fq", "cat reads.fq", False),
    Job("96 adapters, gzip", "-m adapters.fa reads.fq.gz", "-f adapters.fa reads.fq.gz", "igzip -t reads.fq.gz", False),
    Job("96 adapters, BAM", "-m adapters.fa reads.bam", None, "samtools view -c -@ 2 reads.bam", False),
]


@dataclass
class Timing:
    command: str
    writes: bool = True
    seconds: float = math.inf
    spent: float = 0

    def run(self, limit: float) -> None:
        """Keep the best wall time. The command is killed at the limit."""
        with open("hits" if self.writes else os.devnull, "wb") as out:
            start = time.perf_counter()
            process = subprocess.Popen(shlex.split(self.command), stdout=out, stderr=subprocess.DEVNULL)
            timer = threading.Timer(limit, process.kill)
            timer.start()
            status = process.wait()
            seconds = time.perf_counter() - start
            timer.cancel()
        self.spent += seconds
        if status == 0:
            self.seconds = min(self.seconds, seconds)
        elif seconds < limit:
            sys.exit(f"failed: {self.command}")


def rows_written() -> int:
    with open("hits", "rb") as hits:
        return sum(not line.startswith(b"#") for line in hits)


def show(seconds: float) -> str:
    return f"{seconds:.{max(0, min(3, 2 - math.floor(math.log10(seconds))))}f}"


def measure(job: Job, binary: Path, limit: float) -> tuple[str, float, float]:
    """Return a job's row of the table, and the times of motifscan and seqkit."""
    command = f"{shlex.quote(str(binary))} -q -t 2 --palindromes both {job.ours}"
    Timing(f"/usr/bin/time -f %M -o memory {command}").run(limit)
    Timing(f"{command} -f tsv").run(limit)
    with open("hits") as tsv:
        unknown = ["N" in line.split("\t")[6] for line in tsv][1:]
    # Tools differ on whether a hit may cover an unknown base.
    acceptable = {len(unknown), unknown.count(False)}

    def check(other: Timing) -> None:
        if other.writes and other.seconds < math.inf and rows_written() not in acceptable:
            sys.exit(f"{job.title}: motifscan finds {len(unknown)} hits, but {rows_written()} come from: {other.command}")

    ours, avx2, rival = Timing(command), Timing(f"env MOTIFSCAN_CPU=avx2 {command}"), Timing(job.rival, job.rival_searches)
    seqkit = Timing(f"seqkit locate -j 2 --bed {job.seqkit}")
    for turn in range(15):
        for timing in [ours, avx2, rival] + [seqkit] * bool(job.seqkit):
            if turn == 0 or timing.spent < (12 if timing in (ours, avx2) else 4):
                timing.run(limit)
                if turn == 0:
                    check(timing)

    tool = Path(job.rival.split()[0]).name + ("" if job.rival_searches else ", reading only")
    slow = "-" if not job.seqkit else f"over {limit:g}" if seqkit.seconds == math.inf else show(seqkit.seconds)
    megabytes = int(Path("memory").read_text()) // 1024
    cells = [job.title, f"{len(unknown):,}", show(ours.seconds), show(avx2.seconds), str(megabytes), slow, tool, show(rival.seconds), show(rival.seconds / ours.seconds)]
    return "| " + " | ".join(cells) + " |", ours.seconds, seqkit.seconds


def chart(times: list[tuple[str, float, float]]) -> str:
    """Draw motifscan beside seqkit, on a logarithmic axis from 10 ms."""

    def x(seconds: float) -> float:
        return round(190 + 115 * (math.log10(max(seconds, 0.01)) + 2), 1)

    bottom = 34 + 40 * len(times)
    svg = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 {bottom + 26}" font-family="sans-serif" font-size="13">',
           '<rect width="100%" height="100%" fill="#fff"/>',
           '<text x="190" y="18">Seconds on two threads, logarithmic: <tspan fill="#2563a8" font-weight="bold">motifscan</tspan>'
           ' and <tspan fill="#7b8794" font-weight="bold">seqkit locate</tspan></text>']
    for tick in (0.01, 0.1, 1, 10, 100):
        svg.append(f'<path d="M{x(tick)} 30V{bottom}" stroke="#dde3ea"/><text x="{x(tick)}" y="{bottom + 16}" text-anchor="middle" fill="#5b6877">{tick:g}</text>')
    for i, (title, ours, theirs) in enumerate(times):
        top = 36 + 40 * i
        svg.append(f'<text x="180" y="{top + 19}" text-anchor="end">{title}</text>')
        for y, seconds, colour in ((top, ours, "#2563a8"), (top + 15, theirs, "#aab4bf")):
            svg.append(f'<path d="M190 {y}H{x(seconds)}v14H190z" fill="{colour}"/><text x="{x(seconds) + 5}" y="{y + 12}">{show(seconds)}</text>')
    return "\n".join([*svg, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, default=Path(tempfile.gettempdir(), "motifscan-compare"), help="the working directory")
    parser.add_argument("--seed", type=int, default=1, help="draws the motifs and the reads")
    parser.add_argument("--limit", type=float, default=100, help="seconds after which a tool counts as not finishing")
    parser.add_argument("--only", default="", help="run the jobs whose title holds this text")
    parser.add_argument("--chart", type=Path, help="also write an SVG chart to this file")
    options = parser.parse_args()
    chart_path = options.chart and options.chart.resolve()
    options.work.mkdir(exist_ok=True)
    binary = options.work.resolve() / "motifscan"
    subprocess.run(["go", "build", "-o", binary, "./cmd/motifscan"], cwd=ROOT, check=True)
    os.chdir(options.work)
    inputs.prepare(binary, options.seed)

    versions = subprocess.check_output(["dpkg-query", "-W", "-f", "${Package} ${Version}, ", *inputs.PACKAGES[1:-2]], text=True)
    print(versions.rstrip(", "), end="\n\n")
    print("| Job | Hits | motifscan | With AVX2 only | MB | seqkit locate | Rival | Its time | Ratio |\n|---|--:|--:|--:|--:|--:|---|--:|--:|")
    times = []
    for job in JOBS:
        if options.only in job.title:
            row, ours, seqkit = measure(job, binary, options.limit)
            print(row, flush=True)
            if seqkit < math.inf:
                times.append((job.title, ours, seqkit))
    if chart_path:
        chart_path.write_text(chart(times))


if __name__ == "__main__":
    main()
