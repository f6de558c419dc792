"""A meter for `pacti test`. With the argument `sticks`, it does not reset its count."""

import json
import sys

count = 0
for line in sys.stdin:
    if json.loads(line)["mode"] == "run":
        count += 1
    elif sys.argv[1] != "sticks":
        count = 0
    print(json.dumps({"used": f"{count} s"}), flush=True)
