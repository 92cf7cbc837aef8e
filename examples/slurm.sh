#!/bin/sh
# Counts models cube by cube, as a Slurm array. Run it again with the same arguments to resume.
#
#   slurm.sh FILE CUBES FOLDER [options for sbatch]
set -eu
file=$(realpath "$1") cubes=$2 folder=$3
shift 3

mkdir -p "$folder" && cd "$folder"
job="count $cubes $(cksum < "$file")"
if [ ! -e cubes ]; then
  echo "$job" > job
  modsys split "$file" --cubes "$cubes" > cubes.new
  mv cubes.new cubes
elif [ "$(cat job)" != "$job" ]; then
  echo "error: $folder holds the results of another job" >&2; exit 1
fi

# Only a cube that was settled leaves a file with its number.
cat > task.sh <<'TASK'
#!/bin/sh
number=$SLURM_ARRAY_TASK_ID
modsys solve "$1" --json -n 0 -q --cube="$(sed -n "${number}p" cubes)" |
  grep '"exhausted":true' > "$number.new" && mv "$number.new" "$number"
TASK
total=$(wc -l < cubes)
missing() { for number in $(seq "$total"); do [ -e "$number" ] || echo "$number"; done; }
[ -z "$(missing)" ] || sbatch --quiet --wait --array="$(missing | paste -sd, -)" "$@" task.sh "$file" || true
[ -z "$(missing)" ] || { echo "UNKNOWN: $(missing | wc -l) of $total cubes have no answer yet" >&2; exit 1; }

# Under an objective, only the cubes with the best cost count.
seq "$total" | xargs cat | python3 -c '
import json, sys
found = [answer for answer in map(json.loads, sys.stdin) if answer["count"] > 0]
best = min((answer["cost"] for answer in found if "cost" in answer), default=None)
print(sum(answer["count"] for answer in found if answer.get("cost") == best))'
