#!/bin/sh
# Solves a problem cube by cube with GNU parallel. Run it again with the same arguments to resume.
#
#   cubes.sh decide|count|optimise FILE CUBES FOLDER [options for parallel]
set -eu
task=$1 file=$2 cubes=$3 folder=$4
shift 4

# A job succeeds only if its cube is settled. One that is killed or stopped fails, and is run again on resuming.
case $task in
  decide) flags='' settled='"result":"(UN)?SATISFIABLE"|OPTIMUM FOUND' ;;
  count) flags='-n 0 -q' settled='"exhausted":true' ;;
  optimise) flags='' settled='"result":"(OPTIMUM FOUND|UNSATISFIABLE)"' ;;
  *) echo "error: the task must be decide, count or optimise" >&2; exit 1 ;;
esac

mkdir -p "$folder"
job="$task $cubes $(cksum < "$file")"
if [ ! -e "$folder/cubes" ]; then
  echo "$job" > "$folder/job"
  modsys split "$file" --cubes "$cubes" > "$folder/cubes.new"
  mv "$folder/cubes.new" "$folder/cubes"
elif [ "$(cat "$folder/job")" != "$job" ]; then
  echo "error: $folder holds the results of another job" >&2; exit 1
fi

parallel --joblog "$folder/log" --resume-failed --results "$folder/{#}" "$@" \
  "modsys solve $(parallel --shellquote ::: "$file") --json $flags --cube={} | grep -E '$settled'" \
  :::: "$folder/cubes" > /dev/null || true

python3 - "$task" "$folder" <<'PYTHON'
import json, pathlib, sys

task, folder = sys.argv[1], pathlib.Path(sys.argv[2])
cubes = len((folder / "cubes").read_text().splitlines())
answers = []
for number in range(1, cubes + 1):
    try:
        answers.append(json.loads((folder / str(number)).read_text()))
    except (OSError, ValueError):
        pass
found = [answer for answer in answers if answer["count"] > 0]
if task == "decide" and found:
    print(found[0]["result"], *found[0]["models"][0])
elif len(answers) < cubes:
    sys.exit(f"UNKNOWN: {cubes - len(answers)} of {cubes} cubes have no answer yet")
elif task == "count":
    costs = [answer.get("cost") for answer in found if "cost" in answer]
    print(sum(answer["count"] for answer in found if answer.get("cost") == min(costs, default=None)))
elif found:
    best = min(found, key=lambda answer: answer["cost"])
    print("OPTIMUM", *best["cost"], "\n" + " ".join(best["models"][0]))
else:
    print(answers[0]["result"])
PYTHON
