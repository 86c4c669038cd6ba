#!/bin/sh
# Prints the Python to use: $PYTHON, else the first that has the modules for plots, else the one
# that Debian's packages are for, which need not be the first on PATH.

[ -n "$PYTHON" ] && exec echo "$PYTHON"
for python in /usr/bin/python3 python3; do
    "$python" -c 'import sys; from importlib.util import find_spec
sys.exit(not (find_spec("matplotlib") and find_spec("h5py")))' 2>/dev/null && exec echo "$python"
done
if [ -f /etc/debian_version ]; then echo /usr/bin/python3; else echo python3; fi
