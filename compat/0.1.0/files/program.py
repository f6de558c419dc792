"""An amplifier for `pacti test`, which behaves as its argument says."""

import json
import sys
import time

mode = sys.argv[1]
for line in sys.stdin:
    if mode == "dies":
        sys.exit("no supply")
    if mode == "hangs":
        time.sleep(60)
    offset = 1 if mode == "breaks" else 0
    print("hello" if mode == "babbles" else json.dumps({"o": 2 * json.loads(line)["i"] + offset}), flush=True)
