"""Rewrites sample_data/ from the generators."""

from engine.formats import instance_to_tables
from engine.samples import SAMPLES

for sample in SAMPLES:
    sample.path.mkdir(parents=True, exist_ok=True)
    for name, text in instance_to_tables(sample.generate()).items():
        (sample.path / name).write_text(text, encoding="utf-8", newline="")
    print(sample.path)
