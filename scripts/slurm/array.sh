#!/usr/bin/env bash
# Run one scan as a Slurm job array, and merge its parts when all have succeeded.
#
#   array.sh SHARDS OUTPUT MOTIFSCAN-ARGUMENTS...
#
# It prints the ID of the merging job. Give sbatch more options in SBATCH_OPTIONS,
# such as "--cpus-per-task=8 --partition=short". To redo the parts that failed, run
# the same command again; finished parts are kept.
set -euo pipefail

if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS OUTPUT MOTIFSCAN-ARGUMENTS..." >&2
    exit 2
fi
shards=$1 output=$2
shift 2
read -ra options <<<"${SBATCH_OPTIONS:-}"

# The parts of another command must not pass for this one's.
parts=$output.parts-$(printf '%s\0' "$shards" "$@" | cksum | cut -d' ' -f1)
name=$(basename "$output")
mkdir -p "$parts"

missing=()
for ((i = 1; i <= shards; i++)); do
    [[ -e $parts/$i.$name ]] || missing+=("$i")
done

after=()
if [[ ${#missing[@]} -gt 0 ]]; then
    array=$(IFS=, && echo "${missing[*]}")
    scan=$(
        sbatch --parsable --job-name=motifscan --array="$array" --output="$parts/%a.log" "${options[@]}" \
            /dev/stdin "$shards" "$parts" "$name" "$@" <<'JOB'
#!/usr/bin/env bash
exec motifscan --shard "$SLURM_ARRAY_TASK_ID/$1" -o "$2/$SLURM_ARRAY_TASK_ID.$3" "${@:4}"
JOB
    )
    after=(--dependency="afterok:${scan%%;*}" --kill-on-invalid-dep=yes)
fi

sbatch --parsable --job-name=motifscan-merge --output="$parts/merge.log" "${after[@]}" "${options[@]}" \
    /dev/stdin "$shards" "$parts" "$name" "$output" <<'JOB'
#!/usr/bin/env bash
files=()
for ((i = 1; i <= $1; i++)); do files+=("$2/$i.$3"); done
motifscan merge "${files[@]}" -o "$4" && rm "${files[@]}"
JOB
