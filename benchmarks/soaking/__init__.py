"""The parts of `soak.py`. Each has `run(folder, arguments)`, and reports to `verdicts`."""
