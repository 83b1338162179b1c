"""The inputs of the comparison, all made from Debian's packages and a seed."""

import os
import random
import shutil
import subprocess
from pathlib import Path

PACKAGES = "smalt-examples seqkit bowtie emboss samtools isal libhyperscan-dev gcc time".split()
CHROMOSOME = Path("/usr/share/doc/smalt/test/data/hs37chrXtrunc.fa.gz")

# Published primers for 16S, ITS and COI.
PRIMERS = """AGAGTTTGATCMTGGCTCAG GGTTACCTTGTTACGACTT GTGYCAGCMGCCGCGGTAA GGACTACNVGGGTWTCTAAT CCTAYGGGRBGCASCAG
    CTTGGTCATTTAGAGGAAGTAA GTGARTCATCGAATCTTTG GGWACWGGWTGAACWGTWTAYCCYCC TANACYTCNGGRTGNCCRAARAAYCA TGASTCAGCA""".split()
TRUSEQ = "GATCGGAAGAGCACACGTCTGAACTCCAGTCAC{}ATCTCGTATGCCGTCTTCTGCTTG"
IUPAC = dict(zip("ACGTRYSWKMBDHVN", "A C G T AG CT CG AT GT AC CGT AGT ACT ACG ACGT".split()))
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


def sample(rng: random.Random, genome: str, count: int, lengths: range) -> list[str]:
    """Alternate places in the genome with random letters, and leave out simple repeats."""
    motifs: set[str] = set()
    while len(motifs) < count:
        n = rng.choice(lengths)
        at = rng.randrange(len(genome) - n)
        motif = genome[at : at + n] if len(motifs) % 2 == 0 else "".join(rng.choices("ACGT", k=n))
        if "N" not in motif and 10 * len(set(zip(motif, motif[1:], motif[2:]))) >= 7 * (n - 2):
            motifs.add(motif)
    return sorted(motifs)


def write_matrices(rng: random.Random) -> None:
    """Write 100 matrices of 9 to 18 positions, each counted from 50 noisy sites."""
    with open("matrices.jaspar", "w") as out:
        for i in range(100):
            columns = [rng.choices("ACGT", [rng.random() ** 5 for _ in "ACGT"], k=50) for _ in range(rng.randint(9, 18))]
            out.write(f">matrix{i}\n")
            out.writelines(f"{base} [ {' '.join(str(c.count(base)) for c in columns)} ]\n" for base in "ACGT")


def write_reads(rng: random.Random, genome: str, adapters: list[str]) -> None:
    """Write a million reads of 150 bases, of which one in 50 runs into an adapter."""
    qualities = ["".join(rng.choices("F:,", [30, 2, 1], k=150)) for _ in range(9999)]
    with open("reads.fq", "w") as out:
        for i in range(1_000_000):
            at = rng.randrange(len(genome) - 150)
            insert = 150 if i % 50 else rng.randint(30, 90)
            read = (genome[at : at + insert] + rng.choice(adapters) + "A" * 150)[:150]
            out.write(f"@run:7:flowcell:2:{i // 4000}:{rng.randrange(32000)}:{i % 4000} 1:N:0:1\n{read}\n+\n{rng.choice(qualities)}\n")


def prepare(binary: Path, seed: int) -> None:
    """Fill the working directory, unless an earlier run with this seed has."""
    done = Path(f"seed-{seed}")
    if done.exists():
        return
    for stale in Path().glob("seed-*"):
        stale.unlink()
    install()
    shutil.copy(CHROMOSOME, "chrX.fa.gz")
    sh(f"gzip -dkf chrX.fa.gz && cc -O2 -o hyperscan '{Path(__file__).resolve().with_name('hyperscan.c')}' -lhs")
    lines = Path("chrX.fa").read_text().partition("\n")[2]
    with open("tenfold.fa", "w") as out:
        out.writelines(f">copy{i}\n{lines}" for i in range(10))
    genome, rng, twenty = lines.replace("\n", ""), random.Random(seed), range(20, 21)
    for name, count, lengths in [
        ("one", 1, twenty),
        ("hundred", 100, twenty),
        ("thousand", 1000, twenty),
        ("guides", 100_000, twenty),
        ("million", 1_000_000, range(31, 32)),
        ("mixed", 100, range(6, 27)),
    ]:
        write_motifs(name, sample(rng, genome, count, lengths))
    adapters = [TRUSEQ.format("".join(rng.choices("ACGT", k=8))) for _ in range(96)]
    for name, motifs in [("primers", PRIMERS), ("cpg", ["CG"]), ("adapters", adapters)]:
        write_motifs(name, motifs)
    write_matrices(rng)
    write_reads(rng, genome, adapters)
    sh(f"gzip -kf reads.fq && samtools import -0 reads.fq -o reads.bam && '{binary}' pack -q tenfold.fa -o tenfold.2bit")
    if not Path("chrX.rev.2.ebwt").exists():
        sh("bowtie-build --threads 2 chrX.fa chrX")
    done.touch()
