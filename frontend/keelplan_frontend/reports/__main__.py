"""The child process of `keelplan plan --out`: its parent's input in, and the file's bytes out."""

import pickle
import sys

from keelplan_frontend.reports.formats import FORMATS
from keelplan_frontend.reports.report import Report

if __name__ == "__main__":
    write, _ = FORMATS[sys.argv[1]]
    sys.stdout.buffer.write(write(Report(pickle.load(sys.stdin.buffer))))
