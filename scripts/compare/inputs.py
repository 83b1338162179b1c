"""The inputs of the comparison, all made from Debian's packages and a seed."""

import itertools
import os
import random
import re
import subprocess
from pathlib import Path

PACKAGES = "smalt-examples seqkit bowtie emboss samtools isal libhyperscan-dev gcc time".split()
CHROMOSOME = Path("/usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz")

# Published primers for 16S, ITS and COI.
PRIMERS = """AGAGTTTGATCMTGGCTCAG GGTTACCTTGTTACGACTT GTGYCAGCMGCCGCGGTAA GGACTACNVGGGTWTCTAAT CCTAYGGGRBGCASCAG
    CTTGGTCATTTAGAGGAAGTAA GTGARTCATCGAATCTTTG GGWACWGGWTGAACWGTWTAYCCYCC TANACYTCNGGRTGNCCRAARAAYCA TGASTCAGCA""".split()
TRUSEQ = "GATCGGAAGAGCACACGTCTGAACTCCAGTCAC{}ATCTCGTATGCCGTCTTCTGCTTG"
IUPAC = dict(zip("ACGTRYSWKMBDHVN", "A C G T AG CT CG AT GT AC CGT AGT ACT ACG ACGT".split()))
UNFIT = re.compile(r"N|(.{1,4})\1{4}")
COMPLEMENT = str.maketrans("ACGTRYKMBDHV", "TGCAYRMKVHDB")


def sh(command: str) -> None:
    subprocess.run(["bash", "-euo", "pipefail", "-c", command], check=True, stdout=subprocess.DEVNULL)


def install() -> None:
    if subprocess.run(["dpkg", "-s", *PACKAGES], capture_output=True).returncode:
        sudo = "sudo" if os.geteuid() else ""
        sh(f"{sudo} apt-get update && {sudo} apt-get install -y --no-install-recommends {' '.join(PACKAGES)}")


def write_motifs(name: str, motifs: list[str]) -> None:
    """Write a set as FASTA, and its two strands as expressions for Hyperscan."""
    Path(f"{name}.fa").write_text("".join(f">{name}{i}\n{m}\n" for i, m in enumerate(motifs)))
    if len(motifs) <= 2000:
        strands = [strand for m in motifs for strand in (m, m.translate(COMPLEMENT)[::-1])]
        Path(f"{name}.re").write_text("".join(f"{len(s)} {''.join(f'[{IUPAC[c]}]' for c in s)}\n" for s in strands))


def pieces(rng: random.Random, text: str, lengths: range, count: int) -> list[str]:
    """Cut different pieces from a text, avoiding gaps and microsatellites."""
    cut: set[str] = set()
    for length in itertools.cycle(lengths):
        if len(cut) == count:
            break
        end = rng.randint(length, len(text))
        if not UNFIT.search(text, end - length, end):
            cut.add(text[end - length : end])
    return sorted(cut)


def write_matrices(rng: random.Random) -> None:
    """Write 100 matrices of 9 to 18 positions, each counted from 50 noisy sites."""
    with open("matrices.jaspar", "w") as out:
        for i in range(100):
            columns = [rng.choices("ACGT", [rng.random() ** 5 for _ in "ACGT"], k=50) for _ in range(rng.randint(9, 18))]
            out.write(f">matrix{i}\n")
            out.writelines(f"{base} [ {' '.join(str(c.count(base)) for c in columns)} ]\n" for base in "ACGT")


def write_reads(rng: random.Random, genome: str, adapters: list[str]) -> None:
    """Sequence 150 bases of a million fragments. The short ones run into their adapter, and then into the dark, which reads as G."""
    binned = b"F" * 232 + b":" * 16 + b"," * 8
    with open("reads.fq", "w") as out:
        for number in range(1_000_000):
            start = rng.randint(0, len(genome) - 1000)
            molecule = genome[start : start + round(rng.triangular(20, 700, 300))] + adapters[number % len(adapters)]
            print(f"@library.{number} length=150", molecule[:150].ljust(150, "G"), "+", rng.randbytes(150).translate(binned).decode(), sep="\n", file=out)


def prepare(binary: Path, seed: int) -> None:
    """Fill the working directory, unless an earlier run with this seed has."""
    done = Path(f"seed-{seed}")
    if done.exists():
        return
    for stale in Path().glob("seed-*"):
        stale.unlink()
    install()
    sh(f"gzip -dc {CHROMOSOME} >chrX.fa && cc -O2 -o hyperscan '{Path(__file__).resolve().with_name('hyperscan.c')}' -lhs")
    lines = Path("chrX.fa").read_text().partition("\n")[2]
    with open("tenfold.fa", "w") as out:
        out.writelines(f">copy{i}\n{lines}" for i in range(10))
    genome, rng, twenty = lines.replace("\n", ""), random.Random(seed), range(20, 21)
    noise = rng.randbytes(len(genome)).translate(b"ACGT" * 64).decode()
    for name, count, lengths in [
        ("one", 1, twenty),
        ("hundred", 100, twenty),
        ("thousand", 1000, twenty),
        ("guides", 100_000, twenty),
        ("million", 1_000_000, range(31, 32)),
        ("mixed", 100, range(6, 27)),
    ]:
        write_motifs(name, pieces(rng, genome, lengths, count - count // 2) + pieces(rng, noise, lengths, count // 2))
    adapters = [TRUSEQ.format("".join(rng.choices("ACGT", k=8))) for _ in range(96)]
    for name, motifs in [("primers", PRIMERS), ("cpg", ["CG"]), ("adapters", adapters)]:
        write_motifs(name, motifs)
    write_matrices(rng)
    write_reads(rng, genome, adapters)
    sh(f"gzip -kf reads.fq && samtools import -0 reads.fq -o reads.bam && '{binary}' pack -q tenfold.fa -o tenfold.2bit")
    if not Path("chrX.rev.2.ebwt").exists():
        sh("bowtie-build --threads 2 chrX.fa chrX")
    done.touch()
